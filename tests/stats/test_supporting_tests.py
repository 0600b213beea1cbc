"""Shifts, baseline tests, event rates and accuracy. The made-up trial's module says how R builds it."""

import json
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import ndtri

from app.stats.accuracy import auc_by_subgroup, predictive_values
from app.stats.baseline import compare_categories, compare_measurements
from app.stats.binary.counts import Counts
from app.stats.binary.proportions import clustered_proportion, proportion
from app.stats.estimable import NotEstimable
from app.stats.event_rates import Exposure, compare_event_rates, event_rate
from app.stats.shifts import compare_ranks, mean_estimate, pseudomedian
from tests.support.made_up_trial import AGE, OUTCOME, ROW, SITE, TIME, TREATED, VALUES, stored

THIRTY, TWENTY = (ndtri((np.arange(n) + 0.5) / n) for n in (30, 20))  # qnorm(ppoints(n))


def test_hodges_lehmann_interval():
    # wilcox.test(x[trt == 1], x[trt == 0], conf.int = TRUE, exact = FALSE, tol.root = 1e-10), x being v and time
    result = stored(compare_ranks(treatment=VALUES[TREATED], control=VALUES[~TREATED], better="higher"))
    assert (result.shift.value, *result.shift.interval) == approx((3.1, 1.45, 4.6))
    tied = compare_ranks(treatment=TIME[TREATED], control=TIME[~TREATED], better="lower")
    assert (*tied.shift.interval, tied.p) == approx((1, 7, 0.002750914884))
    assert tied.z < 0


def test_two_against_two_have_a_shift_but_no_interval():
    shift = compare_ranks(treatment=[3, 5], control=[1, 2], better="higher").shift
    assert (shift.value, type(shift.interval)) == (2.5, NotEstimable)


def test_one_arm():
    values = [1.83, 0.5, 1.62, 2.48, 1.68, 1.88, 1.55, 3.06, 1.3, 7.1, 0.07]
    centre = pseudomedian(values)  # wilcox.test(x, conf.int = TRUE), with exact = FALSE for the limits
    assert (centre.value, *centre.interval) == approx((1.7375, 1.025, 3.585))
    assert mean_estimate(values).interval == approx((0.8545634868, 3.339981968))  # t.test(x)


def test_the_pseudomedian_is_that_of_all_pairs_listed():
    generator = np.random.default_rng(1)
    for size in range(1, 25):
        values = generator.exponential(size=size).round(1)
        averages = [(a + b) / 2 for a, b in combinations_with_replacement(values, 2)]
        assert pseudomedian(values).value == approx(np.median(averages))


@pytest.mark.parametrize(
    ("control", "method", "p"),
    [
        (TWENTY + 0.5, "Student's t test", 0.08816203156),  # t.test(var.equal = TRUE)
        (3 * TWENTY + 0.5, "Welch's t test", 0.4770639708),  # t.test
        (np.exp(TWENTY), "Wilcoxon rank-sum test", 0.0001081779136),  # wilcox.test(exact = FALSE)
    ],
)
def test_the_baseline_test_is_chosen_by_normality_and_variance(control, method, p):
    test = stored(compare_measurements(treatment=[*THIRTY, None], control=control)).test
    assert (test.method, test.p) == (method, approx(p))


def test_the_choice_turns_at_the_level():
    # var.test(thirty, 1.3 * twenty) has p 0.20063; shapiro.test(exp(twenty / 3)) has p 0.59720
    def chosen(control, level):
        return compare_measurements(treatment=THIRTY, control=control, level=level).test.method[:4]

    assert [chosen(1.3 * TWENTY, level) for level in (0.2006, 0.2007)] == ["Stud", "Welc"]
    assert [chosen(np.exp(TWENTY / 3), level) for level in (0.5971, 0.5973)] == ["Welc", "Wilc"]


def categories(first, second, **more):
    treatment, control = (np.repeat(np.arange(len(counts)), counts) for counts in (first, second))
    return stored(compare_categories(treatment=treatment, control=control, **more))


def test_categories():
    table = [40, 22, 9, 3, 1], [31, 30, 4, 8, 0]
    assert categories(*table).p == approx(0.09128060183)  # fisher.test
    assert categories(*table, test="chi-square").p == approx(0.1098815108)  # chisq.test
    assert isinstance(categories([4], [5]), NotEstimable)


def test_a_table_too_large_to_list_is_sampled_and_says_so():
    test = categories([20, 22, 19, 13, 11, 15, 9, 14, 12, 10], [15, 30, 14, 18, 10, 9, 16, 14, 8, 17])
    assert test.p == approx(0.4003640789, abs=0.005)  # fisher.test(workspace = 2e8); three standard errors
    assert "random tables" in test.method


def test_one_event_rate():
    assert event_rate(Exposure(11, 800), per=100).interval == approx((0.6863950459, 2.460254814))  # poisson.test
    assert event_rate(Exposure(0, 800)).interval == approx((0, 0.004611099318))
    # uniroot(function(m) (11 - m)^2 / m - qnorm(0.975)^2) / 800
    assert event_rate(Exposure(11, 800), method="score").interval == approx((0.007678046204, 0.02462377732))


