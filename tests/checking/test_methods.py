"""Each method against a reference outside it: R, or a plain recursion over every table by a review's own rules."""

from collections import Counter
from functools import cache
from itertools import product
from math import sqrt

import numpy as np
import pytest
from scipy.stats import binom, norm
from scipy.stats import t as student

from app.checking.check import check_plan
from app.endpoints.open import design_of
from app.rules.blinded_reestimation.design.sizing import reestimated_size
from app.rules.boundaries.characteristics.following import coarsened, monitor_of
from app.rules.boundaries.design.sequential import sequential_design
from app.rules.promising_zone.design import promising_rule, promising_zone_of
from app.rules.resizing import resized
from app.stats.bayes import boundary
from app.stats.bayes.posterior import probability_better
from app.stats.bayes.predictive import predictive_probability
from app.stats.binary.counts import Counts
from app.stats.binary.rates import rate_statistic
from app.stats.estimable import NotEstimable
from app.stats.operating.samples import RateSamples
from app.stats.operating.simulation import simulate
from app.stats.sequential.monitoring import monitor
from app.stats.sequential.promising import promising_zone, weighted_z
from app.stats.sequential.scales import classify
from tests.checking.plans import HAZARDS, MEANS, OBRIEN_FLEMING, RATES, bounded, column, primary, run, said, small_plan

POCOCK = {"method": "lan-demets-pocock"}
BLINDED = {"type": "blinded-reestimation", "endpoint": "y", "power": 0.4, "maximum": 36}
ZONE = {"type": "promising-zone", "boundaries": "primary", "zone": [0.2, 0.9], "target_power": 0.9, "maximum": 32}
OPEN = {"open": "blinded-reestimation"}


def test_means_agree_with_rpact():
    # rpact 3.3.4: d <- getDesignGroupSequential(kMax=3, typeOfDesign="asOF", typeBetaSpending="bsOF", beta=0.1)
    # getPowerMeans(d, alternative=4, stDev=12, maxNumberOfSubjects=360, normalApproximation=TRUE); getSampleSizeMeans
    plan = small_plan(MEANS, {"primary": bounded(futility=OBRIEN_FLEMING)}, [120, 240, 360])
    found, check = run(plan).operating, check_plan(plan)
    assert found.efficacy == pytest.approx([0.029744565, 0.49870377, 0.33856391], abs=1e-6)
    assert found.futility[:2] == pytest.approx([0.0058630254, 0.052892142], abs=1e-6)
    assert found.size_mean == pytest.approx(285.26267, abs=1e-3)
    assert column(check, "needs", "Subjects")["Required"] == 402  # 400.73, with whole arms
    assert column(check, "on each scale", "Efficacy", "effect")["Review"] == pytest.approx(2.5210278, abs=1e-5)


def test_two_sided_hazards_at_two_to_one_agree_with_rpact():
    # getPowerSurvival(getDesignGroupSequential(kMax=2, typeOfDesign="asOF", sided=2, alpha=0.05), hazardRatio=0.7,
    #   maxNumberOfEvents=300, maxNumberOfSubjects=2000, allocationRatioPlanned=2)
    plan = small_plan(HAZARDS, {"primary": bounded(sides=2, alpha=0.05)}, [150, 300], unit="events", allocation=2)
    found = run(plan).operating
    assert np.add(found.efficacy, found.harm) == pytest.approx([0.18317716, 0.64499888], abs=1e-6)
    assert found.size_mean == pytest.approx(272.52343, abs=1e-3)
    assert sum(run(plan, "no-benefit").operating.harm) == pytest.approx(0.025, abs=1e-7)


def every_path(plan, rates, decide):
    """`decide` gives an ending, or None and the state to go on with, whose first item is the final size."""
    last, totals = len(plan.reviews) - 1, Counter()
    paths = {((plan.reviews[-1].size,), 0, 0): 1.0}
    seen = (0, 0)
    for review in range(last + 1):
        arrived = {}
        for (state, treated, untreated), chance in paths.items():
            size = state[0] if review == last else plan.reviews[review].size
            arms = (size + 1) // 2, size // 2
            added = [chances(n - before, rate) for n, before, rate in zip(arms, seen, rates, strict=True)]
            tables = arrived.setdefault((state, arms), Counter())
            for (more, first), (others, second) in product(*added):
                tables[treated + more, untreated + others] += chance * first * second
        paths, seen = Counter(), arms
        for state, treatment, control, chance in listed(arrived):
            ending, after = decide(review, state, treatment, control)
            if ending is None and review < last:
                paths[after, treatment.events, control.events] += chance
            else:
                totals[ending, review] += chance
                totals["size"] += chance * (treatment.n + control.n)
    return totals


