"""Negative binomial counts on the made-up trial, whose module says how R builds it. With MASS 7.3-58.2:

n <- floor(((i * 53) %% 97)^3 * time * age / (6e7 + 4e7 * trt))
nb <- function(f, ...) glm.nb(update(f, ~ . + offset(log(time))), control = glm.control(1e-13, 200), ...)
"""

from math import log

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar
from scipy.stats import nbinom, poisson

from app.stats.counts.pooled import fit_pooled_counts
from app.stats.counts.rates import analyse_counts, compare_counts
from app.stats.covariates import CONFOUNDED, Covariates
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.regression.design import make_design
from app.stats.regression.interaction import interaction_test
from app.stats.regression.model import Model
from app.stats.regression.outcomes import EventCounts
from app.stats.regression.poolability import poolability
from app.stats.regression.screening import screen_covariates
from app.stats.regression.table import compare_by_model, regress
from app.stats.sizing.counts import blinded_counts_signal, counts_signal
from tests.support.made_up_trial import AGE, COVARIATES, ROW, SEX, SITE, TIME, TREATED, stored

EVENTS = np.floor((ROW * 53 % 97) ** 3 * TIME * AGE / (6e7 + 4e7 * TREATED))
COUNTS = EventCounts(EVENTS, TIME)
TRIAL = {"events": EVENTS, "time": TIME, "treated": TREATED, "better": "lower"}
DESIGN = {"rate_ratio": 0.7, "dispersion": 0.5, "follow_up": 2, "better": "lower", "allocation_ratio": 2}


def figures(**changes):
    analysis = stored(analyse_counts(**TRIAL | changes))
    return [analysis.comparison.statistic.estimate, analysis.comparison.statistic.standard_error, analysis.dispersion]


@pytest.mark.parametrize(
    ("covariates", "expected"),
    [
        (None, [-0.4633089484, 0.3023580829, 1.9686660954]),  # nb(n ~ trt)
        (COVARIATES, [-0.3634527544, 0.2995478411, 1.8348932193]),  # nb(n ~ trt + age + site)
        (Covariates({"age": AGE}, {"sex": SEX, "site": SITE}), [-0.34037809, 0.2996243434, 1.8310375078]),
        (Covariates({"age": AGE}, {"site": SITE, "sex": SEX, "copy": SITE}), [-0.34037809, 0.2996243434, 1.8310375078]),
    ],
)
def test_the_fit_is_that_of_r(covariates, expected):
    assert figures(covariates=covariates) == approx(expected)


def test_a_margin_is_the_worst_acceptable_ratio():
    statistic = compare_counts(**TRIAL, margin=1.25).statistic
    assert statistic.z == approx((log(1.25) + 0.4633089484) / 0.3023580829)
    assert statistic.information == approx(0.3023580829**-2)
    assert compare_counts(**TRIAL | {"better": "higher", "treated": ~TREATED}, margin=0.8).statistic.z == approx(
        statistic.z
    )


def test_a_stratum_with_no_events_is_set_aside():
    # nb(n ~ trt + age + site, subset = site != 0)
    changes = {"events": EVENTS * (SITE > 0), "covariates": COVARIATES}
    assert figures(**changes) == approx([-0.343068158, 0.3807695213, 1.9934469474])
    assert "set aside (40)" in compare_counts(**TRIAL | changes).notes[0]


def test_subjects_with_no_time_or_no_covariate_are_left_out():
    changes = {
        "events": [*EVENTS, 0, 9],
        "time": [*TIME, 0, 1],
        "treated": [*TREATED, 1, 0],
        "covariates": Covariates({"age": [*AGE, 50, np.nan]}, {"site": [*SITE, "new", 1]}),
    }
    assert figures(**changes) == approx(figures(covariates=COVARIATES))
    assert len(compare_counts(**TRIAL | changes).notes) == 2


def test_counts_that_vary_little_are_poisson():
    small = {"events": [1, 2, 1, 3, 3, 4], "time": [1] * 6, "treated": [1, 1, 1, 0, 0, 0]}
    assert figures(**small) == approx([log(4 / 10), (1 / 4 + 1 / 10) ** 0.5, 0])
    result = compare_counts(**TRIAL | small)
    assert "Poisson" in result.notes[0]
    assert "few subjects" in result.caution


