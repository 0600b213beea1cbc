"""What an increase gives away, against running the rule forwards on every result that there could have been."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from app.reports.context import reported
from app.reports.disclosure import what_the_sponsor_learns
from app.rules.promising_zone.design import promising_rule
from app.rules.promising_zone.report.disclosure import effect_disclosure
from app.stats.sequential.promising import promising_zone
from tests.support.results import results_of
from tests.support.reviews import BINARY, bounds_rule, counts, plan_with

ZONE = {"type": "promising-zone", "boundaries": "primary", "zone": [0.3, 0.9], "target_power": 0.9, "maximum": 1500}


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