def listed(arrived):
    for (state, arms), tables in arrived.items():
        for events, chance in tables.items():
            yield state, *map(Counts, events, arms), chance


statistic_of = cache(rate_statistic)


@cache
def chances(n, rate):
    return list(enumerate(binom.pmf(range(n + 1), n, rate).tolist()))


def as_reviews_decide(plan):
    last, rule = len(plan.reviews) - 1, plan.rules.get("size")
    zone = promising_zone_of(plan, "primary")

    @cache
    def size_at(review, events):
        reached = plan.reviews[review].size
        found = reestimated_size(plan, rule, events / reached, number=review + 1, reached=reached)
        return None if isinstance(found, NotEstimable) else found.evaluable

    @cache
    def look(review, size, past):
        sequential = sequential_design(resized(plan, size=size, target=size), "primary")
        information = size if review == last else plan.reviews[review].size
        later = sequential.looks_after(review + 1)
        options = {"information": information, "max_information": size, "final": review == last}
        return monitor(design=sequential.design, past=past, remaining=later, **options)

    def decide(review, state, treatment, control):
        size, past, adapted = (*state, (), None)[:3] if len(state) == 1 else state
        new = (rule and review < last and size_at(review, treatment.events + control.events)) or size
        monitoring = look(review, adapted[0] if adapted else new if rule and rule.automatic else size, past)
        statistic, past = statistic_of(treatment=treatment, control=control, better="lower"), (*past, monitoring.used)
        if isinstance(statistic, NotEstimable):
            return None, (new, past, None)
        z, interim = statistic.z, plan.reviews[last - 1].size
        if adapted and zone.test == "weighted":
            sizes = {"interim_information": interim, "final_information": size}
            z = weighted_z(interim_z=adapted[1], final_z=z, planned_fraction=interim / adapted[0], **sizes)
        outcome = classify(z=z, bounds=monitoring.bounds).outcome
        if outcome != "continue" and (outcome, review) != ("futility", last):
            return outcome, None
        if zone and review == last - 1:
            planned, critical_z = round(monitoring.max_information), monitoring.boundaries.efficacy_z[-1]
            applied = promising_rule(zone, interim=interim, planned=planned, critical_z=critical_z)
            decision = promising_zone(applied, z=z)
            if decision.zone == "futility":
                return "futility", None
            if decision.zone == "promising":
                return None, (decision.new_n, past, (planned, z))
        return None, (new, past, None)

    return decide


def assert_agrees(found, expected):
    noise = 3.3 / sqrt(found.runs) if found.runs else 0
    for ending, review in product(("efficacy", "futility", "harm"), range(len(found.efficacy))):
        chance = expected[ending, review]
        allowed = 1e-8 + noise * sqrt(chance * (1 - chance)) + noise**2 / 3
        assert getattr(found, ending)[review] == pytest.approx(chance, abs=allowed), (ending, review)
    assert found.size_mean == pytest.approx(expected["size"], abs=1e-6 + noise * found.size_sd)


EVERY_BOUND = bounded(efficacy=POCOCK, futility=OBRIEN_FLEMING, harm=POCOCK | {"alpha": 0.2})
AUTOMATIC = BLINDED | {"automatic": True, "boundaries": "primary"}


@pytest.mark.parametrize(
    ("rules", "method"),
    [
        ({"primary": EVERY_BOUND}, "exact summation"),
        ({"primary": EVERY_BOUND, "size": BLINDED}, "exact summation"),
        ({"primary": bounded(efficacy=POCOCK), "size": AUTOMATIC}, "exact summation"),
        ({"primary": EVERY_BOUND, "zone": ZONE}, "exact summation"),
        ({"primary": bounded(), "zone": ZONE | {"test": "weighted", "futility_below": 0.05}}, "exact summation"),
        ({"primary": bounded(), "zone": ZONE | {"step": 5}}, "exact summation"),
        ({"primary": bounded(), "size": BLINDED | {"maximum": 28}, "zone": ZONE}, "simulation"),
        (
            {"primary": bounded(), "size": AUTOMATIC | {"maximum": 28}, "zone": ZONE | {"test": "weighted"}},
            "simulation",
        ),
    ],
)
def test_a_binary_trial_agrees_with_following_every_table(rules, method):
    plan = small_plan(RATES, rules, [8, 14, 22], **OPEN)
    found = run(plan)
    assert found.method == method
    assert (found.operating.increase > 0.05) == (len(rules) > 1)
    assert_agrees(found.operating, every_path(plan, (0.2, 0.5), as_reviews_decide(plan)))


