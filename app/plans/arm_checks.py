"""Whether a plan's arms, their changes and their factors fit together."""

from collections.abc import Iterator
from math import isclose

from app.language.problems import Problem, unknown
from app.plans.plan import Plan


def arm_problems(plan: Plan) -> Iterator[Problem]:
    controls, rules = sum(arm.control for arm in plan.arms), plan.rules.values()
    needs_none = len(plan.arms) == 1 or any(rule.needs_no_control for rule in rules)
    if not plan.arms:
        yield Problem(("arms",), "List the `arms`, or add a `diagnostic` section.")
    elif controls > 1 or (not controls and not needs_none):
        yield Problem(("arms",), "Mark exactly one arm with `control: true`.")
    elif len(plan.arms) == 1:
        yield from _one_arm(plan)
    if len({name.casefold() for name in _names(plan)}) < len(_names(plan)):
        yield Problem(("arms",), "Two arms have the same name.")
    for index, arm in enumerate(plan.arms):
        if None in arm.codes:
            yield Problem(("arms", index, "code"), "A blank cannot stand for an arm.")
    yield from _changes(plan)
    yield from _factors(plan)


def _names(plan: Plan) -> list[str]:
    return [*(arm.name for arm in plan.arms), *plan.factors, *(each.control for each in plan.factors.values())]


def _one_arm(plan: Plan) -> Iterator[Problem]:
    if plan.arms[0].control:
        yield Problem(("arms",), "List at least two `arms`, or remove `control` from a trial that has only one.")
    if set(plan.open) - {"pooled-safety"}:
        yield Problem(
            ("open",), "With one arm, the pooled outcome is the trial's result. Only `pooled-safety` can be open."
        )


def _changes(plan: Plan) -> Iterator[Problem]:
    for name in plan.arm_changes:
        yield from unknown(("arm_changes", name), name, [arm.name for arm in plan.treatments], "treatment arm")
    if plan.arm_changes and not plan.subjects.enrolled:
        yield Problem(("arm_changes",), "Concurrent controls are known by their dates: add `subjects.enrolled`.")
    if plan.size_of_changing_arms >= plan.reviews[-1].size:
        yield Problem(("arm_changes",), "These sizes leave nothing of the final analysis's size for the other arms.")


def _factors(plan: Plan) -> Iterator[Problem]:
    for name, factor in plan.factors.items():
        for field in ("given", "against"):
            for arm in getattr(factor, field):
                yield from unknown(("factors", name, field), arm, [each.name for each in plan.arms], "arm")
        shares = {arm.name: arm.allocation for arm in plan.arms}
        ratios = [
            shares.get(one, 1) / shares.get(other, 1) for one, other in zip(factor.given, factor.against, strict=True)
        ]
        if not all(isclose(ratio, ratios[0]) for ratio in ratios):
            yield Problem(
                ("factors", name),
                "Each pair of arms needs the same allocation ratio, or the other treatments would bias this one.",
            )
    if plan.factors and plan.arm_changes:
        yield Problem(("factors",), "A factor pools whole arms, so it cannot be used with `arm_changes`.")
    if plan.factors and any(each.gives("supplied") for each in plan.endpoints.values()):
        yield Problem(("factors",), "A supplied estimate is of one arm against control, so it cannot serve a factor.")
