"""What the report says of one supporting analysis."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal

from app.document.blocks import Block

Robustness = Literal["holds", "in doubt", "not judged"]


@dataclass(frozen=True)
class RobustnessAnswer:
    """Whether a main result stands up to this analysis."""

    endpoint: str
    finding: Robustness
    text: str


@dataclass(frozen=True)
class AnalysisSection:
    title: str
    """For an analysis that the plan gives none."""
    blocks: Callable[[], Iterable[Block]]
    """Called only for the section that shows them, since figures take time."""
    answers: list[RobustnessAnswer] = field(default_factory=list)