def test_simulation_agrees_with_summation_where_both_apply():
    plan = small_plan(RATES, {"primary": EVERY_BOUND, "size": BLINDED}, [8, 14, 22])
    course = primary(plan).course
    samples = RateSamples(design_of(plan.endpoints["y"]).test_over_tables(), (0.2, 0.5), 50_000)
    bounds = monitor_of(plan, "primary", stretch=1)
    found = simulate(course, bounds, samples, obey_futility=True, zone_at=None, runs=50_000)
    assert_agrees(found, every_path(plan, (0.2, 0.5), as_reviews_decide(plan)))


@pytest.mark.parametrize(("better", "rates"), [("lower", (0.2, 0.5)), ("higher", (0.7, 0.4))])
def test_a_bayesian_trial_agrees_with_following_every_table(better, rates, monkeypatch):
    # Each interim table's predictive probability looks at the same few final tables.
    monkeypatch.setattr(boundary, "probability_lower", cache(boundary.probability_lower))
    endpoint = RATES | {"better": better, "expected": {"treatment": rates[0], "control": rates[1]}}
    prior = {"control_log_odds": {"mean": -0.5, "sd": 2}, "log_odds_ratio": {"mean": -0.2, "sd": 1.5}}
    rule = {"type": "bayesian", "endpoint": "y", "success": [0.9, 0.85], "futility_below": 0.2, "prior": prior}
    plan = small_plan(endpoint, {"primary": rule}, [6, 12])
    options = {"better": better, "prior": plan.rules["primary"].engine_prior}

    def decide(review, state, treatment, control):
        arms = {"treatment": treatment, "control": control}
        if probability_better(**arms, **options) > (0.9, 0.85)[review]:
            return "efficacy", None
        final = {"treatment_final_n": 6, "control_final_n": 6, "threshold": 0.85}
        return "futility" if review == 0 and predictive_probability(**arms, **final, **options) < 0.2 else None, state

    expected = every_path(plan, rates, decide)
    assert min(expected["futility", 0], expected["efficacy", 0]) > 0.01
    assert_agrees(run(plan).operating, expected)


def test_a_trigger_stops_the_trial_unless_the_comparison_on_stopping_succeeds():
    rules = {
        "primary": bounded(),
        "poor": {"type": "pooled-rate", "endpoint": "y", "limit": 0.4},
        "stopping": bounded(efficacy=POCOCK, only_if_stopping=True),
    }
    reviews = [{"name": "Interim", "subjects": 20, "tests": "futility"}, {"name": "Final", "subjects": 40}]
    plan = small_plan(RATES, rules, [20, 40], reviews=reviews)

    def decide(review, state, treatment, control):
        statistic = rate_statistic(treatment=treatment, control=control, better="lower")
        z = getattr(statistic, "z", 0)
        if review == 0 and treatment.events + control.events >= 8:
            # Pocock-type spending at half the information: 0.025 ln(1 + (e - 1) / 2).
            return "efficacy" if z >= norm.isf(0.025 * np.log1p((np.e - 1) / 2)) else "futility", None
        return "efficacy" if review == 1 and z >= norm.isf(0.025) else None, state

    assert_agrees(run(plan, variant="triggers-stop").operating, every_path(plan, (0.2, 0.5), decide))


def test_a_continuous_trial_that_cannot_grow_has_the_power_of_the_t_test():
    # R: power.t.test(n=20, delta=8, sd=12, sig.level=0.025, alternative="one.sided")
    reviews = [{"name": "Interim", "subjects": 20, "tests": "sample-size"}, {"name": "Final", "subjects": 40}]
    endpoint = MEANS | {"expected": {"difference": 8, "sd": 12}}
    plan = small_plan(endpoint, {"primary": bounded(), "size": BLINDED | {"maximum": 40}}, [20, 40], reviews=reviews)
    found = run(plan)
    assert found.method == "simulation"
    assert found.operating.success == pytest.approx(0.53775732, abs=3.3 * sqrt(0.25 / found.operating.runs))