def test_a_higher_peak_is_found_beyond_one_at_zero():
    events, time = np.array([2000, 0, 0, 0, 0, 9, 0, 8]), np.array([1000.0, 1, 1, 1, 1, 1, 1, 1])
    means = time * events.sum() / time.sum()
    assert np.sum((events - means) ** 2 - events) < 0  # the likelihood falls at first
    k = fit_pooled_counts(events=events, time=time).dispersion
    assert profile(events, time, k) > poisson.logpmf(events, means).sum() + 1


def profile(events, time, k):
    def loss(log_rate):
        means = time * np.exp(log_rate)
        return -(nbinom.logpmf(events, 1 / k, 1 / (1 + k * means)) if k else poisson.logpmf(events, means)).sum()

    return -minimize_scalar(loss, bounds=(-12, 12), method="bounded", options={"xatol": 1e-8}).fun


@pytest.mark.parametrize("seed", range(8))
def test_no_dispersion_has_a_higher_likelihood(seed):
    random = np.random.default_rng(seed)
    time, k = random.lognormal(0, 1.5, 12), [0.01, 0.3, 1, 4][seed % 4]
    events = random.poisson(4 * time * random.gamma(1 / k, k, 12))
    found = fit_pooled_counts(events=events, time=time).dispersion
    others = [0, found * 0.99, found * 1.01, *np.logspace(-3, 2, 11)]
    assert profile(events, time, found) >= max(profile(events, time, other) for other in others) - 1e-8


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"events": EVENTS * 0}, "no subject has an event"),
        ({"events": EVENTS * TREATED}, "an arm has no events"),
        ({"treated": ROW > 0}, "an arm has no time"),
        ({"events": [], "time": [], "treated": []}, "an arm has no time"),
        ({"covariates": Covariates({"age": AGE * np.nan}, {"site": SITE})}, "an arm has no time"),
        ({"covariates": Covariates(factors={"site": TREATED})}, CONFOUNDED.reason),
        (
            {"events": EVENTS * (~TREATED | SEX), "covariates": Covariates(factors={"group": TREATED & SEX})},
            "separation",
        ),
    ],
)
def test_no_ratio_comes_with_the_reason(changes, reason):
    analysis = stored(analyse_counts(**TRIAL | changes))
    assert reason in analysis.comparison.statistic.reason
    assert analysis.dispersion == analysis.comparison.estimate.value == analysis.comparison.statistic


@pytest.mark.parametrize(
    ("field", "values"),
    [("events", EVENTS + 0.5), ("events", -EVENTS), ("events", EVENTS * 1e6), ("time", -TIME), ("time", 0 * TIME)],
)
def test_bad_input_is_refused(field, values):
    with pytest.raises(InvalidInput) as refusal:
        compare_counts(**TRIAL | {field: values})
    assert refusal.value.field == field


def test_the_pooled_fit_is_that_of_r():
    # m <- nb(n ~ 1); exp(coef(m)), exp(confint.default(m)), 1 / m$theta
    pooled = stored(fit_pooled_counts(events=[0, *EVENTS], time=[0, *TIME]))
    expected = [0.1354391212, 0.1009291159, 0.1817488976, 2.0460398197]
    assert [pooled.rate.value, *pooled.rate.interval, pooled.dispersion] == approx(expected)
    assert isinstance(fit_pooled_counts(events=[0, 0], time=[1, 1]).dispersion, NotEstimable)


def test_the_design_expects_the_information_that_a_large_trial_has():
    random, treated = np.random.default_rng(1), np.arange(30_000) % 3 > 0
    events = random.poisson(2 * np.where(treated, 0.7, 1) * random.gamma(2, 0.5, treated.size))
    found = compare_counts(events=events, time=np.full(treated.size, 2), treated=treated, better="lower").statistic
    assert counts_signal(control_rate=1, **DESIGN).information(size=30_000) == approx(found.information, rel=0.02)


def test_the_blinded_design_keeps_the_ratio_and_the_margin():
    planned = counts_signal(control_rate=1, margin=1.2, **DESIGN)
    blinded = blinded_counts_signal(pooled_rate=0.8, margin=1.2, **DESIGN)
    assert (blinded.gap, blinded.sd) == approx((log(1.2 / 0.7), planned.sd))