def test_two_event_rates():
    arms = {"treatment": Exposure(11, 800), "control": Exposure(23, 3011)}
    exact = stored(compare_event_rates(**arms))  # poisson.test(c(11, 23), c(800, 3011))
    assert (exact.ratio.value, *exact.ratio.interval) == approx((1.800054348, 0.7922050858, 3.84386274))
    assert exact.test.p == approx(0.1366344471)
    score = compare_event_rates(**arms, method="score")  # prop.test(11, 34, 800 / 3811, correct = FALSE)
    assert (*score.ratio.interval, score.test.p) == approx((0.8904190296, 3.638955983, 0.103808775))


def test_the_difference_of_two_event_rates():
    # a <- poisson.test(11, 8); b <- poisson.test(23, 30.11); x <- a$estimate; y <- b$estimate
    # x - y + c(-1, 1) * sqrt((x - a$conf.int)^2 + (y - rev(b$conf.int))^2)
    found = compare_event_rates(treatment=Exposure(11, 800), control=Exposure(23, 3011), per=100).difference
    assert (found.value, *found.interval) == approx((0.6111341747, -0.1764800485, 1.731837871))


def test_normal_intervals_do_not_exist_without_events():
    # 0.2 + c(-1, 1) * qnorm(0.975) * sqrt(0.2 * 0.8 / 50); (11 + c(-1, 1) * qnorm(0.975) * sqrt(11)) / 800
    assert proportion(Counts(10, 50), method="normal").estimate.interval == approx((0.08912769405, 0.3108723059))
    assert event_rate(Exposure(11, 800), method="normal").interval == approx((0.005624418576, 0.02187558142))
    for none in (proportion(Counts(0, 50), method="normal").estimate, event_rate(Exposure(0, 8), method="normal")):
        assert none.value == 0
        assert isinstance(none.interval, NotEstimable)


def test_with_no_events_the_difference_reaches_each_arms_own_limit():
    result = stored(compare_event_rates(treatment=Exposure(0, 800), control=Exposure(0, 400)))
    assert result.difference.interval == approx((-2 * 0.004611099318, 0.004611099318))
    assert isinstance(result.ratio.value, NotEstimable)


def test_a_score_interval_can_become_exact_with_no_events():
    assert proportion(Counts(0, 50), method="score-or-exact").estimate.interval == approx((0, 1 - 0.025 ** (1 / 50)))
    assert proportion(Counts(1, 50), method="score-or-exact") == proportion(Counts(1, 50), method="score")


def test_a_proportion_of_rows_allows_for_their_subjects():
    # n <- p * (1 - p) / vcovCL(lm(event ~ 1), id, type = "HC0"); prop.test(p * n, n, correct = FALSE)
    subject = (ROW - 1) // 4
    estimate = stored(clustered_proportion(event=(subject % 3 == 0) | (ROW % 11 == 0), subject=subject)).estimate
    assert (estimate.value, *estimate.interval) == approx((0.3916666667, 0.2493877169, 0.55508964))


def test_predictive_value_at_a_stated_prevalence():
    # m <- glm(age > 60 ~ y, binomial("log")); plogis(qlogis(0.1) + c(coef(m)[2], confint.default(m)[2, ]))
    stated = stored(predictive_values(positive=AGE > 60, truth=OUTCOME, prevalence=0.1)).positive_at_prevalence
    assert (stated.value, *stated.interval) == approx((0.1308963764, 0.09577970449, 0.176376799))
    own = predictive_values(positive=AGE > 60, truth=OUTCOME, prevalence=OUTCOME.mean())
    assert own.negative_at_prevalence.value == approx(own.negative.estimate.value)


def test_auc_by_subgroup():
    # ci.auc(roc(y, age, direction = "<")) at sites 0 and 1. With those AUCs a and their DeLong variances v:
    # diff(qlogis(a))^2 / sum(v / (a * (1 - a))^2)
    result = stored(auc_by_subgroup(score=AGE, truth=OUTCOME, subgroup=np.where(SITE == 2, None, SITE)))
    assert result.groups[1].auc.interval == approx((0.5269517633, 0.85438157))
    assert result.test.statistic == approx(0.04571844)
    assert "(40)" in result.notes[0]


def test_the_aucs_of_small_sites_that_are_alike_are_seldom_called_different():
    random, truth, site = np.random.default_rng(1), np.arange(400) % 40 < 14, np.arange(400) // 40
    scores = random.normal(size=(200, 400)) + 1.7 * truth
    flagged = [auc_by_subgroup(score=score, truth=truth, subgroup=site).test.p <= 0.05 for score in scores]
    assert 0.01 <= np.mean(flagged) <= 0.09


def test_accuracy_after_subarachnoid_haemorrhage(public_data):
    rows = pd.read_csv(public_data / "asah" / "asah.csv")
    known, truth = json.loads((public_data / "asah" / "expected.json").read_text()), rows.outcome == "Poor"
    result, at_cut = predictive_values(positive=rows.s100b >= 0.22, truth=truth), known["thresholds"]["s100b_ge_0.22"]
    assert result.positive.estimate.interval == approx(at_cut["ppv"]["ci_clopper_pearson"])
    assert result.negative.estimate.interval == approx(at_cut["npv"]["ci_clopper_pearson"])