def test_a_continuous_re_estimation_agrees_with_simulated_subjects():
    reviews = [{"name": "Interim", "subjects": 20, "tests": "sample-size"}, {"name": "Final", "subjects": 40}]
    rules = {"primary": bounded(), "size": BLINDED | {"power": 0.8, "maximum": 120}}
    plan = small_plan(MEANS | {"expected": {"difference": 8, "sd": 12}}, rules, [20, 40], reviews=reviews)
    runs, found = 40_000, run(plan).operating
    values = np.random.default_rng(2).normal([[8], [0]], 12, (runs, 2, 60))
    variance = values[:, :, :10].reshape(runs, -1).var(axis=1, ddof=1)
    n = np.clip(np.ceil(2 * variance * (norm.ppf(0.975) + norm.ppf(0.8)) ** 2 / 8**2), 20, 60)
    kept = np.ma.masked_array(values, np.broadcast_to(np.arange(60) >= n[:, None, None], values.shape))
    t = (kept.mean(axis=2) @ [1, -1]) / np.sqrt(kept.var(axis=2, ddof=1).sum(axis=1) / n)
    noise = 3.3 * sqrt(1 / runs + 1 / found.runs)
    assert found.success == pytest.approx(np.mean(t >= student.ppf(0.975, 2 * n - 2)), abs=0.4 * noise)
    assert found.size_mean == pytest.approx(2 * n.mean(), abs=found.size_sd * noise)


def test_a_conventional_test_after_a_low_zone_is_found_to_exceed_alpha():
    zone = ZONE | {"zone": [0.01, 0.5], "maximum": 1200}
    plans = [
        small_plan(HAZARDS, {"primary": bounded(), "zone": zone | {"test": test}}, [150, 300], unit="events")
        for test in ("conventional", "weighted")
    ]
    assert "the excess comes with the change of size" in said(check_plan(plans[0]), "type-one-error")
    assert check_plan(plans[1]).findings == []


def test_a_trial_too_large_to_sum_is_integrated():
    plan = small_plan(RATES | {"expected": {"treatment": 0.495, "control": 0.5}}, {"primary": bounded()}, [400_000])
    found = run(plan)
    assert found.method == "quadrature"
    assert found.operating.success == pytest.approx(norm.cdf(0.005 / sqrt(0.5 / 200_000) - 1.959964), abs=1e-4)


def test_bounds_solved_on_a_grid_of_sizes_change_little():
    rules = {
        "primary": bounded(futility=OBRIEN_FLEMING),
        "size": BLINDED | {"power": 0.9, "maximum": 400, "automatic": True},
    }
    plan = small_plan(RATES | {"expected": {"treatment": 0.2, "control": 0.35}}, rules, [120, 240], **OPEN)
    course = primary(plan).course
    samples = RateSamples(design_of(plan.endpoints["y"]).test_over_tables(), (0.2, 0.35), 100_000)
    coarse = coarsened(monitor_of(plan, "primary", stretch=1), course)
    found = simulate(course, coarse, samples, obey_futility=True, zone_at=None, runs=100_000)
    assert found.success == pytest.approx(run(plan).operating.success, abs=3.3 * sqrt(0.1 / 100_000))


def test_a_small_continuous_trial_has_the_power_of_the_t_test_and_not_of_the_normal_one():
    # R: power.t.test(n=10, delta=1.5, sig.level=0.025, alternative="one.sided"); pnorm(1.5 * sqrt(5) - qnorm(0.975))
    plan = small_plan(MEANS | {"expected": {"difference": 1.5, "sd": 1}}, {"primary": bounded()}, [20])
    found = run(plan).operating
    assert found.success == pytest.approx(0.8869701, abs=3.3 * sqrt(0.1 / found.runs))
    assert run(plan, variant="formula").operating.success == pytest.approx(0.918362, abs=1e-6)


@pytest.mark.parametrize(("maximum", "fits"), [(0.52, True), (0.7, False)])
def test_a_maximum_that_the_planned_size_does_not_give_is_found(maximum, fits):
    # 300 subjects with an SD of 12 give 300 / (4 * 144) = 0.5208.
    plan = small_plan(MEANS, {"primary": bounded(information="statistical", maximum=maximum)}, [150, 300])
    found = [sentence for finding in check_plan(plan).findings for sentence in finding.sentences]
    assert any("information of 0.5208, which is 74% of the maximum" in each for each in found) != fits
