"""Promising-zone rules, from a plan and raw rows. R calls are for R 4.2.2 with rpact 3.3.4."""

from math import sqrt

from pytest import approx

from app.rules.base.which_review import Occasion
from app.stats.estimable import NotEstimable
from tests.support.reviews import OF, Reviewed, bounds_rule, counts, plan_with

ZONE = {"type": "promising-zone", "boundaries": "primary", "zone": [0.3, 0.9], "target_power": 0.9, "maximum": 1600}


def promising_trial(test):
    plan = plan_with(sizes=(400, 800), rules=bounds_rule() | {"size": ZONE | {"test": test}})
    interim = Reviewed(plan, counts((50, 200), (66, 200)))
    return interim, Reviewed(plan, counts((130, 500), (175, 500)), number=2, after=interim)


def test_the_weighted_final_test_after_an_increase():
    interim, final = promising_trial("weighted")
    decision = interim.rule.promising_zone.decision
    assert (decision.zone, decision.conditional_power) == ("promising", approx(0.7709752594, abs=1e-6))
    assert [proposal.size for proposal in interim.closed.proposals] == [decision.new_n]
    # The pooled z of each look from prop.test, combined with the planned weights.
    first, both = 1.763038571, 3.090794934
    second = (both * sqrt(1000) - first * sqrt(400)) / sqrt(600)
    assert final.rule.z == approx(sqrt(0.5) * (first + second), abs=1e-6)
    assert final.bounds()[-1] == approx(1.968595646, abs=1e-6)
    assert isinstance(final.rule.after_stopping.interval, NotEstimable)
    # As differences: the first bound at 400 subjects, and the last at the ordinary z that would just reach it.
    error = (130 - 175) / 500 / both
    needed = ((1.968595646 / sqrt(0.5) - first) * sqrt(600) + first * sqrt(400)) / sqrt(1000)
    effects = [look.bounds.efficacy.effect for look in final.rule.looks]
    assert effects == approx([2.962588043 * error * sqrt(1000 / 400), needed * error], abs=1e-6)


def test_the_conventional_final_test_is_told_whether_its_error_holds():
    interim, final = promising_trial("conventional")
    assert (final.rule.z, final.bounds()[-1]) == approx((3.090794934, 1.968595646), abs=1e-6)
    assert interim.rule.promising_zone.type_one_error is not None
    for low, holds in ((0.5, True), (0.01, False)):
        rules = bounds_rule() | {"size": ZONE | {"zone": [low, 0.5 + low / 2]}}
        review = Reviewed(plan_with(sizes=(400, 800), rules=rules), counts((50, 200), (66, 200)))
        assert (review.rule.promising_zone.type_one_error.holds, review.looks[0].zone_error is None) == (holds, holds)


def test_a_crossed_bound_brings_no_increase_and_harm_is_watched_after_one():
    rules = bounds_rule(harm=OF | {"alpha": 0.025}) | {"size": ZONE | {"test": "weighted"}}
    plan = plan_with(sizes=(400, 800), rules=rules)
    assert Reviewed(plan, counts((30, 200), (66, 200))).closed.proposals == []
    interim = Reviewed(plan, counts((50, 200), (66, 200)))
    later = {"occasion": Occasion.unscheduled(["harm"]), "after": interim, "adaptations": interim.closed.proposals}
    harm = Reviewed(plan, counts((230, 450), (130, 450)), **later)
    assert harm.rule.outcome == "harm"
    final = Reviewed(plan, counts((130, 500), (175, 500)), number=2, after=harm, adaptations=interim.closed.proposals)
    assert final.bounds()[-1] == approx(1.968595646, abs=1e-6)
