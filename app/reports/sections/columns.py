"""Columns and cells for a table by arm. With no arms, the same code gives the pooled table."""

from collections.abc import Callable
from typing import TypeVar

from app.analysis.groups import ByArm
from app.reports.document import Column
from app.reports.numbers import share

T = TypeVar("T")


def in_order(values: ByArm[T]) -> list[T]:
    return [*values.arms.values(), values.total]


def arm_columns(values: ByArm[T], note: Callable[[T], str] = lambda _: "") -> list[Column]:
    names = [*values.arms, "Total" if values.arms else "All subjects"]
    return [Column(name=name, note=note(value)) for name, value in zip(names, in_order(values), strict=True)]


def sized_columns(sizes: ByArm[int]) -> list[Column]:
    return arm_columns(sizes, lambda n: f"N = {n:,}")


def cells(values: ByArm[T], write: Callable[[T], str]) -> list[str]:
    return [write(value) for value in in_order(values)]


def shares(counts: ByArm[int], sizes: ByArm[int]) -> list[str]:
    return [share(count, size) for count, size in zip(in_order(counts), in_order(sizes), strict=True)]
