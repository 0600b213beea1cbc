"""The order of a report's sections and of its arms, so that every display and cross-reference agrees."""

from collections.abc import Sequence
from typing import Literal, TypeVar, get_args

from app.language.tables import Arm

T = TypeVar("T")

SectionTitle = Literal["Summary", "Monitoring", "Subjects", "Endpoints", "Safety", "Checks and methods"]


def section_number(title: SectionTitle) -> int:
    return get_args(SectionTitle).index(title) + 1


def in_plan_order(arms: Sequence[Arm], arm: str, treated: T, control: T) -> tuple[T, T]:
    """Put what belongs to one treatment arm, and to control, in the order in which the plan lists the two."""
    first = next(each for each in arms if each.control or each.name == arm)
    return (control, treated) if first.control else (treated, control)