@pytest.mark.parametrize(
    ("errors", "expected"),
    [
        ("model", [0.29954784108, 0.01260725242, 0.35587896482, 0.35393721303]),
        ("sandwich", [0.25633604805, 0.01179088621, 0.2971105533, 0.29986363223]),
    ],
)
def test_the_regression_table_is_that_of_r(errors, expected):
    # m <- nb(n ~ trt + age + site); vcov(m), sandwich(m)
    table = stored(regress(outcome=COUNTS, treated=TREATED, covariates=COVARIATES, errors=errors))
    rows = [row for term in table.terms for row in term.coefficients]
    assert [row.beta for row in rows] == approx([-0.36345275436, 0.02345186798, -0.05691159335, -0.02527489046])
    assert [row.standard_error for row in rows] == approx(expected)
    assert (table.measure, table.events) == ("rate-ratio", EVENTS.sum())


@pytest.mark.parametrize(
    ("test", "expected"), [("likelihood-ratio", 0.07371583343), ("wald", 0.07360217305), ("score", 0.07409094842)]
)
def test_the_interaction_is_that_of_r(test, expected):
    # a <- nb(n ~ trt + site); b <- nb(n ~ trt * site); anova(a, b), wald(b, vcov(b), 5:6); and
    # anova(test = "Rao", dispersion = 1) of both as glm(family = negative.binomial(a$theta))
    assert interaction_test(outcome=COUNTS, treated=TREATED, subgroup=SITE, test=test).test.statistic == approx(
        expected
    )


def test_sites_and_covariates_can_be_examined():
    # anova(nb(n ~ trt), nb(n ~ trt + site))
    pooling = stored(poolability(outcome=COUNTS, treated=TREATED, site=SITE, threshold=1, explaining=COVARIATES))
    assert pooling.site_effect.statistic == approx(0.006905056181)
    assert pooling.explanation.adjusted_for == ("age",)
    assert stored(screen_covariates(outcome=COUNTS, treated=TREATED, candidates=COVARIATES)).kept == ("age",)


def test_a_site_with_no_events_gets_a_score_test():
    design = make_design(COVARIATES, size=120, treated=TREATED)
    test = Model(EventCounts(EVENTS * (SITE > 0), TIME), design, "model").test(design.variables[-1])
    assert (test.method, test.df) == ("Score test, since a coefficient is infinite", 2)
    assert test.statistic == approx(11.44006146)  # by Rao's test, as above


@pytest.mark.parametrize("treated", [[1, 0, 1, 0], [0, 1, 0, 1]])
def test_separation_that_rounding_hides_gives_no_number(treated):
    events, time = [6, 537, 0, 0], [21.482893073361478, 1661.0050933949096, 0.06674492307238371, 0.9543059116580654]
    x = [0.22464430888841852, -1.3856214868051566, 0.22416008135631205, 0.9197804067092026]
    shared = {"treated": treated, "better": "lower", "covariates": Covariates({"x": x}, {"u": [0, 0, 0, 1]})}
    assert isinstance(compare_counts(events=events, time=time, **shared).estimate.value, NotEstimable)
    assert isinstance(compare_by_model(outcome=EventCounts(events, time), **shared).estimate.value, NotEstimable)


def test_a_sandwich_does_not_take_a_lone_subject_to_be_exact():
    outcome = EventCounts([4, 2, 2, 2], [1] * 4)
    result = compare_by_model(outcome=outcome, treated=[1, 0, 0, 0], better="lower", errors="sandwich")
    assert result.statistic.standard_error == approx(0.5)


@pytest.mark.parametrize("seed", range(10))
def test_many_strata_give_what_a_column_for_each_gives(seed):
    random = np.random.default_rng(seed)
    events, time = random.poisson(random.gamma(0.5, 2, 120)), random.uniform(0.1, 2, 120)
    covariates = Covariates({"age": AGE}, {"sex": SEX, "site": random.integers(0, 30, 120)})
    shared = {"treated": TREATED, "better": "lower", "covariates": covariates}
    ours = compare_counts(events=events, time=time, **shared).statistic
    general = compare_by_model(outcome=EventCounts(events, time * 365), **shared).statistic
    assert (ours.estimate, ours.standard_error) == approx((general.estimate, general.standard_error))
