"""Subjects split by arm. The open analysis has no key, so it passes POOLED, and gets totals alone."""

import re
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Generic, TypeVar

import numpy as np
import pandas as pd

from app.record import Record

T = TypeVar("T")

Arms = Mapping[str, pd.Series]
POOLED: Arms = MappingProxyType({})


class ByArm(Record, Generic[T]):
    arms: dict[str, T]
    total: T


def by_arm(measure: Callable[[pd.Series], T], members: pd.Series, arms: Arms) -> ByArm[T]:
    return ByArm(arms={name: measure(members & flags) for name, flags in arms.items()}, total=measure(members))


def count(members: pd.Series, arms: Arms) -> ByArm[int]:
    chosen = members.to_numpy()
    sizes = {name: int((chosen & _like(members, flags)).sum()) for name, flags in arms.items()}
    return ByArm(arms=sizes, total=int(chosen.sum()))


def _like(members: pd.Series, flags: pd.Series) -> np.ndarray:
    return (flags if flags.index.equals(members.index) else flags.reindex(members.index, fill_value=False)).to_numpy()


def count_at(positions: np.ndarray, arms: Arms) -> ByArm[int]:
    """Count rows by arm, given each one's position among the subjects."""
    sizes = {name: int(flags.to_numpy()[positions].sum()) for name, flags in arms.items()}
    return ByArm(arms=sizes, total=len(positions))


def natural(text: str) -> list[tuple[int, str]]:
    """Return a sort key that puts site 9 before site 10."""
    parts = re.split(r"([0-9]+)", text)
    return [*((len(part), part) if index % 2 else (0, part.casefold()) for index, part in enumerate(parts)), (-1, text)]


Groups = dict[str, pd.Series]


def memberships(groups: Groups, members: pd.Index) -> pd.Series:
    """Count in how many of the groups each subject is."""
    return pd.DataFrame(groups, index=members).sum(axis="columns")
