"""Families, a rule's own looks and its spending time, as a plan states them."""

import pytest

from app.language.problems import InvalidPlan
from app.rules.blinded_reestimation.design.sizing import sizing_alpha
from app.rules.boundaries.design.sequential import bounds_tested, sequential_design
from app.rules.resizing import resized
from tests.support.reviews import BINARY, OF, plan_with

HOLM = {"holm": ["a", "b"]}
EARLY = {"looks": {"Review 1": 80, "Review 2": 160}}
RESIZE = {"type": "blinded-reestimation", "endpoint": "primary"}
ZONE = {"type": "promising-zone", "boundaries": "a", "zone": [0.3, 0.8], "target_power": 0.8, "maximum": 600}


def plan_of(family=None, *, others=None, first=None, **sections):
    rule = {"type": "boundaries", "endpoint": "primary", "efficacy": OF}
    rules = {"a": rule | (first or {}), "b": rule, **(others or {})}
    endpoint = BINARY | {"expected": {"treatment": 0.2, "control": 0.4}}
    families = {"families": {"main": family}} if family else {}
    return plan_with(sizes=(100, 200, 300), endpoint=endpoint, rules=rules, **families | sections)


def reviews(*changes):
    return [{"name": f"Review {n}", "subjects": 100 * n, **each} for n, each in enumerate(changes, start=1)]


@pytest.mark.parametrize(
    ("family", "levels"),
    [
        (HOLM, [0.0125, 0.0125]),
        ({"holm": {"a": 0.8, "b": 0.2}, "alpha": 0.05}, [0.04, 0.01]),
        ({"order": ["a", "b"]}, [0.025, 0.025]),
        ({"fallback": {"a": 0.6, "b": 0.4}}, [0.015, 0.01]),
        ({"weights": {"a": 0.8, "b": 0}, "transitions": {"a": {"b": 0.5}}}, [0.02, 0.01]),
    ],
)
def test_a_member_is_designed_at_its_first_level_or_else_its_highest(family, levels):
    plan = plan_of(family)
    assert [sequential_design(plan, name).design.alpha for name in "ab"] == pytest.approx(levels)


def test_a_members_listed_amounts_are_for_the_whole_family_and_fall_at_its_looks():
    user = {"efficacy": {"method": "user", "cumulative": [0.005, 0.01, 0.025]}, "spending_time": [0.1, 0.2, 1]}
    spending = sequential_design(plan_of(HOLM, first=user), "a").design.efficacy
    assert (spending.fractions, spending.cumulative) == ((0.1, 0.2, 1), pytest.approx((0.0025, 0.005, 0.0125)))


def test_a_new_size_is_found_for_the_members_level():
    plan = plan_of(HOLM, others={"size": RESIZE})
    assert sizing_alpha(plan, plan.rules["size"]) == 0.0125


