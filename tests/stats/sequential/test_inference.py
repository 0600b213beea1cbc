"""Inference after stopping, against the published plans and R's mvtnorm."""

from math import log, sqrt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.stats.estimable import NotEstimable
from app.stats.sequential import design as designs
from app.stats.sequential.crossing import crossing_probabilities
from app.stats.sequential.design import Design, Futility, Harm, PlannedLook
from app.stats.sequential.inference import bias_adjusted_mean, infer_after_stopping
from app.stats.sequential.monitoring import monitor
from app.stats.sequential.repeated import repeated_inference
from app.stats.sequential.rules import HaybittlePeto, KimDeMets, LanDeMetsOBrienFleming, Unified
from app.stats.sequential.scales import scaled_bounds
from app.stats.statistic import Statistic

LD_OF = LanDeMetsOBrienFleming()
ORDERINGS = ("stage-wise", "likelihood-ratio", "sample-mean")

HARM_ONLY = designs.Tested(efficacy=False)
HARM_SIZES = (165, 248, 330)
HARM_DESIGN = Design(
    schedule=(PlannedLook(165 / 330, HARM_ONLY), PlannedLook(248 / 330, HARM_ONLY), PlannedLook(1)),
    efficacy=Unified(1),
    harm=Harm(Unified(1), alpha=0.2),
)


def design_of(fractions, efficacy=LD_OF, **options):
    return Design(schedule=tuple(map(PlannedLook, fractions)), efficacy=efficacy, **options)


def review_at(design, amounts, maximum):
    past = []
    for look, information in enumerate(amounts):
        review = monitor(
            design=design,
            past=past,
            information=information,
            max_information=maximum,
            tests=design.schedule[look].tests,
            remaining=design.schedule[look + 1 :],
            final=look == len(design.schedule) - 1,
        )
        past.append(review.used)
    return review


def difference(z, standard_error=1.0, better="higher"):
    estimate = z * standard_error * (1 if better == "higher" else -1)
    return Statistic(z, estimate, standard_error, 0.0, "difference", better)


def bleeding_error(n, treated_rate=0.40):
    return sqrt((0.57 * 0.43 + treated_rate * (1 - treated_rate)) / (n / 2))


@pytest.mark.parametrize(
    ("look", "z", "crude", "adjusted", "p", "narrow", "wide"),
    [
        (1, 1.44047, 0.1105, 0.0948, 0.1233, (-0.0042, 0.1814), (-0.0613, 0.2372)),
        (2, 1.17495, 0.0735, 0.0593, 0.1788, (-0.0184, 0.1323), (-0.0657, 0.1782)),
        (3, 1.01856, 0.0552, 0.0427, 0.2000, (-0.0215, 0.1155), (-0.0655, 0.1568)),
    ],
)
def test_harm_monitoring_plan(look, z, crude, adjusted, p, narrow, wide):
    review = review_at(HARM_DESIGN, HARM_SIZES[:look], 330)
    assert review.bounds.harm == pytest.approx(-z, abs=5e-6)
    assert review.boundaries.efficacy_z == pytest.approx((None, None, 1.959964), abs=1e-6)
    statistic = difference(review.bounds.harm, bleeding_error(HARM_SIZES[look - 1]), "lower")
    assert scaled_bounds(review, statistic)[look - 1].harm.effect == pytest.approx(crude, abs=5e-5)
    assert bias_adjusted_mean(review, statistic) == pytest.approx(adjusted, abs=5e-5)
    for level, interval in ((0.775, narrow), (0.95, wide)):
        inference = infer_after_stopping(review, statistic, ordering="likelihood-ratio", level=level)
        assert inference.p_harm == pytest.approx(p, abs=5e-5)
        assert inference.interval == pytest.approx(interval, abs=5e-5)


@pytest.mark.parametrize(("rate", "power"), [(0.40, 0.8801), (0.4275, 0.7480)])
def test_harm_monitoring_power(rate, power):
    bounds = review_at(HARM_DESIGN, [165], 330).boundaries
    stops = crossing_probabilities(
        fractions=bounds.fractions,
        efficacy_z=bounds.efficacy_z,
        futility_z=bounds.harm_z,
        drift=(0.57 - rate) / bleeding_error(330),
    )
    assert sum(stops.efficacy) == pytest.approx(power, abs=5e-5)


def test_the_margin_is_kept():
    review = review_at(design_of((2 / 3, 1)), [200], 300)
    statistic = Statistic(log(1.3 / 0.75) / 0.2, log(0.75), 0.2, log(1.3), "hazard-ratio", "lower")
    assert review.bounds.efficacy == pytest.approx(2.5093, abs=5e-5)
    inference = infer_after_stopping(review, statistic)
    assert inference.median_unbiased == pytest.approx(0.75)
    assert inference.interval == pytest.approx((0.507, 1.110), abs=5e-4)


