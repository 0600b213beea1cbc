"""The terms under which an old review ran, where today's plan has to stand in for its own.

They are the stand-in's, changed wherever the results show that a test was another, had another level or was not yet
there. The ledger then takes today's plan for an amendment, and charges it with what the earlier tests spent.
"""

from collections.abc import Mapping, Sequence

from app.compat.old_results.designs import OldDesign
from app.compat.old_results.fields import closed_part
from app.compat.old_results.records import OldLook, OldReview
from app.endpoints.accuracy.fields import MEASURES
from app.ledger.terms import WHOLE, PlannedFamily, PlannedTest, Terms
from app.plans.hypotheses import as_text
from app.rules.bayesian.fields import BayesianRule
from app.rules.boundaries.design.sequential import bounds_tested
from app.rules.boundaries.fields import BoundariesRule
from app.stats.sequential.graph import AlphaGraph

Designed = Sequence[tuple[OldLook, OldDesign]]
"""The looks of one review."""


def terms_at(place: int, planned: Terms, reviews: Sequence[OldReview], looks: Sequence[Designed]) -> Terms:
    """Work out the tests and families that were in force at the old review at this place.

    `planned` are the terms of the plan at hand for that review.
    """
    is_own = reviews[place].match == "own" and reviews[place].results is not None
    timeline = [_by_test(each) for each in looks]
    names = [*(test.name for test in planned.tests), *(name for each in timeline[place:] for name in each)]
    tests = {}
    for name in dict.fromkeys(names):
        stated = next((test for test in planned.tests if test.name == name), None)
        before = [each[name] for each in timeline[: place + 1] if name in each]
        after = [each[name] for each in timeline[place + 1 :] if name in each]
        if is_own and name not in timeline[place]:
            test = stated
        elif not before and _is_added_later(name, place, reviews):
            test = None
        else:
            test = _as_tested(planned, *(before[-1] if before else after[0])) if before or after else stated
        if test:
            tests[name] = test
    has_graph = any(family.form == "graph" for family in planned.families)
    if tuple(tests.values()) == planned.tests and not has_graph:
        return planned
    if planned.is_diagnostic:
        tests = {name: tests[name] for name in dict.fromkeys([*timeline[place], *tests])}
    return planned.model_copy(update={"tests": tuple(tests.values()), "families": _families(planned, tests)})


def _by_test(looks: Designed) -> dict[str, tuple[OldLook, OldDesign]]:
    """Choose the look that speaks for each test. A pair is another hypothesis if either of its parts is."""
    found: dict[str, tuple[OldLook, OldDesign]] = {}
    for look, design in looks:
        if look.source == "analysed" and (look.test not in found or found[look.test][0].same_as):
            found[look.test] = look, design
    return found


def _as_tested(planned: Terms, look: OldLook, design: OldDesign) -> PlannedTest:
    stated = next((test for test in planned.tests if test.name == (look.same_as or look.test)), None)
    if look.same_as and stated:
        test = stated
    else:
        meaning = as_text({"recorded_as": look.meaning})
        test = PlannedTest(
            name=look.test,
            kind=look.kind,
            label=f"{look.test}, as it stood at “{look.review}”",
            hypothesis=meaning,
            question=stated.question if stated and look.has_same_question else meaning,
            alpha=design.alpha,
            parts=MEASURES if look.kind == "accuracy" else (WHOLE,),
        )
    alpha = test.alpha if abs(test.alpha - design.alpha) <= 1e-5 * test.alpha else design.alpha
    return test.model_copy(
        update={"name": look.test, "kind": look.kind, "unit": look.unit or test.unit, "alpha": alpha}
    )


def _is_added_later(name: str, place: int, reviews: Sequence[OldReview]) -> bool:
    """Say whether a test that has had no look by this review was missing from it, or from one after it."""
    for review in reviews[place:]:
        closed = closed_part(review.results) if review.results else None
        listed = {look.test for look in review.looks}
        if closed:
            pairs = closed.diagnostic.pairs if closed.diagnostic else []
            listed |= {*closed.boundaries, *closed.bayesian, *(pair.name for pair in pairs)}
        if name in listed:
            return False
        is_renamed = any(look.same_as == name and look.test not in review.plan.rules for look in review.looks)
        is_telling = closed is not None or (review.is_amended and bool(review.looks))
        if is_renamed or (is_telling and _is_due(name, review)):
            return True
    return False


def _is_due(name: str, review: OldReview) -> bool:
    plan, occasion = review.plan, review.occasion
    rule = plan.rules.get(name)
    if occasion.stopping_at is not None or (occasion.number or 0) > len(plan.reviews):
        return False
    if isinstance(rule, BoundariesRule):
        return bounds_tested(plan, name, occasion.tests, occasion.number) is not None
    if isinstance(rule, BayesianRule):
        return review.results is not None and rule.after is None and "efficacy" in occasion.tests
    is_pair = plan.diagnostic is not None and any(each.name == name for each in plan.diagnostic.endpoints)
    return is_pair and bool(review.looks)


def _families(planned: Terms, tests: Mapping[str, PlannedTest]) -> tuple[PlannedFamily, ...]:
    """Put each test in its testing order, or else in a family of its own.

    The first release had testing orders, and no other family.
    """
    families = []
    for order in (each for each in planned.families if each.form == "order"):
        names = list(tests) if planned.is_diagnostic else [name for name in order.weights if name in tests]
        if names:
            families.append(_in_order(order, names, tests))
    ordered = {name for family in families for name in family.weights}
    for name in (each for each in tests if each not in ordered):
        alone = PlannedFamily(name=name, form="alone", alpha=0, weights={}, stop_needs=(name,))
        families.append(_in_order(alone, [name], tests))
    return tuple(families)


def _in_order(family: PlannedFamily, names: list[str], tests: Mapping[str, PlannedTest]) -> PlannedFamily:
    graph = AlphaGraph.fixed_order(names)
    changes = {
        "alpha": max(tests[name].alpha for name in names),
        "weights": dict(graph.weights),
        "transitions": {source: dict(row) for source, row in graph.transitions.items()},
        "stop_needs": tuple(names[: len(family.stop_needs)]),
    }
    return family.model_copy(update=changes)
