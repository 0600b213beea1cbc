"""Logistic, linear and Cox models on the made-up trial, whose module says how R builds it."""

from math import exp

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from app.stats.binary.adjusted import compare_adjusted_rates
from app.stats.binary.counts import Counts
from app.stats.binary.rates import compare_rates
from app.stats.comparison import critical_z
from app.stats.covariates import CONFOUNDED, Covariates
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.means import compare_means, t_to_z
from app.stats.survival.hazards import compare_hazards
from app.stats.survival.kaplan_meier import Median, kaplan_meier
from tests.support.made_up_trial import AGE, COVARIATES, EVENT, OUTCOME, ROW, SITE, TIME, TREATED, VALUES


def logistic(**changes):
    return compare_adjusted_rates(
        **{"event": OUTCOME, "treated": TREATED, "covariates": COVARIATES, "better": "lower"} | changes
    )


def linear(**changes):
    return compare_means(**{"values": VALUES, "treated": TREATED, "better": "higher"} | changes)


def cox(**changes):
    return compare_hazards(
        **{"time": TIME, "event": EVENT, "treated": TREATED, "stratum": SITE, "better": "lower"} | changes
    )


def test_logistic_wald_test():
    result = logistic(test="wald")  # glm(y ~ trt + age + site, binomial); confint.default
    assert (result.statistic.estimate, result.statistic.standard_error) == approx((-0.8294248794, 0.3975100965))
    assert result.estimate.interval == approx((0.2001815945, 0.9509256439))


def test_logistic_score_test():
    # anova(test = "Rao") on adding trt to glm(y ~ age + site + offset(log(margin) * trt)); limits by uniroot
    assert (logistic().statistic.z, logistic(margin=1.5).statistic.z) == approx((2.105178451, 3.169249493))
    assert logistic().estimate.interval == approx((0.2013521287, 0.9452538521))


def test_standardised_rates():
    # The means of predict(fit, type = "response") with trt set to 1 and to 0, and their influence functions
    difference, ratio = logistic(measure="difference").statistic, logistic(measure="ratio").statistic
    assert (difference.estimate, difference.standard_error) == approx((-0.186414889, 0.08887686639))
    assert (exp(ratio.estimate), ratio.standard_error) == approx((0.6406215471, 0.2105912864))


@pytest.mark.parametrize(
    ("measure", "test"), [("difference", "wald"), ("ratio", "wald"), ("odds-ratio", "wald"), ("odds-ratio", "score")]
)
def test_with_no_covariates_the_model_gives_the_plain_comparison(measure, test):
    treatment, control = (Counts(OUTCOME[arm].sum(), arm.sum()) for arm in (TREATED, ~TREATED))
    plain = compare_rates(treatment=treatment, control=control, better="lower", measure=measure, test=test)
    model = logistic(covariates=Covariates(), measure=measure, test=test)
    assert (model.statistic.z, model.statistic.information) == approx((plain.statistic.z, plain.statistic.information))
    assert model.estimate.interval == approx(plain.estimate.interval)


@pytest.mark.parametrize("test", ["score", "wald"])
def test_a_level_with_no_events_is_set_aside_and_named(test):
    result = logistic(event=OUTCOME & (SITE != 0), test=test)
    rest = SITE != 0
    without = logistic(
        event=OUTCOME[rest],
        treated=TREATED[rest],
        covariates=Covariates({"age": AGE[rest]}, {"site": SITE[rest]}),
        test=test,
    )
    assert result.statistic.z == approx(without.statistic.z)
    assert "40 of the subjects (site 0)" in result.notes[0]


def test_an_arm_with_no_events_has_a_score_test_but_no_odds_ratio():
    by_score = logistic(event=OUTCOME & ~TREATED)
    assert by_score.statistic.z > 5
    assert "separation" in by_score.estimate.value.reason
    assert "separation" in logistic(event=OUTCOME & ~TREATED, test="wald").statistic.reason


@pytest.mark.parametrize("event", [AGE > 60, np.zeros(120)])
def test_complete_separation_gives_a_reason(event):
    assert "separation" in logistic(event=event).statistic.reason


@pytest.mark.parametrize("model", [logistic, linear])
def test_constant_and_redundant_covariates_change_nothing(model):
    more = Covariates({"age": AGE, "seconds": AGE * 3.2e7}, {"site": SITE, "country": ["UK"] * 120})
    result = model(covariates=more)
    assert result.statistic.z == approx(model(covariates=COVARIATES).statistic.z)
    assert result.notes == ("country does not vary and is left out of the model.",)


@pytest.mark.parametrize("model", [logistic, linear])
def test_a_covariate_that_is_the_arm_gives_a_reason(model):
    assert model(covariates=Covariates(numeric={"dose": 54 * TREATED})).statistic == CONFOUNDED


