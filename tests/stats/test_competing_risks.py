"""Competing risks on the made-up trial, whose module says how R builds it.

With R 4.5.3, cmprsk 2.2-12 and survival 3.8-12, where `crr` has gtol = 1e-12:

cause <- event * (1 + (i %% 7 < 2))
"""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from app.stats.competing.compare import compare_incidence
from app.stats.competing.incidence import cumulative_incidence
from app.stats.covariates import Covariates
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.survival.hazards import compare_hazards
from tests.support.made_up_trial import AGE, COVARIATES, EVENT, ROW, SITE, TIME, TREATED, stored

CAUSE = EVENT * (1 + (ROW % 7 < 2))
TRIAL = {"time": TIME, "cause": CAUSE, "treated": TREATED, "better": "lower"}
SUBJECTS = st.lists(st.tuples(st.integers(0, 6), st.integers(0, 2), st.booleans()), min_size=1, max_size=25)


def compare(**changes):
    return stored(compare_incidence(**TRIAL | changes))


def test_the_incidence_and_its_error():
    # summary(survfit(Surv(time, factor(cause)) ~ 1), times = c(5, 12, 24))
    curve = cumulative_incidence(time=TIME, cause=CAUSE)
    assert [point.value for point in curve.at([5, 12, 24])] == approx([0.075799682396, 0.251688729339, 0.595666842652])
    errors = curve.standard_errors()[np.isin(curve.times, [5, 12, 24])]
    assert errors == approx([0.024294690458, 0.040536581501, 0.050794619137])
    before, after = curve.at([0, 28])
    assert before.value == 0
    assert isinstance(after.value, NotEstimable)


# cuminc(time, cause, trt)$Tests, and cuminc(time, cause, trt, site)$Tests
@pytest.mark.parametrize(("stratum", "chi_square"), [(None, 2.53190400977), (SITE, 2.6018972499)])
def test_grays_test(stratum, chi_square):
    assert compare(stratum=stratum).statistic.z == approx(chi_square**0.5)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"test": "wald"}, (-0.29397651240, 0.25198687188)),  # crr(time, cause, trt)
        ({"covariates": COVARIATES}, (-0.30590714863, 0.25371274708)),  # cbind(trt, age, site == 1, site == 2)
    ],
)
def test_fine_and_grays_model(changes, expected):
    result = compare(**changes)
    assert (result.statistic.estimate, result.statistic.standard_error) == approx(expected)
    assert result.method.startswith("Wald test")


def test_a_level_with_no_event_gives_the_limit_of_the_fit():
    # cause[site == 0 & cause == 1] <- 2; crr(time, cause, cbind(trt, site == 1, site == 2), maxiter = 60)
    cause = np.where((SITE == 0) & (CAUSE == 1), 2, CAUSE)
    result = compare(cause=cause, covariates=Covariates(factors={"site": SITE}))
    assert (result.statistic.estimate, result.statistic.standard_error) == approx((-0.26628070720, 0.31339694068))
    assert result.notes == ("Subjects at a level of site with no event of interest are set aside (40).",)


def test_each_stratum_has_its_own_baseline_and_censoring():
    # d <- finegray(Surv(time + i / 1000, factor(cause)) ~ trt + age + strata(site) + site)
    # coxph(Surv(fgstart, fgstop, fgstatus) ~ trt + age + strata(site), d, weights = fgwt)
    result = compare(time=TIME + ROW / 1000, stratum=SITE, covariates=Covariates(numeric={"age": AGE}))
    assert result.statistic.estimate == approx(-0.332669068947)


def test_a_stratified_model_with_ties_sums_the_scores_of_its_strata():
    # In each site, f <- crr(time, cause, trt, init = b, maxiter = 0). The estimate is the b at which the f$score add up
    # to 0, and its standard error is sqrt(sum(f$var * f$inf^2)) / sum(f$inf).
    found = compare(stratum=SITE, test="wald").statistic
    assert (found.estimate, found.standard_error) == approx((-0.29960679557, 0.25080394770))


@pytest.mark.parametrize("test", ["gray", "wald"])
def test_a_second_stratum_like_the_first_doubles_the_information(test):
    twice = {"time": [*TIME, *(3 * TIME)], "cause": [*CAUSE] * 2, "treated": [*TREATED] * 2}
    one, two = compare(test=test).statistic, compare(**twice, stratum=[0] * 120 + [1] * 120, test=test).statistic
    assert (two.estimate, two.information) == approx((one.estimate, 2 * one.information))


def test_with_nothing_competing_the_estimate_is_coxs():
    cox = compare_hazards(time=TIME, event=EVENT, treated=TREATED, better="lower", stratum=SITE, ties="breslow")
    assert compare(cause=EVENT, stratum=SITE).estimate.value == approx(cox.estimate.value)


def test_a_margin_is_tested_by_the_model():
    assert compare(margin=1.3).statistic.z == approx((np.log(1.3) + 0.29397651240) / 0.25198687188)


def test_a_subject_with_a_missing_covariate_is_left_out():
    kept = ROW > 3
    rest = {"time": TIME[kept], "cause": CAUSE[kept], "treated": TREATED[kept], "stratum": SITE[kept]}
    result = compare(covariates=Covariates(numeric={"age": np.where(kept, AGE, np.nan)}), stratum=SITE)
    assert result.statistic == compare(**rest, covariates=Covariates(numeric={"age": AGE[kept]})).statistic


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"cause": 2 * EVENT}, "no event"),
        ({"treated": ROW < 0}, "no subjects"),
        ({"stratum": TREATED}, "strata and covariates"),
        ({"covariates": Covariates(numeric={"dose": 2.0 * TREATED})}, "strata and covariates"),
        ({"cause": np.where(TREATED, 2, CAUSE)}, "no finite estimate"),
        ({"cause": EVENT, "covariates": Covariates(numeric={"time": TIME})}, "no finite estimate"),
    ],
)
def test_what_cannot_be_estimated_says_why(changes, reason):
    assert reason in compare(**changes).estimate.value.reason


def test_grays_test_stands_when_an_arm_has_no_events():
    assert compare(cause=np.where(TREATED, 2, CAUSE)).statistic.z > 3


def test_an_unknown_cause_is_refused():
    with pytest.raises(InvalidInput, match="cause"):
        compare(cause=CAUSE + 1)


@settings(max_examples=60)
@given(SUBJECTS, st.sampled_from(["gray", "wald"]))
def test_swapping_the_arms_mirrors_the_result(subjects, test):
    time, cause, treated = np.array(subjects).T
    one, other = (compare(time=time, cause=cause, treated=arm, test=test).statistic for arm in (treated, 1 - treated))
    if isinstance(one, NotEstimable):
        assert isinstance(other, NotEstimable)
    else:
        assert (other.z, other.standard_error) == approx((-one.z, one.standard_error), abs=1e-6)


@given(SUBJECTS)
def test_the_two_incidences_and_survival_add_up_to_one(subjects):
    time, cause, _ = np.array(subjects).T
    first, second = (cumulative_incidence(time=time, cause=each) for each in (cause, 2 * cause % 3))
    assert first.incidence + second.incidence + first.survival == approx(1)
