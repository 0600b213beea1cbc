import numpy as np
import pytest
from pytest import approx
from scipy.special import expit
from scipy.stats import beta, binom, norm

from app.stats.bayes.boundary import success_boundary
from app.stats.bayes.posterior import posterior, probability_better
from app.stats.bayes.predictive import predictive_probability
from app.stats.bayes.prior import Normal, Prior
from app.stats.binary.counts import Counts
from app.stats.estimable import InvalidInput

NOBODY = Counts(0, 0)


def prior(base_mean=0, base_sd=10, effect_mean=0, effect_sd=1):
    return Prior(control_log_odds=Normal(base_mean, base_sd), log_odds_ratio=Normal(effect_mean, effect_sd))


# R 4.2.2: integrate over b0 within integrate over b1, rel.tol = 1e-9, in pieces around optim's mode.
# The probability that the treatment rate is lower, then the two mean rates.
@pytest.mark.parametrize(
    ("treatment", "control", "beliefs", "expected"),
    [
        ((99_500, 10**6), (100_000, 10**6), prior(), (0.8809730221, 0.09950000557, 0.1000000164)),
        ((50, 50), (40, 40), prior(), (0.4751621353, 0.9987678142, 0.9986905496)),
        ((30, 200), (45, 198), prior(0, 10, 0.01, 0.01), (0.1781750915, 0.1891786535, 0.187772557)),
        ((0, 3), (2000, 5000), prior(), (0.8323072785, 0.2604828238, 0.3998445227)),
        ((0, 500), (3, 500), prior(-2, 30, 1, 5), (0.983082363, 0.0004347813651, 0.005572709267)),
        ((900, 1000), (100, 1000), prior(3, 0.2, -1, 0.1), (0, 0.6832228609, 0.4017400083)),
    ],
    ids=["a million", "all events", "tight prior", "unequal arms", "wide prior", "prior in conflict"],
)
def test_hard_posteriors_match_r(treatment, control, beliefs, expected):
    result = posterior(treatment=Counts(*treatment), control=Counts(*control), better="lower", prior=beliefs)
    assert (result.probability_better, result.treatment.mean, result.control.mean) == approx(expected, abs=1e-8)


def test_with_no_subjects_the_posterior_is_the_prior():
    result = posterior(treatment=NOBODY, control=NOBODY, better="higher", prior=prior(-1, 3, 2, 4))
    assert result.probability_better == approx(norm.cdf(0.5), abs=1e-8)
    assert result.control.interval == approx(expit(norm.interval(0.95, -1, 3)), abs=1e-8)
    assert result.treatment.interval == approx(expit(norm.interval(0.95, 1, 5)), abs=1e-8)


def test_flat_priors_give_beta_posteriors():
    flat = prior(0, 1e4, 0, 1e4)
    result = posterior(treatment=Counts(3 * 10**6, 10**7), control=Counts(2, 9), better="lower", prior=flat)
    assert result.control.interval == approx(beta.interval(0.95, 2, 7), abs=1e-7)
    # The treatment rate is all but known, so the difference inherits the control rate's limits.
    assert result.difference.interval == approx(0.3 - beta.ppf([0.975, 0.025], 2, 7), abs=1e-6)


def test_a_far_tail_of_the_difference_survives_the_rounding_in_a_huge_arm():
    result = posterior(treatment=Counts(799_232, 10**7), control=Counts(0, 2), better="lower", alpha=1e-8)
    assert result.difference.interval.lower == approx(result.treatment.mean - result.control.interval.upper, abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_the_interval_and_the_probability_agree_and_mirror(seed):
    random = np.random.default_rng(seed)
    treatment, control = (Counts(random.binomial(n, 0.3), n) for n in random.integers(5, 200, 2))
    chance = probability_better(treatment=treatment, control=control, better="lower")
    alpha = min(chance, 1 - chance)
    result = posterior(treatment=treatment, control=control, better="lower", alpha=alpha)
    assert result.difference.interval[chance > 0.5] == approx(0, abs=1e-7)
    mirrored = posterior(
        treatment=Counts(treatment.non_events, treatment.n),
        control=Counts(control.non_events, control.n),
        better="higher",
        alpha=alpha,
    )
    assert mirrored.probability_better == approx(chance, abs=1e-8)
    assert mirrored.difference.interval == approx(-np.array(result.difference.interval[::-1]), abs=1e-7)


@pytest.mark.parametrize(
    ("treatment_n", "control_n", "better", "counts"),
    [(12, 9, "lower", range(10)), (5, 30, "higher", range(31)), (4000, 4000, "lower", range(300, 500))],
)
def test_the_boundary_parts_success_from_failure(treatment_n, control_n, better, counts):
    rule = {"better": better, "prior": prior(-1, 5, 0.2, 1.5)}
    boundary = success_boundary(
        treatment_n=treatment_n, control_n=control_n, threshold=0.9, control_events=counts, **rule
    )
    for control_events, last in zip(counts, boundary, strict=True):
        for events in (last, last + (1 if better == "lower" else -1)):
            if 0 <= events <= treatment_n:
                arms = {"treatment": Counts(events, treatment_n), "control": Counts(control_events, control_n)}
                assert (probability_better(**arms, **rule) > 0.9) == (events == last)


@pytest.mark.parametrize("beliefs", [prior(0, 2, 0, 1), prior(-1, 1, -0.05, 0.05)], ids=["loose", "tight"])
def test_the_predictive_probability_is_the_sum_over_all_final_tables(beliefs):
    grid = np.linspace(-8, 8, 201)
    base = beliefs.control_log_odds.mean + beliefs.control_log_odds.sd * grid[:, None]
    control_rate, treatment_rate = (
        expit(base),
        expit(base + beliefs.log_odds_ratio.mean + beliefs.log_odds_ratio.sd * grid),
    )
    weights = np.outer(norm.pdf(grid), norm.pdf(grid)) * binom.pmf(1, 6, treatment_rate) * binom.pmf(2, 5, control_rate)
    expected = sum(
        np.sum(weights * binom.pmf(treated, 5, treatment_rate) * binom.pmf(controls, 7, control_rate)) / weights.sum()
        for treated in range(6)
        for controls in range(8)
        if probability_better(
            treatment=Counts(1 + treated, 11), control=Counts(2 + controls, 12), better="lower", prior=beliefs
        )
        > 0.85
    )
    rule = {"treatment_final_n": 11, "control_final_n": 12, "threshold": 0.85, "better": "lower", "prior": beliefs}
    assert 0.05 < expected < 0.95
    assert predictive_probability(treatment=Counts(1, 6), control=Counts(2, 5), **rule) == approx(expected, abs=1e-7)


@pytest.mark.parametrize(("threshold", "expected"), [(0.97, 1), (0.975, 0)])
def test_a_finished_trial_has_succeeded_or_not(threshold, expected):
    arms = {"treatment": Counts(30, 200), "control": Counts(45, 198)}  # the posterior probability is 0.9728
    chance = predictive_probability(
        **arms, treatment_final_n=200, control_final_n=198, threshold=threshold, better="lower"
    )
    assert chance == approx(expected, abs=1e-8)


def test_a_probability_equal_to_the_threshold_does_not_exceed_it():
    assert set(success_boundary(treatment_n=0, control_n=20, threshold=0.5, better="lower")) == {-1}


def test_a_prior_needs_a_positive_sd():
    with pytest.raises(InvalidInput, match="sd"):
        Normal(0, 0)
