"""What is wrong with a plan's scenarios, and which of them could not be run."""

from collections.abc import Iterator

from app.language.problems import Path, Problem, choices
from app.plans.feasibility import infeasibilities
from app.plans.plan import Plan
from app.rules.base.characteristics.comparison import ComparisonCharacteristics
from app.rules.base.characteristics.fields import Scenario
from app.rules.base.characteristics.results import CheckFinding
from app.rules.base.characteristics.rule import PlanCharacteristics
from app.rules.base.characteristics.scenarios import with_interims
from app.rules.open import kinds_running_scenarios
from app.stats.estimable import NotEstimable

# Scenarios share their costly boundaries only if their reviews fall alike.
_MOST_SCHEDULES = 3


def scenario_problems(plan: Plan, characteristics: PlanCharacteristics) -> Iterator[Problem]:
    for name, scenario in plan.check.scenarios.items():
        yield from _problems(plan, characteristics, scenario, ("check", "scenarios", name))
    schedules = {scenario.interims for scenario in plan.check.scenarios.values()} - {None}
    if plan.compares_arms and len(schedules) > _MOST_SCHEDULES:
        yield Problem(("check", "scenarios"), f"Use at most {_MOST_SCHEDULES} different lists of `interims`.")


def not_followed(characteristics: PlanCharacteristics) -> Iterator[CheckFinding]:
    """Yield a finding if any scenario's trials could not be followed, or a rule has no scenario."""
    rules = [rule for rule in characteristics.rules.values() if isinstance(rule, ComparisonCharacteristics)]
    reasons: dict[str, list[str]] = {}
    for rule in rules:
        for scenario in rule.scenarios:
            if isinstance(trials := rule.follow(scenario), NotEstimable):
                reasons.setdefault(trials.reason, []).append(f"“{scenario.name}”")
    sentences = [f"{', '.join(names)}: {reason}." for reason, names in reasons.items()]
    sentences += [
        f"The rule “{rule.name}” has no scenario. "
        "Give its endpoint `expected` rates, or list `scenarios` under `check`."
        for rule in rules
        if rule.runs_scenarios and not rule.scenarios
    ]
    if sentences:
        yield CheckFinding(
            kind="not-computed", headline="Some characteristics could not be computed", sentences=sentences
        )


def _problems(plan: Plan, characteristics: PlanCharacteristics, scenario: Scenario, path: Path) -> Iterator[Problem]:
    rule, named = characteristics.rule_for(scenario), scenario.rule
    if rule is None and named is None:
        yield Problem(path, f"A scenario needs a rule that can declare success: {kinds_running_scenarios()}.")
    elif rule is None:
        others = [name for name, each in characteristics.rules.items() if each.runs_scenarios]
        yield Problem(
            (*path, "rule"), f"No rule `{named}` can declare success by itself. {choices(str(named), others)}"
        )
    else:
        problems, at_interims = list(rule.scenario_problems(scenario, path)), (*path, "interims")
        yield from problems
        can_move = scenario.interims is not None and all(problem.path != at_interims for problem in problems)
        if can_move and (reasons := infeasibilities(with_interims(plan, scenario.interims))):
            yield Problem(at_interims, rule.infeasible_interims(reasons[0]))
