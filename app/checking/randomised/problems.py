"""What is wrong with the `check` section of a randomised trial's plan."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from app.checking.randomised.approximation import Approximation
from app.checking.randomised.figures import BOUND_FIGURES, FAMILYWISE, SCENARIO_FIGURES, rule_of, rules_for
from app.checking.randomised.scenarios import (
    NO_BENEFIT,
    Truth,
    deciding_rules,
    rule_name,
    truth_of,
    truths,
    with_interims,
)
from app.checking.results import Claim
from app.endpoints.base.fields import Endpoint
from app.endpoints.binary.fields import BinaryEndpoint
from app.endpoints.continuous.fields import ContinuousEndpoint
from app.language.problems import Path, Problem, choices
from app.plans.checks import Scenario
from app.plans.feasibility import infeasibilities
from app.plans.plan import Plan
from app.rules.boundaries.design.sequential import sequential_design
from app.rules.boundaries.fields import BoundariesRule
from app.rules.pooled_rate.design import pooled_limits
from app.rules.pooled_rate.fields import PooledRateRule
from app.stats.estimable import InvalidInput
from app.stats.sequential.boundaries import plan_boundaries

# Scenarios share their costly boundaries only if their reviews fall alike.
_MOST_SCHEDULES = 3


def problems(plan: Plan, claims: Sequence[Claim]) -> list[Problem]:
    scenarios = plan.check.scenarios.items()
    found = [problem for name, each in scenarios for problem in _scenario(plan, each, ("check", "scenarios", name))]
    if len({each.interims for _, each in scenarios} - {None}) > _MOST_SCHEDULES:
        found.append(Problem(("check", "scenarios"), f"Use at most {_MOST_SCHEDULES} different lists of `interims`."))
    if found:
        return found
    known = truths(plan)
    return [Problem(claim.path, fault) for claim in claims if (fault := _claim_fault(plan, claim, known))]


def _scenario(plan: Plan, scenario: Scenario, path: Path) -> Iterator[Problem]:
    rules, name = deciding_rules(plan), rule_name(plan, scenario)
    if name is None:
        yield Problem(path, "A scenario needs a rule that can declare success: `boundaries` or `bayesian`.")
        return
    if name not in rules:
        yield Problem((*path, "rule"), f"No rule `{name}` can declare success by itself. {choices(name, rules)}")
        return
    endpoint = plan.endpoints[rules[name].endpoint]
    needed, optional = _fields_for(endpoint)
    if scenario.given - optional - {"rule", "interims"} != set(needed):
        fields = " and ".join(f"`{field}`" for field in needed)
        yield Problem(path, f"The endpoint `{rules[name].endpoint}` is {endpoint.type}, so give just {fields}.")
    if scenario.interims is not None and (
        fault := _timing_fault(plan, name) or _interims_fault(plan, scenario.interims)
    ):
        yield Problem((*path, "interims"), fault)


def _fields_for(endpoint: Endpoint) -> tuple[list[str], set[str]]:
    if isinstance(endpoint, BinaryEndpoint):
        return ["treatment", "control"], set()
    if isinstance(endpoint, ContinuousEndpoint):
        return (["difference"], {"sd"}) if endpoint.expected else (["difference", "sd"], set())
    return ["hazard_ratio"], set()


def _timing_fault(plan: Plan, name: str) -> str | None:
    """Say why other sizes of the reviews cannot stand for this rule's looks falling otherwise than planned."""
    rule = plan.rules[name]
    if isinstance(rule, BoundariesRule) and (rule.looks or rule.spending_time in ("planned", "lesser")):
        return (
            f"The rule `{name}` has its own `looks`, or spends by its planned fractions, so it cannot be run at other "
            "sizes. Remove `interims`. A stated bound can still give its own `information`."
        )
    return None


