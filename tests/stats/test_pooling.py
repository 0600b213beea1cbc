"""Analyses of fixed imputations of the made-up trial, whose module says how R builds it. With mice 3.15.0:

lost <- i %% 7 == 0 | i %% 11 == 0
V <- lapply(1:5, function(k) ifelse(lost, (i * k * 13) %% 17, v))
Y <- lapply(1:5, function(k) ifelse(lost, (i * k * 13) %% 17 > 8, y))
"""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from app.stats.binary.adjusted import compare_adjusted_rates
from app.stats.binary.counts import Counts, Table
from app.stats.binary.rates import compare_stratified_rates
from app.stats.comparison import two_sided_p
from app.stats.covariates import Covariates
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.means import compare_means
from app.stats.missing.analysis import Analysis
from app.stats.missing.imputation import Imputation
from app.stats.missing.inference import analyse_imputed, infer_imputed_after_stopping
from app.stats.missing.tipping import tipping_grid
from app.stats.sequential.design import Design, PlannedLook
from app.stats.sequential.inference import infer_after_stopping
from app.stats.sequential.monitoring import monitor
from app.stats.sequential.rules import Unified
from tests.support.made_up_trial import AGE, COVARIATES, OUTCOME, ROW, SITE, TREATED, VALUES, stored

LOST = (ROW % 7 == 0) | (ROW % 11 == 0)
FILLED = np.arange(1, 6)[:, None] * ROW[LOST] * 13 % 17 * 1.0
CONTINUOUS = Imputation(np.where(LOST, np.nan, VALUES), TREATED, FILLED, "shift", "fixed values")
BINARY = Imputation(np.where(LOST, np.nan, OUTCOME), TREATED, FILLED - 8.5, "odds", "fixed values")
LINEAR = Analysis(measure="mean-difference", better="higher", covariates=COVARIATES)
LOGISTIC = Analysis(measure="odds-ratio", better="lower", covariates=COVARIATES)


def pooled(imputation, analysis, rule="rubin", **changes):
    return stored(analyse_imputed(imputation=imputation, analysis=replace(analysis, **changes), rule=rule))


def figures(comparison):
    return (comparison.statistic.z, comparison.estimate.value, *comparison.estimate.interval)


def nothing_missing(values, departure="odds"):
    return Imputation(values * 1.0, TREATED, np.zeros((3, 0)), departure, "nothing")


def test_rubins_rules_with_small_sample_degrees_of_freedom():
    result = pooled(CONTINUOUS, LINEAR)  # pool(as.mira(lapply(V, function(x) lm(x ~ trt + age + site))))
    z, *estimate = figures(result.comparison)
    assert (two_sided_p(z), *estimate) == approx((0.02928471118, 2.308795148, 0.2481258557, 4.36946444))
    assert (result.df, result.missing_information) == approx((31.55887219, 0.3204734246))
    assert result.imputed_treatment + result.imputed_control == 26


def test_within_plus_between():
    # With b and s each lm's coefficient and sandwich variance: mean(b) + qnorm(c(.025, .975)) * sqrt(mean(s) + var(b))
    result = pooled(CONTINUOUS, LINEAR, "within-plus-between", errors="sandwich")
    assert (result.comparison.estimate.interval, result.df) == (approx((0.4698691284, 4.147721168)), None)


def test_logistic_wald_test():
    # pool.scalar on each glm(x ~ trt + age + site)'s coefficient and sandwich variance
    result = pooled(BINARY, LOGISTIC, test="wald", errors="sandwich")
    assert (*figures(result.comparison)[1:], result.df) == approx((0.3957044732, 0.1395741807, 1.12185527, 27.0726531))


def test_pooled_score_tests():
    # p <- fitted(glm(x ~ age + site + offset(b * trt))); U <- sum(trt * (x - p))
    # V <- deviance(lm(trt ~ age + site, weights = p * (1 - p))); z <- mean(U) / sqrt(mean(V) + var(U)); uniroot on b
    result = pooled(BINARY, LOGISTIC, "within-plus-between").comparison
    assert figures(result) == approx((1.910293869, 0.3957044732, 0.1507283928, 1.024102529))
    assert two_sided_p(pooled(BINARY, LOGISTIC).comparison.statistic.z) == approx(0.07550647674)  # pool.scalar(U, V)


@pytest.mark.parametrize(
    ("measure", "test"), [("odds-ratio", "score"), ("odds-ratio", "wald"), ("difference", "wald"), ("ratio", "wald")]
)
@pytest.mark.parametrize("sites", [3, 31], ids=["few sites", "many sites, some without events"])
def test_with_nothing_missing_the_logistic_analysis_is_the_plain_one(measure, test, sites):
    covariates = Covariates({"age": AGE}, {"site": ROW % sites})
    given = {
        "covariates": covariates,
        "measure": measure,
        "test": test,
        "margin": 0.1 if measure == "difference" else 1.3,
    }
    plain = compare_adjusted_rates(event=OUTCOME, treated=TREATED, better="lower", **given)
    assert figures(pooled(nothing_missing(OUTCOME), LOGISTIC, **given).comparison) == approx(figures(plain))


