"""What can be wrong with a boundaries rule."""

from collections.abc import Collection, Iterator
from itertools import pairwise
from math import inf

from app.language.problems import Path, Problem, unknown
from app.language.reviews import Test
from app.rules.base.bounds import Bound
from app.rules.base.outline import PlanOutline
from app.rules.boundaries.design.sequential import sequential_design
from app.rules.boundaries.fields import BoundariesRule
from app.stats.estimable import InvalidInput
from app.stats.sequential.boundaries import plan_boundaries
from app.stats.sequential.design import Design

_GIVEN = {
    "efficacy": ("stated", "final-only", "triangular", "haybittle-peto"),
    "futility": ("stated", "triangular", "conditional-power", "predictive-power"),
    "harm": ("stated",),
}
_FURTHEST = 1000


def look_problems(plan: PlanOutline, path: Path, rule: BoundariesRule) -> Iterator[Problem]:
    """Yield how the rule's own `looks` do not fit the plan's reviews."""
    names = [review.name for review in plan.reviews]
    missing = [problem for look in rule.looks for problem in unknown((*path, look), look, names, "review")]
    yield from missing or _against_reviews(plan, path, rule)


def sizing_problems(plan: PlanOutline, path: Path, name: str | None) -> Iterator[Problem]:
    """Yield why a rule that chooses a size cannot rest on the boundaries rule that it names."""
    rules = plan.rules_of(BoundariesRule)
    yield from unknown(path, name, rules, "boundaries rule")
    if name in rules and rules[name].efficacy is None:
        yield Problem(path, f"`{name}` has no `efficacy`, so there is no power to size for. Name another rule.")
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
    for review in interims:
        if not any(test in rule.bounds for test in review.tests):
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
    if not (rule.spends_alpha or (rule.efficacy and rule.efficacy.method == "final-only")):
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
    if rule.harm is not None and rule.sides == 2:
        raise InvalidInput(
            "harm",
            "is the mirror of the efficacy bound in a two-sided rule. For another, make the rule one-sided, with half "
            "the `alpha`",
        )
    if rule.harm is not None and endpoint.null.has_margin:
        raise InvalidInput(
            "harm", "would test against the margin. Give harm a rule of its own, on an endpoint with no margin"
        )
    if rule.effect_scale == "expected-rates" and not (
        endpoint.gives("shares") and endpoint.expected and not endpoint.null.has_margin
    ):
        raise InvalidInput("effect_scale", "needs a binary endpoint with `expected` rates and no margin")
    change = plan.arm_changes.get(plan.treatment_of(rule).name)
    if change and not change.dropped and not rule.looks:
        raise InvalidInput("looks", "is needed, since the reviews' sizes say nothing of an arm that joins or closes")
    _check_given_methods(rule)
    design = sequential_design(plan, name).design
    _check_stated_values(rule, design)
    plan_boundaries(design)


def _check_given_methods(rule: BoundariesRule) -> None:
    """Refuse a method on a kind of bound for which it has no meaning."""
    for kind, bound in rule.bounds.items():
        if bound.is_given and bound.method not in _GIVEN[kind]:
            raise InvalidInput(f"{kind}.method", f"cannot be {bound.method} for {kind}")
        if bound.final and kind != "efficacy":
            raise InvalidInput(f"{kind}.final", "is for the efficacy bound. Remove it")
        if bound.scale == "effect" and rule.effect_scale != "observed":
            raise InvalidInput("effect_scale", "must be `observed` where a bound is stated as an effect")
    if rule.futility and (rule.futility.method == "triangular") != (_method(rule.efficacy) == "triangular"):
        raise InvalidInput("futility", "is part of a triangular test, which brings its own lower line. Remove it")
    if rule.efficacy is None and rule.futility and (rule.futility.method != "stated" or rule.futility.binding):
        raise InvalidInput(
            "futility",
            "must be `stated`, and not binding, where no test of efficacy follows. Or add "
            "`efficacy: {method: final-only}`",
        )
    if rule.efficacy is None and (rule.sides == 2 or rule.only_if_stopping):
        raise InvalidInput("efficacy", "is needed for a two-sided rule, and for one that is judged `only_if_stopping`")
    if rule.sides == 2 and rule.futility and rule.futility.binding and rule.futility.method != "triangular":
        raise InvalidInput("futility.binding", "a two-sided design takes only non-binding futility")


def _method(bound: Bound | None) -> str | None:
    return bound.method if bound else None


def _check_stated_values(rule: BoundariesRule, design: Design) -> None:
    """Refuse stated bounds that lie on the wrong side, which is what a mistaken sign or scale looks like."""
    for stated in (look.tests.stated for look in design.schedule):
        if stated.efficacy is not None and stated.efficacy <= 0:
            raise InvalidInput("efficacy", "lies on the side of harm. Positive z favours treatment; check the values")
        if stated.harm is not None and stated.harm >= 0:
            raise InvalidInput("harm", "lies on the side of benefit. Negative z is harm; check the values")
        if any(abs(each or 0) > _FURTHEST for each in vars(stated).values()):
            raise InvalidInput("endpoint", f"puts a bound beyond a z of {_FURTHEST}. Check the values' unit")
        is_z = _method(rule.futility) == "stated" and stated.futility is not None
        if is_z and (stated.futility or 0) > (stated.efficacy or inf):
            raise InvalidInput("futility", "lies above the efficacy bound of its look")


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
