"""What the report says of one supporting analysis."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal

from app.document.blocks import Block
from app.plans.plan import Plan
from app.rules.base.labels import label_of

Finding = Literal["holds", "in doubt", "not judged"]


@dataclass(frozen=True)
class Answer:
    """Whether a main result stands up to this analysis."""

    endpoint: str
    finding: Finding
    text: str


@dataclass(frozen=True)
class AnalysisSection:
    title: str
    """For an analysis that the plan gives none."""
    blocks: Callable[[], Iterable[Block]]
    """Called only for the section that shows them, since figures take time."""
    answers: list[Answer] = field(default_factory=list)


def listed(items: Iterable[str], joiner: str = "and") -> str:
    *most, last = items
    return f"{', '.join(most)} {joiner} {last}" if most else last


def subject_of(plan: Plan, endpoint: str, arm: str) -> str:
    return label_of(plan, plan.all_endpoints[endpoint], arm)
