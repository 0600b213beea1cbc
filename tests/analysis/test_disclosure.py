"""What a new size gives away, against running the rule forwards on every result that there could have been."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from app.reports.context import reported
from app.reports.disclosure import what_the_sponsor_learns
from app.rules.blinded_reestimation.design.sizing import reestimated_size
from app.rules.blinded_reestimation.report.disclosure import pooled_ranges
from app.rules.co_primary.judgement.increase import trend_of
from app.rules.co_primary.report.disclosure import accuracy_disclosure
from app.rules.promising_zone.design import promising_rule
from app.rules.promising_zone.report.disclosure import effect_disclosure
from app.stats.diagnostic import guidelines
from app.stats.sequential.promising import promising_zone
from app.stats.sizing.blinded import Reestimate
from tests.support import diagnostic
from tests.support.results import results_of
from tests.support.reviews import BINARY, bounds_rule, counts, plan_with, subjects_of

ZONE = {"type": "promising-zone", "boundaries": "primary", "zone": [0.3, 0.9], "target_power": 0.9, "maximum": 1500}
BLINDED = {"type": "blinded-reestimation", "endpoint": "primary"}


def ranges_told(plan, results):
    (proposal,) = results.closed.proposals
    return pooled_ranges(plan, results.closed.reestimations[proposal.rule], proposal)


def zone_review(events, *, endpoint=BINARY, bounds=None, **zone):
    plan = plan_with(sizes=(400, 800), endpoint=endpoint, rules=bounds_rule(**bounds or {}) | {"size": ZONE | zone})
    results = results_of(plan, counts((events, 200), (70, 200)))
    return (
        plan,
        results,
        effect_disclosure(
            reported(plan, results).context, plan.rules[results.closed.proposals[0].rule], results.closed
        ),
    )


@pytest.mark.parametrize(
    ("events", "options"),
    [
        (53, {}),
        (53, {"step": 100, "test": "weighted"}),
        (52, {"step": 64, "endpoint": BINARY | {"measure": "ratio"}}),
        (55, {"bounds": {"futility": {"method": "kim-demets", "rho": 0.1}}, "zone": [0.05, 0.9], "target_power": 0.99}),
        (51, {"min_increase": 300, "zone": [0.3, 0.999], "bounds": {"efficacy": {"method": "unified", "p": 0.49}}}),
    ],
)
def test_the_window_is_exactly_the_z_values_that_give_the_same_size(events, options):
    plan, results, told = zone_review(events, **options)
    look, window = results.closed.boundaries["primary"], told.window
    rule = promising_rule(plan.rules["size"], interim=400, planned=800, critical_z=look.looks[-1].bounds.efficacy.z)
    floor, ceiling = look.current.bounds.futility, look.current.bounds.efficacy
    assert told.size == results.closed.proposals[0].size
    assert told.size % rule.step == 0
    for z in [*np.linspace(0, 3.2, 321), *(end + nudge for end in window.z for nudge in (-1e-9, 1e-9))]:
        goes_on = (floor.z if floor else -inf) < z < ceiling.z
        assert (goes_on and promising_zone(rule, z=z).new_n == told.size) == (window.z.lower <= z < window.z.upper)
    assert window.conditional_power.lower <= look.promising_zone.decision.conditional_power
    assert look.promising_zone.decision.conditional_power < window.conditional_power.upper
    observed = results.closed.endpoints["primary"].contrasts["Treatment"].comparison.estimate.value
    assert window.effect.lower <= observed <= window.effect.upper


def test_the_chair_reads_the_range_and_what_a_coarser_step_would_hide():
    plan, results, told = zone_review(53)
    stepped = zone_review(53, step=told.coarser.step)[2]
    assert told.coarser == replace(stepped, coarser=None)
    # A difference is z times the pooled standard error, sqrt(0.3075 * 0.6925 / 100).
    assert stepped.window.effect == pytest.approx([-z * 0.0461458 for z in stepped.window.z[::-1]], rel=1e-5)
    text = " ".join(what_the_sponsor_learns(plan, results))
    assert "the interim difference is almost exactly −8.5" in text
    assert "in steps of 200" in text
    assert what_the_sponsor_learns(plan, results, carried=[]) == []


@pytest.mark.parametrize(
    ("endpoint", "rule", "ranges"),
    [
        ({"margin": 0.1}, {"step": 20}, 2),
        ({"margin": 0.1}, {"maximum": 400}, 1),
        ({"measure": "ratio", "expected": {"treatment": 0.2, "control": 0.3}}, {"step": 100}, 1),
        ({"measure": "odds-ratio", "expected": {"treatment": 0.2, "control": 0.3}}, {"step": 50}, 2),
    ],
)
def test_a_blinded_size_tells_exactly_these_pooled_rates(endpoint, rule, ranges):
    plan = plan_with(endpoint=BINARY | endpoint, rules={"size": BLINDED | rule})
    results = results_of(plan, counts((12, 50), (16, 50)))
    (proposal,) = results.closed.proposals
    told = ranges_told(plan, results)
    assert len(told) == ranges
    for rate in np.arange(101) / 100:
        size = reestimated_size(plan, plan.rules["size"], rate, number=1, reached=100)
        is_same = isinstance(size, Reestimate) and size.evaluable == proposal.size
        assert is_same == any(low <= rate <= high for low, high in told)
    assert "tells nothing of the treatment's effect" in what_the_sponsor_learns(plan, results)[0]


@pytest.mark.parametrize(("rule", "words"), [({"step": 100}, "between 2.76 and 3.09"), ({"maximum": 300}, "at least")])
def test_a_blinded_size_tells_a_range_of_the_standard_deviation(rule, words):
    endpoint = BINARY | {"type": "continuous", "expected": {"difference": -0.895, "sd": 2}}
    plan = plan_with(endpoint=endpoint, rules={"size": BLINDED | rule})
    results = results_of(plan, subjects_of({"arm": ["T", "C"] * 50, "y": [0, 0, 6, 6] * 25}))
    (told,) = ranges_told(plan, results)
    # The size is 4 (1.959964 + 1.281552)^2 (sd / 0.895)^2: about 477 here.
    ends = [0.895 * size**0.5 / 2 / 3.241516 for size in ((400, 500) if "step" in rule else (298, inf))]
    assert told == pytest.approx(ends, rel=1e-5)
    assert words in what_the_sponsor_learns(plan, results)[1]


@pytest.mark.parametrize(
    ("zone", "endpoint"),
    [({"step": 100}, {}), ({"test": "weighted", "step": 30}, {"prevalence": 0.3}), ({"target_power": 0.99}, {})],
)
def test_a_diagnostic_increase_tells_where_the_weaker_test_lies(zone, endpoint):
    section = diagnostic.section_with(promising_zone=diagnostic.ZONE | zone, endpoint=endpoint)
    result = diagnostic.Reviewed(section, diagnostic.right((147, 171), (220, 354)), number=2).result
    rule, trend, told = section.promising_zone, trend_of(result.pairs[0]), accuracy_disclosure(section.tests, result)
    assert told.size == result.proposals[0].size
    assert told.size % rule.step == 0
    lower, upper = np.array([window.z for window in told.windows.values()]).T[..., None]
    axis = np.r_[np.linspace(1, 3.5, 40), lower.ravel() - 1e-9, lower.ravel() + 1e-9, upper.ravel() - 1e-9]
    z = np.array(np.meshgrid(axis, np.r_[axis, upper.ravel() + 1e-9])).reshape(2, -1)
    shared = {"z": z, "fraction": trend.fraction[:, None], "bound": trend.bound[:, None]}
    sizes = np.array([n for n in range(950, 1301) if n % rule.step == 0 or n == 1300])
    powers = np.array(
        [guidelines.trend_power(**shared, growth=n / 900, weighted=rule.test == "weighted") for n in sizes]
    )
    size = np.where(powers.min(axis=1) >= rule.target_power, sizes[:, None], 1300).min(axis=0)
    is_same = guidelines.is_promising(guidelines.trend_power(**shared), zone=rule.zone, judged_on="lower")
    assert ((is_same & (size == told.size)) == ((z >= lower).all(axis=0) & (z < upper).any(axis=0))).all()
    assert told.windows["sensitivity"].effect.lower <= 147 / 171 < told.windows["sensitivity"].effect.upper
