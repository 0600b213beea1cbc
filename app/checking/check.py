"""The check of a plan before the trial relies on it. `app.checking.results` says how a kind of trial plugs in."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from app.checking import diagnostic
from app.checking.claims import read_claims
from app.checking.comparing import compare
from app.checking.randomised import examining, figures, problems
from app.checking.results import Claim, Examination, FigureKind, PlanCheck
from app.language.problems import InvalidPlan, Problem
from app.plans.plan import Plan


@dataclass(frozen=True)
class _Kind:
    figures: Mapping[str, FigureKind]
    problems: Callable[[Plan, Sequence[Claim]], Iterable[Problem]]
    examine: Callable[[Plan], Examination]


def check_problems(plan: Plan) -> list[Problem]:
    """What is wrong with the `check` section itself. It computes no characteristics, and so is quick."""
    kind = _kind_of(plan)
    claims, unread = read_claims(plan, kind.figures)
    return list(dict.fromkeys([*unread, *kind.problems(plan, claims)]))


def check_plan(plan: Plan) -> PlanCheck:
    """The same plan always gives the same result. Raises InvalidPlan if `check_problems` finds any."""
    if found := check_problems(plan):
        raise InvalidPlan("The plan", found)
    kind = _kind_of(plan)
    examination = kind.examine(plan)
    stated, disagreements = compare(plan, read_claims(plan, kind.figures)[0], kind.figures, examination)
    order = ("disagreement", "type-one-error", "other-model", "not-computed")
    findings = sorted([*disagreements, *examination.findings], key=lambda finding: order.index(finding.kind))
    return PlanCheck(title=plan.title, findings=findings, tables=list(examination.tables), stated=stated)


def _kind_of(plan: Plan) -> _Kind:
    if plan.diagnostic:
        return _Kind(diagnostic.FIGURES, diagnostic.problems, diagnostic.examine)
    return _Kind(figures.FIGURES, problems.problems, examining.examine)