@pytest.mark.parametrize(("ordering", "p"), [("likelihood-ratio", 0.0012082328423), ("sample-mean", 0.00068803819377)])
def test_later_looks_count_in_the_other_orderings(ordering, p):
    # pnorm(-3.2) + pmvnorm(c(-Inf, x), c(2.962588043, Inf), corr = corr(c(0.5, 1))), x = 3.2 and 3.2 / sqrt(0.5)
    review = review_at(design_of((0.5, 1)), [1], 2)
    assert infer_after_stopping(review, difference(3.2), ordering=ordering).p_benefit == pytest.approx(p, abs=1e-11)


@pytest.mark.parametrize("ordering", ORDERINGS)
def test_a_stop_that_no_bound_explains_ends_the_trial_there(ordering):
    review = review_at(design_of((0.5, 1)), [1], 2)
    inference = infer_after_stopping(review, difference(1.0), ordering=ordering)
    assert inference.interval == pytest.approx((1 - 1.959964, 1 + 1.959964), abs=1e-6)
    assert bias_adjusted_mean(review, difference(1.0)) == pytest.approx(1)


def test_a_futility_stop_is_adjusted_upward():
    review = review_at(design_of((0.5, 1), futility=Futility(KimDeMets(1))), [1], 2)
    assert review.bounds.futility > 0.3
    assert bias_adjusted_mean(review, difference(0.3)) > 0.35


@pytest.mark.parametrize("efficacy", [LD_OF, Unified(0.8)])
@pytest.mark.parametrize("sides", [1, 2])
def test_at_the_bound_every_p_is_alpha(efficacy, sides):
    design = design_of((0.3, 0.6, 1), efficacy, alpha=0.04, sides=sides)
    for amounts in ([37], [37, 55], [37, 55, 108]):
        review = review_at(design, amounts, 100)
        statistic = difference(review.bounds.efficacy)
        repeated = repeated_inference(review, statistic)
        assert repeated.p == pytest.approx(0.04, abs=1e-8)
        assert repeated.interval[0] == pytest.approx(0, abs=1e-12)
    assert infer_after_stopping(review, statistic).p_benefit == pytest.approx(0.04 / sides, abs=1e-9)


def test_repeated_results_ignore_binding_futility():
    binding = design_of((0.3, 0.6, 1), futility=Futility(KimDeMets(1), binding=True))
    with_rule, without = (
        repeated_inference(review_at(design, [37, 55, 108], 100), difference(2.2))
        for design in (binding, design_of((0.3, 0.6, 1)))
    )
    assert with_rule.interval == pytest.approx(without.interval, abs=1e-8)
    assert with_rule.p == pytest.approx(without.p, abs=1e-10)


def test_repeated_results_say_why_they_are_missing():
    untested = repeated_inference(review_at(HARM_DESIGN, [165], 330), difference(1.0))
    assert untested.interval == untested.p == NotEstimable("Efficacy is not tested at this look.")
    fixed = repeated_inference(review_at(design_of((0.5, 1), HaybittlePeto()), [1], 2), difference(1.0))
    assert fixed.interval == pytest.approx((-2, 4))
    assert isinstance(fixed.p, NotEstimable)


@settings(max_examples=30)
@given(z=st.floats(-6, 6), second=st.integers(41, 99), ordering=st.sampled_from(ORDERINGS), level=st.floats(0.5, 0.99))
def test_intervals_and_tests_agree(z, second, ordering, level):
    review = review_at(design_of((0.4, 0.7, 1), KimDeMets(2), futility=Futility(KimDeMets(2))), [40, second], 100)
    inference = infer_after_stopping(review, difference(z), ordering=ordering, level=level)
    assert inference.p_benefit + inference.p_harm == pytest.approx(1, abs=1e-9)
    assert inference.interval[0] < inference.median_unbiased < inference.interval[1]
    assert (inference.interval[0] > 0) == (inference.p_benefit < (1 - level) / 2)
    assert (inference.interval[1] < 0) == (inference.p_harm < (1 - level) / 2)
    repeated = repeated_inference(review, difference(z))
    assert (repeated.interval[0] > 0) == (repeated.p < 0.025) == (z > review.bounds.efficacy)


@settings(max_examples=20)
@given(z=st.floats(0, 8), looks=st.integers(1, 3), ordering=st.sampled_from(ORDERINGS))
def test_swapping_arms_mirrors_the_result(z, looks, ordering):
    review = review_at(design_of((0.3, 0.6, 1), KimDeMets(2), alpha=0.05, sides=2), [33, 58, 104][:looks], 100)
    one, other = (infer_after_stopping(review, difference(sign * z), ordering=ordering) for sign in (1, -1))
    assert other.p_harm == pytest.approx(one.p_benefit, rel=1e-7, abs=0)
    assert other.interval == pytest.approx((-one.interval[1], -one.interval[0]), abs=1e-7)
    assert bias_adjusted_mean(review, difference(-z)) == pytest.approx(
        -bias_adjusted_mean(review, difference(z)), abs=1e-7
    )
    assert repeated_inference(review, difference(-z)).p == repeated_inference(review, difference(z)).p