def _interims_fault(plan: Plan, interims: tuple[int, ...]) -> str | None:
    if len(interims) != len(plan.reviews) - 1:
        return f"Give {len(plan.reviews) - 1} sizes: one for each interim review."
    if any(later <= earlier for earlier, later in pairwise([*interims, plan.reviews[-1].size])):
        return "The sizes must grow, and stay below that of the final analysis."
    broken = infeasibilities(with_interims(plan, interims))
    return f"The rules cannot be carried out at these sizes: {broken[0]}" if broken else None


def _claim_fault(plan: Plan, claim: Claim, known: dict[tuple[str, str], Truth]) -> str | None:
    if claim.figure in SCENARIO_FIGURES:
        return _scenario_fault(claim, known)
    if claim.figure == FAMILYWISE:
        return None if deciding_rules(plan) else "No rule of this plan can declare success."
    rules = rules_for(plan, claim.figure)
    if not rules or rule_of(plan, claim) not in rules:
        named = f"The rule `{claim.about.rule}` has no" if claim.about.rule else "No rule of this plan has the"
        return f"{named} figure `{claim.figure}`. {choices(claim.about.rule or '', rules) if rules else ''}".strip()
    name = rule_of(plan, claim)
    if claim.figure in BOUND_FIGURES:
        return _bound_fault(plan, claim, name)
    if claim.figure == "trigger":
        limits = pooled_limits(plan, plan.rules_of(PooledRateRule)[name])
        return _scenario_fault(claim, known) if claim.review in limits else f"The rule `{name}` skips this review."
    return _size_fault(plan, claim, name)


def _scenario_fault(claim: Claim, known: dict[tuple[str, str], Truth]) -> str | None:
    truth, name = truth_of(known, claim), claim.about.scenario or NO_BENEFIT
    if truth is None and any(each.name == name for each in known.values()):
        return f"The scenario `{name}` does not run the rule `{claim.about.rule}`. Name the rule in the scenario."
    if truth is None:
        return f"There is no scenario `{name}`. {choices(name, dict.fromkeys(each.name for each in known.values()))}"
    if claim.figure == "type-one-error" and not truth.is_null:
        return f"The treatment has a benefit in the scenario `{name}`, so its chance of success is `power`."
    if claim.review and not claim.figure.startswith(("stop-", "trigger")):
        return f"The figure `{claim.figure}` is of the whole trial. Remove `review`."
    return None


def _bound_fault(plan: Plan, claim: Claim, name: str) -> str | None:
    sequential, rule = sequential_design(plan, name), plan.rules_of(BoundariesRule)[name]
    if claim.review not in sequential.numbers:
        others = [other for other in rules_for(plan, claim.figure) if other != name]
        remedy = f" If it is a bound of `{others[0]}`, add `rule`." if others else ""
        return f"This review is not one of the looks of the rule `{name}`.{remedy}"
    if (claim.about.bound == "futility" and not rule.futility) or (
        claim.about.bound == "harm" and not rule.harm and rule.sides == 1
    ):
        return f"The rule `{name}` has no {claim.about.bound} bound."
    return _information_fault(plan, name, claim.about.information, interims=len(sequential.numbers) - 1)


def _information_fault(plan: Plan, name: str, fractions: tuple[float, ...] | None, *, interims: int) -> str | None:
    if fractions is None:
        return None
    if len(fractions) != interims:
        return f"Give {interims} fractions in `information`: one for each interim look of the rule `{name}`."
    try:
        plan_boundaries(Approximation(plan, name, fractions).sequential.design)
    except InvalidInput as error:
        return f"At these fractions, `{error.field}` {error.problem}."
    return None


def _size_fault(plan: Plan, claim: Claim, name: str) -> str | None:
    endpoint = plan.endpoints[getattr(plan.rules[name], "endpoint", "")]
    if isinstance(endpoint, BinaryEndpoint) and (claim.about.pooled or 0) > 1:
        return "A pooled rate is a fraction or a percentage: write 0.9 or 90%."
    if claim.review == len(plan.reviews) and claim.about.pooled:
        return "A size is re-estimated at an interim review, not at the final analysis."
    return None
