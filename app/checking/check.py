"""The check of a plan before the trial relies on it. Each kind of rule takes part through its `characteristics`."""

from typing import get_args

from app.checking.comparing import compare
from app.checking.family_bounds import family_tables
from app.checking.familywise_report import familywise_tables, unshared_alpha
from app.checking.figures import PlanFigures
from app.checking.results import PlanCheck
from app.checking.scenarios import not_followed, scenario_problems
from app.checking.sharing import dropped_rules
from app.checking.sizes import unfitting_target
from app.checking.statements import read_statements
from app.language.problems import InvalidPlan, Problem
from app.plans.plan import Plan
from app.rules.base.characteristics.results import Topic
from app.rules.base.fields import ComparisonRule

_FINDINGS_ORDER = ("disagreement", "type-one-error", "other-model", "not-computed")


def check_problems(plan: Plan) -> list[Problem]:
    """Return what is wrong with the `check` section itself. It computes no characteristics, and so is quick."""
    figures = PlanFigures(plan)
    stated, unread = read_statements(plan, figures.kinds)
    problems = list(scenario_problems(plan, figures.characteristics))
    # A comparison's figures are looked up among its scenarios, which cannot be put together while one is wrong.
    if not (problems and plan.compares_arms):
        problems += [Problem(each.path, fault) for each in stated if (fault := figures.fault(each))]
    return list(dict.fromkeys([*unread, *problems]))


def check_plan(plan: Plan) -> PlanCheck:
    """Compute a plan's characteristics, and compare them with the figures that its document states.

    The same plan always gives the same result. Raises InvalidPlan if `check_problems` finds any.
    """
    if problems := check_problems(plan):
        raise InvalidPlan("The plan", problems)
    figures = PlanFigures(plan)
    characteristics, familywise = figures.characteristics, figures.familywise
    # Within each topic, the rules that compare arms come before those that only bear on them.
    dropped = set(dropped_rules(plan))
    tested = [each for name, each in characteristics.rules.items() if not {name, each.rule.sized_from} & dropped]
    rules = sorted(tested, key=lambda each: not isinstance(each.rule, ComparisonRule))
    tables = [
        *family_tables(characteristics),
        *(table for rule in rules for table in rule.tables()),
        *familywise_tables(familywise),
    ]
    compared, disagreements = compare(plan, read_statements(plan, figures.kinds)[0], figures)
    findings = [
        *unfitting_target(plan),
        *disagreements,
        *unshared_alpha(familywise),
        *(finding for rule in rules for finding in rule.findings()),
        *not_followed(characteristics),
    ]
    return PlanCheck(
        title=plan.title,
        findings=sorted(findings, key=lambda finding: _FINDINGS_ORDER.index(finding.kind)),
        tables=sorted(tables, key=lambda table: get_args(Topic).index(table.topic)),
        stated=compared,
    )
