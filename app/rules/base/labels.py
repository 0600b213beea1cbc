"""How reports and the ledger name what a rule compares."""

from collections.abc import Collection

from app.document.numbers import listed
from app.endpoints.base.fields import Endpoint
from app.rules.base.fields import ComparisonRule
from app.rules.base.outline import PlanOutline


def label_of(plan: PlanOutline, endpoint: Endpoint, treatment: str) -> str:
    """Name a comparison by its endpoint, and by its arm if the trial has several."""
    return f"{endpoint.label} ({treatment})" if len(plan.treatments) > 1 else endpoint.label


def told_apart(label: str, test: str) -> str:
    return f"{label} [{test}]"


def subject_of(plan: PlanOutline, rule: ComparisonRule) -> str:
    """Name what a rule compares. Where another rule would get the same words, its own name tells them apart."""

    def label(each: ComparisonRule) -> str:
        return label_of(plan, plan.endpoints[each.endpoint], plan.treatment_of(each).name)

    def likeness(each: ComparisonRule) -> tuple[str, bool]:
        # A rule that is judged only on stopping never shares a review with the others.
        return label(each), each.waits_for_a_stop

    alike = {name: each for name, each in plan.rules_of(ComparisonRule).items() if likeness(each) == likeness(rule)}
    name = next((name for name, each in alike.items() if each is rule), None)
    return told_apart(label(rule), name) if name and len(alike) > 1 else label(rule)


def among_whom(plan: PlanOutline, arms: Collection[str]) -> str:
    """Name the arms that are counted, to follow a count. It is empty for a trial that has only one."""
    if len(plan.arms) < 2:
        return ""
    return f" on {listed(arms)}" if arms else " in all arms together"


def pooled_population(plan: PlanOutline, endpoint: str, subjects: int) -> str:
    return f"{plan.population(plan.endpoints[endpoint].population).label}; {subjects:,} analysed"
