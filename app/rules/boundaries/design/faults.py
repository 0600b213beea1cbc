"""What can be wrong with a boundaries rule."""

from collections.abc import Collection, Iterator
from itertools import pairwise

from app.language.problems import Path, Problem, unknown
from app.language.reviews import Test
from app.rules.base.outline import PlanOutline
from app.rules.boundaries.design.sequential import sequential_design
from app.rules.boundaries.fields import BoundariesRule
from app.stats.estimable import InvalidInput
from app.stats.sequential.boundaries import plan_boundaries


def look_problems(plan: PlanOutline, path: Path, rule: BoundariesRule) -> Iterator[Problem]:
    """Yield how the rule's own `looks` do not fit the plan's reviews."""
    names = [review.name for review in plan.reviews]
    missing = [problem for look in rule.looks for problem in unknown((*path, look), look, names, "review")]
    yield from missing or _against_reviews(plan, path, rule)


def sizing_problems(plan: PlanOutline, path: Path, name: str | None) -> Iterator[Problem]:
    """Yield why a rule that chooses a size cannot rest on the boundaries rule that it names."""
    rules = plan.rules_of(BoundariesRule)
    yield from unknown(path, name, rules, "boundaries rule")
    if name in rules and rules[name].looks:
        yield Problem(
            path,
            f"A new size is worked out from the reviews' sizes, and `{name}` has `looks` of its own. "
            "Remove its `looks`, or name another rule.",
        )


def _against_reviews(plan: PlanOutline, path: Path, rule: BoundariesRule) -> Iterator[Problem]:
    *interims, last = reviews = [review for review in plan.reviews if review.name in rule.looks]
    for earlier, later in pairwise(reviews):
        if rule.looks[later.name] <= rule.looks[earlier.name]:
            yield Problem((*path, later.name), f"This look needs more information than the one at “{earlier.name}”.")
    bounds = {"efficacy": rule.efficacy, "futility": rule.futility, "harm": rule.harm}
    for review in interims:
        if not any(bounds.get(test) for test in review.tests):
            yield Problem(
                (*path, review.name),
                "This review tests none of the rule's bounds. Add `efficacy` to its `tests`, or remove this look.",
            )
    if last.held:
        yield Problem((*path, last.name), "The rule's last look cannot be already `held`. Add a look that is to come.")


def member_problems(name: str, rule: BoundariesRule, family: str) -> Iterator[Problem]:
    path: Path = ("rules", name)
    if rule.sides == 2:
        yield Problem(
            (*path, "sides"),
            f"The family `{family}` shares a one-sided alpha. Remove `sides` and `alpha`, and give the rule a `harm` "
            "bound if it is to test harm.",
        )
    elif "alpha" in rule.model_fields_set:
        yield Problem((*path, "alpha"), f"This rule takes its alpha from the family `{family}`. Remove `alpha`.")
    if rule.futility is not None and rule.futility.binding:
        yield Problem(
            (*path, "futility", "binding"),
            f"A rule of the family `{family}` is tested again when alpha passes to it, so its futility bound cannot "
            "bind. Remove `binding`.",
        )
    if rule.only_if_stopping:
        yield Problem(
            (*path, "only_if_stopping"),
            f"A rule of the family `{family}` is tested at its own looks. Remove `only_if_stopping`, and list its "
            "`looks`.",
        )
    if not rule.efficacy.is_spending:
        yield Problem(
            (*path, "efficacy", "method"),
            f"A rule of the family `{family}` needs a spending function, so that its bounds can be solved at any "
            "level. Choose one, such as lan-demets-obrien-fleming.",
        )


def check_boundaries(plan: PlanOutline, name: str, rule: BoundariesRule) -> None:
    endpoint = plan.endpoints[rule.endpoint]
    if plan.clusters:
        _check_with_clusters(rule)
    elif fault := endpoint.information_fault(rule.information or endpoint.information_unit):
        raise InvalidInput("information", fault)
    if rule.sides == 2 and endpoint.null.has_margin:
        raise InvalidInput("sides", f"must be 1 for an endpoint with a {endpoint.null.words.margin.lower()}")
    if rule.harm is not None and endpoint.null.has_margin:
        raise InvalidInput(
            "harm", "would test against the margin. Give harm a rule of its own, on an endpoint with no margin"
        )
    if rule.effect_scale == "expected-rates" and not (
        endpoint.gives("shares") and endpoint.expected and not endpoint.null.has_margin
    ):
        raise InvalidInput("effect_scale", "needs a binary endpoint with `expected` rates and no margin")
    plan_boundaries(sequential_design(plan, name).design)


def _check_with_clusters(rule: BoundariesRule) -> None:
    if rule.information not in (None, "statistical"):
        raise InvalidInput(
            "information",
            f"must be statistical where clusters are randomised, since a cluster's further {rule.information} tell "
            "less than its first. Remove it",
        )
    if rule.effect_scale != "observed":
        raise InvalidInput("effect_scale", "takes subjects to be independent, and here clusters are randomised")


def held_review_problems(plan: PlanOutline) -> Iterator[Problem]:
    judged = {name: rule for name, rule in plan.rules_of(BoundariesRule).items() if not rule.only_if_stopping}
    for name in judged:
        last = 0.0
        for index, review in enumerate(plan.reviews):
            rules = [each for each, rule in judged.items() if not rule.looks or review.name in rule.looks]
            if review.held is None or name not in rules:
                continue
            path, given = ("reviews", index, "held"), review.held.information
            if set(given) != set(rules) if isinstance(given, dict) else len(rules) > 1:
                yield Problem(path, f"Give `information` for each boundaries rule, by name: {', '.join(rules)}.")
                return
            if not last < (last := review.held.information_of(name) or 0) < sequential_design(plan, name).maximum:
                yield Problem(path, "The information must grow from review to review, and stay below the maximum.")


def untested_harm(plan: PlanOutline, tests: Collection[Test]) -> str | None:
    """Why a review that asks for harm alone would get no answer."""
    rules = plan.rules_of(BoundariesRule).values()
    if (
        "harm" in tests
        and "efficacy" not in tests
        and any(r.sides == 2 for r in rules)
        and not any(r.harm for r in rules)
    ):
        return (
            "A two-sided rule tests its lower bound together with its upper one. Test efficacy too, or make the rule "
            "one-sided with a `harm` bound."
        )
    return None
