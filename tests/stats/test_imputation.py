"""Drawing imputations for the made-up trial, whose module says how R builds it, and for simulated ones."""

import numpy as np
import pytest
from pytest import approx

from app.stats.covariates import Covariates
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.missing.analysis import Analysis
from app.stats.missing.by_hazards import impute_from_hazards
from app.stats.missing.by_regression import impute_by_regression
from app.stats.missing.follow_up import FollowUp
from app.stats.missing.inference import analyse_imputed
from app.stats.survival.hazards import compare_hazards
from app.stats.survival.kaplan_meier import kaplan_meier
from benchmarks.imputation import SCENARIOS, simulate
from tests.support.made_up_trial import AGE, COVARIATES, EVENT, OUTCOME, ROW, SEX, SITE, TIME, TREATED, VALUES, stored

LOST = (ROW % 7 == 0) | (ROW % 11 == 0)
ONE_ROW_EACH = FollowUp(ROW - 1, 0 * ROW, TIME, EVENT)


def regression(values, **changes):
    given = {"binary": values.dtype == bool, "treated": TREATED, "covariates": COVARIATES, "imputations": 50, "seed": 7}
    return impute_by_regression(**given | {"values": np.where(LOST, np.nan, values)} | changes)


def hazards(**changes):
    given = {"follow_up": ONE_ROW_EACH, "horizon": 16, "treated": TREATED, "imputations": 50, "seed": 7}
    return impute_from_hazards(**given | changes)


@pytest.mark.parametrize(("proper", "sd"), [(True, 4.793670321), (False, 4.563152109)])
def test_continuous_draws_follow_the_predictive_distribution(proper, sd):
    # predict(lm(v ~ age + site, subset = !lost & trt == 1), se.fit = TRUE) for subject 7: a t, or else a normal
    drawn = regression(VALUES, imputations=10_000, proper=proper).completed()[:, 6]
    assert drawn.mean() == approx(12.57960612, abs=0.15)  # each is three standard errors
    assert drawn.std() == approx(sd, abs=0.1)


def test_chances_of_an_event_are_those_of_the_cox_model():
    # With d as in test_regression, cut at day 16, in each arm: coxph(Surv(tstart, time, event) ~ site + low +
    # strata(sex)); 1 - S(16) / S(time), from survfit at the subject's last row
    known = [0.3096, 0.2275, 0.1117, 0.1048, 0.1836, 0.5661, 0.4083, 0.3424, 0.2864, 0.3319, 0.5975, 0.5748, 0.4167]
    rows = [(i, a, min(b, TIME[i])) for i in range(120) for a, b in ((0, 5), (5, 12), (12, 99)) if a < TIME[i]]
    who, start, stop = np.array(rows).T
    low = Covariates(numeric={"low": (ROW[who] + start) % 3 == 0})
    follow_up = FollowUp(who, start, stop, EVENT[who] & (stop == TIME[who]), low)
    result = hazards(
        follow_up=follow_up, covariates=COVARIATES.only(["site"]), stratum=SEX, imputations=10_000, proper=False
    )
    assert result.completed().mean(axis=0)[result.missing] == approx(known, abs=0.015)  # three standard errors


def test_imputed_times_reproduce_the_kaplan_meier_curve():
    result = hazards(imputations=2000)
    times, events = result.completed_times()[:, TREATED], result.completed()[:, TREATED] == 1
    curve = kaplan_meier(time=TIME[TREATED], event=EVENT[TREATED]).at([9, 12, 16])
    assert [1 - np.mean(events & (times <= day)) for day in (9, 12, 16)] == approx(
        [at.value for at in curve], abs=0.002
    )
    assert (result.completed_times() > TIME)[:, result.missing].all()