@pytest.mark.parametrize(
    ("options", "place", "remedy"),
    [
        ({"family": {"holm": ["a", "bb"]}}, "families.main.holm.2", "Did you mean `b`?"),
        ({"family": {"order": ["a", "a"]}}, "families.main.order.2", "List each rule once"),
        ({"families": {"one": HOLM, "two": {"order": ["b"]}}}, "families.two.order.1", "already in the family `one`"),
        ({"family": HOLM | {"order": ["a"]}}, "families.main", "exactly one of"),
        ({"family": {"holm": []}}, "families.main", "List 1 to 20 rules"),
        ({"family": HOLM | {"transitions": {"a": {"b": 1}}}}, "families.main", "Remove `transitions`"),
        ({"family": {"holm": {"a": 0.6, "b": 0.6}}}, "families.main.holm", "add up to 1.2"),
        ({"family": {"holm": {"a": -0.1, "b": 0.6}}}, "families.main.holm.a", "greater than or equal to 0"),
        ({"family": {"holm": "a"}}, "families.main.holm", "Write a list of rules"),
        ({"family": {"weights": {"a": 1, "b": 0}}}, "families.main.weights.b", "can never get any alpha"),
        ({"family": {"fallback": {"a": 0, "b": 1}}}, "families.main.fallback.a", "Give it a weight above 0"),
        ({"family": {"weights": {"a": 1}, "transitions": {"a": {"a": 1}}}}, "transitions.a.a", "to itself"),
        ({"family": {"weights": {"a": 1}, "transitions": {"a": {"b": 1}}}}, "transitions.a.b", "list it there with 0"),
        ({"family": HOLM, "first": {"alpha": 0.025}}, "rules.a.alpha", "Remove `alpha`"),
        ({"family": HOLM, "first": {"alpha": 0.05, "sides": 2}}, "rules.a.sides", "Remove `sides`"),
        ({"family": HOLM, "first": {"futility": OF | {"binding": True}}}, "a.futility.binding", "Remove `binding`"),
        ({"family": HOLM, "first": {"only_if_stopping": True}}, "a.only_if_stopping", "Remove `only_if_stopping`"),
        ({"family": HOLM, "first": {"efficacy": {"method": "haybittle-peto"}}}, "a.efficacy.method", "a spending"),
        (
            {"family": HOLM, "analyses": [{"type": "testing-order", "steps": [{"rule": "a"}]}]},
            "analyses.1.steps.1",
            "add them to the family",
        ),
        ({"first": {"looks": {"Review 4": 10}}}, "a.looks.Review 4", "Did you mean"),
        ({"first": {"looks": {"Review 2": 50, "Review 1": 60}}}, "a.looks.Review 2", "needs more information"),
        ({"first": EARLY | {"maximum": 160}}, "rules.a", "Remove `maximum`"),
        ({"first": EARLY | {"only_if_stopping": True}}, "rules.a", "takes no `looks`"),
        ({"first": EARLY, "reviews": reviews({"tests": "safety"}, {}, {})}, "a.looks.Review 1", "Add `efficacy`"),
        ({"first": EARLY, "others": {"zone": ZONE}}, "rules.zone.boundaries", "Remove its `looks`"),
        ({"first": EARLY, "others": {"size": RESIZE | {"boundaries": "a"}}}, "size.boundaries", "Remove its `looks`"),
        (
            {"first": {"looks": {"Review 2": 280, "Review 3": 300}}, "others": {"size": RESIZE | {"minimum": 250}}},
            "rules.size.minimum",
            "no more information at its last look",
        ),
        (
            {"first": {"looks": {"Review 1": 80}}, "reviews": reviews({"held": {"information": 90}}, {}, {})},
            "a.looks.Review 1",
            "cannot be already `held`",
        ),
        ({"first": {"spending_time": "calendar"}}, "a.spending_time", "Write `information`"),
        ({"first": {"spending_time": [0.5, 0.4, 1]}}, "a.spending_time", "must rise"),
        ({"first": {"spending_time": [0.5, 1]}}, "a.spending_time", "one time for each"),
        ({"first": {"spending_time": "planned", "efficacy": {"method": "unified", "p": 1}}}, "rules.a", "no spending"),
    ],
)
def test_a_refusal_gives_the_line_and_a_remedy(options, place, remedy):
    with pytest.raises(InvalidPlan) as refusal:
        plan_of(**options)
    (message,) = refusal.value.messages
    assert message.startswith("plan.json, line ")
    assert f"{place}: " in message
    assert remedy in message


def test_a_rule_with_its_own_looks_ends_at_the_last_of_them():
    plan = plan_of(first=EARLY, reviews=reviews({}, {"tests": "safety"}, {}))
    sequential = sequential_design(plan, "a")
    assert (sequential.numbers, sequential.design.fractions, sequential.maximum) == ((1, 2), (0.5, 1), 160)
    assert bounds_tested(plan, "a", ["safety"], 2).efficacy
    assert bounds_tested(plan, "a", ["efficacy"], 3) is None
    assert bounds_tested(plan, "a", ["efficacy"], None).efficacy


def test_a_new_size_moves_only_a_look_at_the_final_analysis():
    for looks, after in (({"Review 1": 80, "Review 3": 240}, [80, 360]), (EARLY["looks"], [80, 160])):
        plan = resized(plan_of(first={"looks": looks}), size=450, target=450)
        assert list(plan.rules["a"].looks.values()) == after


def test_a_held_review_gives_information_only_for_the_rules_that_look_at_it():
    plan = plan_of(first={"looks": {"Review 3": 50}}, reviews=reviews({"held": {"information": {"b": 90}}}, {}, {}))
    assert sequential_design(plan, "a").numbers == (3,)


@pytest.mark.parametrize(
    ("stated", "times"),
    [
        ("information", [None] * 6),
        ("planned", [1 / 3, 1 / 3, 1, 0.3, 1 / 3, 0.5]),
        ("lesser", [0.3, 1 / 3, 1, 0.3, 1 / 3, 0.5]),
        ([0.2, 0.6, 1], [0.2, 0.2, 1, 0.2, 0.2, 0.5]),
    ],
)
def test_the_spending_time_of_an_early_a_late_a_final_and_three_unscheduled_looks(stated, times):
    sequential = sequential_design(plan_of(first={"spending_time": stated}), "a")
    looks = [(1, 0.3), (1, 0.4), (3, 0.95), (None, 0.3), (None, 0.5)]
    found = [*(sequential.spending_time(*look) for look in looks), sequential.spending_time(None, 0.5, after=1)]
    assert found == pytest.approx(times)