def test_subjects_with_a_missing_covariate_are_left_out_and_counted():
    site = pd.Series(SITE, dtype="string").mask(ROW <= 3)
    result = linear(covariates=Covariates({"age": np.where(ROW == 4, np.nan, AGE)}, {"site": site}))
    rest = linear(values=VALUES[4:], treated=TREATED[4:], covariates=Covariates({"age": AGE[4:]}, {"site": SITE[4:]}))
    assert result.statistic.z == approx(rest.statistic.z)
    assert result.notes == ("Subjects with a missing covariate are left out (4).",)


# t.test(v[trt == 1], v[trt == 0], var.equal, mu = -0.5, alternative = "greater"); z = qnorm(p, lower = FALSE)
@pytest.mark.parametrize(
    ("variance", "z", "interval"),
    [("pooled", 4.653407004, (1.598525595, 4.458418849)), ("welch", 5.149253489, (1.752939768, 4.304004677))],
)
def test_t_tests(variance, z, interval):
    result = linear(variance=variance, margin=0.5)
    assert (result.statistic.estimate, result.statistic.z) == approx((3.028472222, z))
    assert result.estimate.interval == approx(interval)


def test_analysis_of_covariance():
    result = linear(covariates=COVARIATES)  # lm(v ~ trt + age + site); confint; sandwich::sandwich
    assert (result.estimate.value, result.statistic.z) == approx((3.351154372, 4.518432208))
    assert result.estimate.interval == approx((1.950040909, 4.752267836))
    assert linear(covariates=COVARIATES, variance="sandwich").statistic.standard_error == approx(0.6258097862)


def test_equal_means_keep_their_information():
    statistic = linear(values=[1, 3, 1, 3], treated=[1, 1, 0, 0]).statistic
    assert statistic.z == approx(0)
    assert statistic.standard_error == approx(2**0.5 * 2 / np.pi**0.5)  # the normal and t(2) densities at 0


def test_z_stays_finite_where_the_t_tail_underflows():
    assert 38 < t_to_z(40, 100_000) < t_to_z(100, 100_000) < 100


def test_means_without_a_variance_give_a_reason():
    constant = linear(values=[0.1, 0.1, 0.3, 0.3], treated=[1, 1, 0, 0])
    assert "do not vary" in constant.statistic.reason
    assert constant.estimate.value == approx(-0.2)
    assert "too few" in linear(values=[1, 2], treated=[1, 0]).statistic.reason


# coxph(Surv(time, event) ~ trt + strata(site), ties, init = log(1.3)): ratio, limits, root score and Wald tests
@pytest.mark.parametrize(
    ("ties", "expected"),
    [
        ("efron", (0.5732333331, 0.3684996775, 0.8917143602, 3.731145686, 3.632137378)),
        ("breslow", (0.5742883069, 0.3691037716, 0.8935347855, 3.720416073, 3.622335887)),
    ],
)
def test_cox_model_with_a_margin(ties, expected):
    score, wald = cox(ties=ties, margin=1.3), cox(ties=ties, margin=1.3, test="wald")
    assert (wald.estimate.value, *wald.estimate.interval, score.statistic.z, wald.statistic.z) == approx(expected)
    assert ties.title() in score.method


def test_stratified_log_rank_test():
    assert cox().statistic.z == approx(2.529186426)  # survdiff(Surv(time, event) ~ trt + strata(site))


def test_arms_never_at_risk_together_cannot_be_compared():
    result = cox(stratum=TREATED)
    assert isinstance(result.statistic, NotEstimable)
    assert isinstance(result.estimate.value, NotEstimable)


def test_median_survival():
    # quantile(survfit(Surv(time, event) ~ 1, conf.type = "log-log"), 0.5)
    assert kaplan_meier(time=TIME, event=EVENT).median() == Median(16, 14, 19)
    assert kaplan_meier(time=[1, 2, 4, 8], event=[1, 1, 1, 1]).median().time == 3


def test_undecoded_censoring_codes_are_refused():
    with pytest.raises(InvalidInput, match="event"):
        kaplan_meier(time=[1, 2, 3, 4, 5], event=[0, 1, 2, 0, 3])


@pytest.mark.parametrize(("model", "margin"), [(logistic, 1.2), (linear, 0.4), (cox, 1.2)])
def test_swapping_arms_mirrors_the_result(model, margin):
    one = model(better="lower", margin=margin).statistic
    other = model(better="higher", margin=margin, treated=~TREATED).statistic
    assert (one.z, one.estimate, one.information) == approx((other.z, -other.estimate, other.information))


@pytest.mark.parametrize(("model", "choice"), [(logistic, {}), (linear, {}), (cox, {"test": "wald"})])
def test_a_margin_at_the_confidence_limit_gives_the_critical_z(model, choice):
    rule = {"better": "lower", "treated": TREATED if model is linear else ~TREATED} | choice
    limit = model(**rule).estimate.interval.upper
    assert model(**rule, margin=limit).statistic.z == approx(critical_z(0.025))