def test_the_hazard_ratio_after_imputation_is_close_to_that_with_censoring():
    analysis = Analysis(measure="hazard-ratio", better="lower")
    pooled = stored(analyse_imputed(imputation=hazards(imputations=40), analysis=analysis)).comparison
    plain = compare_hazards(time=np.minimum(TIME, 16), event=EVENT & (TIME <= 16), treated=TREATED, better="lower")
    assert pooled.estimate.interval == approx(plain.estimate.interval, rel=0.06)


def test_an_event_is_imputed_only_in_time_that_was_not_observed():
    who, start, stop = np.array([(120, 0, 6), (120, 9, 16), (121, 0, 20), (122, 0, 0)]).T
    rows = zip((ROW - 1, 0 * ROW, TIME, EVENT), (who, start, stop, [0, 0, 1, 1]), strict=True)
    follow_up = FollowUp(*(np.concatenate(parts) for parts in rows))
    result = hazards(follow_up=follow_up, treated=[*TREATED, 1, 1, 1, 1], imputations=300)
    assert result.values[120:] == approx([np.nan, 0, 1, np.nan], nan_ok=True)  # the last has no row at all
    assert set(result.completed_times()[:, 120]) == {7, 8, 9, 16}


@pytest.mark.parametrize("impute", [lambda **more: regression(OUTCOME, **more), hazards])
def test_the_seed_decides_the_draws_and_a_larger_multiplier_only_adds_events(impute):
    result = impute()
    assert np.array_equal(result.latent, impute().latent)
    assert not np.array_equal(result.latent, impute(seed=8).latent)
    added = result.completed(result.offsets(treatment=2, control=1)) - result.completed()
    assert (added.min(), added[:, TREATED].max(), added[:, ~TREATED].max()) == (0, 1, 0)


def test_a_site_with_no_events_gets_few_but_not_none():
    event = OUTCOME & (SITE != 0)
    censored = FollowUp(ROW - 1, 0 * ROW, TIME, EVENT & (SITE != 0))
    for result in (
        regression(event, imputations=400),
        hazards(follow_up=censored, covariates=COVARIATES, imputations=400),
    ):
        assert 0 < result.completed()[:, result.missing & (SITE == 0)].mean() < 0.2
        assert "weak prior" in result.notes[0]


@pytest.mark.parametrize("by_arm", [True, False])
def test_a_site_with_no_known_outcome_is_imputed_around_the_others(by_arm):
    covariates = Covariates({"age": np.where(ROW == 14, np.nan, AGE)}, {"site": np.where(ROW == 7, 9, SITE)})
    result = regression(VALUES + 1000, covariates=covariates, by_arm=by_arm, imputations=2000)
    drawn = result.completed()[:, 6]
    assert drawn.mean() == approx(1012.6, abs=1)
    assert drawn.std() > 1.3 * regression(VALUES, by_arm=by_arm, imputations=2000).completed()[:, 6].std()
    assert "a missing age is taken to be the average" in result.notes[0]


def test_a_stratum_with_no_events_says_so():
    result = hazards(follow_up=FollowUp(ROW - 1, 0 * ROW, TIME, EVENT & SEX), stratum=SEX)
    assert not result.completed()[:, ~SEX].any()
    assert "has had no event" in result.notes[0]


def test_nothing_to_impute_from():
    assert isinstance(
        impute_by_regression(
            values=np.where(TREATED, np.nan, VALUES), binary=False, treated=TREATED, imputations=5, seed=1
        ),
        NotEstimable,
    )
    assert isinstance(hazards(follow_up=FollowUp([], [], [], [])), NotEstimable)
    with pytest.raises(InvalidInput, match="imputations"):
        hazards(imputations=1)


@pytest.mark.parametrize("name", ["Linear", "Logistic", "Cox"])
def test_imputation_is_close_to_unbiased_with_nominal_coverage(name):
    found = simulate(SCENARIOS[name], trials=60, imputations=10, population=40_000)
    assert abs(found.bias) < 0.25
    assert abs(found.complete_case_bias) > 1
    assert found.coverage > 0.865  # three standard errors below 95%