@pytest.mark.parametrize("test", ["score", "miettinen-nurminen", "wald"])
@pytest.mark.parametrize(("measure", "margin"), [("difference", 0.1), ("ratio", 1.3), ("odds-ratio", 0)])
def test_with_nothing_missing_the_stratified_analysis_is_the_plain_one(test, measure, margin):
    def counts(rows):
        return Counts(OUTCOME[rows].sum(), rows.sum())

    strata = [
        Table(treatment=counts(TREATED & (site == SITE)), control=counts(~TREATED & (site == SITE)))
        for site in range(3)
    ]
    given = {"better": "higher", "measure": measure, "margin": margin, "test": test}
    result = pooled(nothing_missing(OUTCOME), Analysis(stratum=SITE, **given)).comparison
    assert figures(result) == approx(figures(compare_stratified_rates(strata=strata, **given)))


def test_with_nothing_missing_the_linear_analysis_is_the_plain_one():
    plain = compare_means(values=VALUES, treated=TREATED, covariates=COVARIATES, better="higher", margin=1)
    assert figures(pooled(nothing_missing(VALUES, "shift"), LINEAR, margin=1).comparison) == approx(figures(plain))


def test_the_score_test_survives_an_arm_with_no_events():
    event = OUTCOME & ~TREATED
    result = pooled(nothing_missing(event), LOGISTIC).comparison
    plain = compare_adjusted_rates(event=event, treated=TREATED, covariates=COVARIATES, better="lower")
    assert result.statistic.z == approx(plain.statistic.z)
    assert "separation" in result.estimate.value.reason


@pytest.mark.parametrize("event", [ROW < 0, AGE > 60], ids=["no events", "complete separation"])
def test_no_test_when_the_covariates_leave_nothing_to_explain(event):
    assert isinstance(pooled(nothing_missing(event), LOGISTIC).comparison.statistic, NotEstimable)


def look(number):
    design = Design(schedule=(PlannedLook(0.5), PlannedLook(1)), efficacy=Unified(0.5))
    first = monitor(design=design, past=[], information=60, max_information=120, remaining=design.schedule[1:])
    return (
        first
        if number == 1
        else monitor(design=design, past=[first.used], information=120, max_information=120, remaining=[], final=True)
    )


def test_at_a_first_look_monitoring_leaves_the_pooled_interval_alone():
    adjusted = stored(infer_imputed_after_stopping(imputation=BINARY, analysis=LOGISTIC, monitoring=look(1)))
    assert adjusted.interval == approx(pooled(BINARY, LOGISTIC).comparison.estimate.interval)


@pytest.mark.parametrize("ordering", ["stage-wise", "likelihood-ratio"])
def test_a_normal_wald_statistic_is_adjusted_like_any_other(ordering):
    analysis, rule = replace(LOGISTIC, test="wald", margin=1.2), "within-plus-between"
    plain = infer_after_stopping(look(2), pooled(BINARY, analysis, rule).comparison.statistic, ordering=ordering)
    adjusted = infer_imputed_after_stopping(
        imputation=BINARY, analysis=analysis, monitoring=look(2), rule=rule, ordering=ordering
    )
    assert (*adjusted.interval, adjusted.median_unbiased) == approx((*plain.interval, plain.median_unbiased))


def test_the_adjusted_interval_reaches_the_null_at_the_adjusted_p_value():
    given = {"imputation": BINARY, "analysis": LOGISTIC, "monitoring": look(2), "ordering": "likelihood-ratio"}
    p = infer_imputed_after_stopping(**given).p_two_sided
    assert infer_imputed_after_stopping(**given, level=1 - p).interval[1] == approx(1, abs=1e-5)


def test_the_grid_finds_the_nearest_cell_with_the_other_conclusion():
    grid = stored(tipping_grid(imputation=CONTINUOUS, analysis=LINEAR, treatment=[0, -1, -3], control=[0, 2]))
    assert [[cell.significant for cell in row] for row in grid.cells] == [[True, False], [False, False], [False, False]]
    assert grid.at_random == grid.cells[0][0]
    assert grid.tipping_point == grid.cells[1][0]
    shifted = replace(CONTINUOUS, latent=FILLED + np.where(TREATED[LOST], -3, 2))
    assert grid.cells[2][1].z == approx(pooled(shifted, LINEAR).comparison.statistic.z)


def test_extreme_multipliers_give_the_worst_case():
    cell = tipping_grid(imputation=BINARY, analysis=LOGISTIC, treatment=[1e9], control=[1e-9]).cells[0][0]
    worst = compare_adjusted_rates(
        event=np.where(LOST, TREATED, OUTCOME), treated=TREATED, covariates=COVARIATES, better="lower"
    )
    assert (cell.z, cell.estimate) == approx(figures(worst)[:2])
    with pytest.raises(InvalidInput, match="more than 0"):
        tipping_grid(imputation=BINARY, analysis=LOGISTIC, treatment=[0], control=[1])
