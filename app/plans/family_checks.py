"""Whether a plan's families name rules that can share alpha, and share it in a way that adds up."""

from collections.abc import Iterator, Mapping, Sequence

from app.language.families import Family
from app.language.problems import Path, Problem, unknown
from app.plans.analyses.comparing import OrderAnalysis
from app.plans.plan import Plan
from app.rules.base.design import RuleDesign
from app.rules.base.fields import Rule
from app.rules.open import designs_of
from app.stats.sequential.graph import are_shares
from app.stats.sequential.multi_arm import MOST_TREATMENTS


def family_problems(plan: Plan) -> Iterator[Problem]:
    rules, homes = {each.name: each for each in designs_of(plan) if each.rule.can_share_alpha}, dict[str, str]()
    for name, family in plan.families.items():
        path: Path = ("families", name)
        for index, member in enumerate(family.members):
            place = _place_of(path, family, index)
            yield from unknown(place, member, rules, "boundaries rule")
            if member in homes:
                yield Problem(place, f"`{member}` is already in the family `{homes[member]}`. List each rule once.")
            elif member in rules:
                yield from rules[member].member_problems(name)
            homes.setdefault(member, name)
        if family.shared_control and all(member in rules for member in family.members):
            yield from _shared_control(plan, (*path, "shared_control"), [rules[each] for each in family.members])
        yield from list(_shares(path, family)) or _unreached(path, family)
    yield from _testing_orders(plan, homes)


def _shared_control(plan: Plan, path: Path, members: Sequence[RuleDesign[Rule]]) -> Iterator[Problem]:
    """Yield what would keep the members' statistics from having the one correlation that their bound allows for."""
    arms = {arm.name: arm for arm in plan.treatments}
    named = [each.rule.model_dump()["treatment"] for each in members]
    designs = {
        each.rule.model_dump_json(include={"endpoint", "efficacy", "information", "spending_time"}) for each in members
    }
    if not 2 <= len(named) <= MOST_TREATMENTS or len(set(named) & set(arms)) < len(named):
        yield Problem(path, f"List 2 to {MOST_TREATMENTS} rules, each with a `treatment` arm of its own.")
    elif len(designs) > 1 or len({arms[name].allocation for name in named}) > 1:
        yield Problem(path, "These rules need one endpoint, one `efficacy` and one allocation. Otherwise use `holm`.")
    elif any((change := plan.arm_changes.get(name)) and not change.dropped for name in named):
        yield Problem(path, "An arm that joins or closes shares only some of the controls. Use `weights` or `holm`.")


def _place_of(path: Path, family: Family, index: int) -> Path:
    is_list = isinstance(getattr(family, family.form), tuple)
    return (*path, family.form, index if is_list else family.members[index])


def _shares(path: Path, family: Family) -> Iterator[Problem]:
    weights = getattr(family, family.form)
    if isinstance(weights, dict):
        yield from _sum((*path, family.form), weights)
    for source, row in family.transitions.items():
        place = (*path, "transitions", source)
        yield from _sum(place, row)
        for name, at in [(source, place), *((target, (*place, target)) for target in row)]:
            if name not in family.members:
                yield Problem(at, f"`{name}` is not under `weights`. Correct the name, or list it there with 0.")
        if source in row:
            yield Problem((*place, source), "A rule cannot pass alpha to itself. Remove this transition.")


def _sum(path: Path, shares: Mapping[str, float]) -> Iterator[Problem]:
    if not are_shares(shares.values()):
        yield Problem(path, f"These shares add up to {sum(shares.values()):.10g}. Lower them to a total of at most 1.")


def _unreached(path: Path, family: Family) -> Iterator[Problem]:
    if len(set(family.members)) < len(family.members):
        return
    graph = family.graph()
    remedy = "Give it a weight above 0"
    if family.weights is not None:
        remedy += ", or a transition from a rule that can get some"
    for index, member in enumerate(family.members):
        if graph.most(member) == 0:
            yield Problem(_place_of(path, family, index), f"`{member}` can never get any alpha. {remedy}.")


def _testing_orders(plan: Plan, homes: Mapping[str, str]) -> Iterator[Problem]:
    for index, analysis in enumerate(plan.analyses):
        steps = analysis.steps if isinstance(analysis, OrderAnalysis) else ()
        for number, step in enumerate(steps):
            if step.rule is not None and step.rule in homes:
                yield Problem(
                    ("analyses", index, "steps", number),
                    f"`{step.rule}` gets its alpha from the family `{homes[step.rule]}`, so it cannot be in a testing "
                    "order too. Give the other steps rules of their own, and add them to the family.",
                )
