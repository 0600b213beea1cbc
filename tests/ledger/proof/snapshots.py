"""The data of a drawn trial at one cut-off. It can say for itself what z each hypothesis has."""

from dataclasses import dataclass
from math import sqrt

import numpy as np
import pandas as pd
from scipy import stats

from app.intake.arrangement import Upload

SCORES = ("y", "w", "v")
RENAMED, OTHER = "_renamed", "_other"
"""A column with the first ending holds the same values as its original, and one with the second holds others."""

_Z_VALUES = (1.2, 1.5, 0.8, 1.9, 2.1, 2.3, 2.6, 3.2, 4.5, 1.0, 1.4, 0.2, -0.8, -2.0, -3.4)


def _file(name, table):
    return Upload(name, pd.DataFrame(table).to_csv(index=False).encode())


def _ids(size):
    return [f"S{number:04d}" for number in range(size)]


@dataclass(frozen=True)
class Scores:
    """Subjects who go to the arms in turn, and whose t tests give exactly the z values drawn."""

    size: int
    arms: tuple[str, ...]
    z_values: dict[tuple[str, str], float]
    sd: float = 1.0

    @classmethod
    def drawn(cls, random, size, arms, *, is_promising):
        """A promising result is one that is likely to lead to a larger size."""
        columns = [*SCORES, *(name + OTHER for name in SCORES), "b"]
        z_values = {(column, arm): random.choice(_Z_VALUES) for column in columns for arm in arms}
        if is_promising:
            z_values["y", arms[0]] = random.choice([1.2, 1.5, 1.7])
        return cls(size, tuple(arms), z_values, random.choice([1.0, 1.0, 1.25]))

    def z(self, hypothesis, part=""):
        return hypothesis.sign * self.z_values[hypothesis.column.removesuffix(RENAMED), hypothesis.arm]

    def information(self, hypothesis, part=""):
        return 2 * self._each

    def fingerprint(self, hypothesis, part=""):
        """Two snapshots hold the same data on a hypothesis if this is the same."""
        if hypothesis.column == "b":
            return self._each, int(self._outcomes("b", self.z(hypothesis)).sum())
        return self._each, self.sd, self.z(hypothesis)

    def events_on(self, arm):
        return int(self._outcomes("b", self.z_values["b", arm]).sum()), self._each

    def files(self):
        """Give the blinded tables, and then the key."""
        table = {"id": _ids(self._each * (len(self.arms) + 1))}
        for column in dict.fromkeys(column for column, _ in self.z_values):
            by_arm = [self._outcomes(column, z) for z in (0, *(self.z_values[column, arm] for arm in self.arms))]
            table[column] = np.column_stack(by_arm).ravel()
        table |= {name + RENAMED: table[name] for name in SCORES if (name, self.arms[0]) in self.z_values}
        key = {"id": table["id"], "arm": ["Control", *self.arms] * self._each}
        return [_file("subjects.csv", table), _file("key.csv", key)]

    @property
    def _each(self):
        return self.size // (len(self.arms) + 1)

    def _outcomes(self, column, z):
        each = self._each
        if column == "b":
            return (np.arange(each) < each / 2 + z * sqrt(each / 2)).astype(int)
        shift = np.sign(z) * stats.t.isf(stats.norm.sf(abs(z)), 2 * each - 2) * sqrt(2 / each)
        return self.sd * (stats.zscore(np.arange(each), ddof=1) + shift)


@dataclass(frozen=True)
class Readings:
    """A device's scores for subjects of whom two in five have the condition."""

    size: int
    shares: dict[str, tuple[float, float, float]]
    """For each score: the shares of cases who score high and in the middle, and that of the others who score low."""

    @classmethod
    def drawn(cls, random, size, *, is_promising):
        """A promising result is one that is likely to lead to a restart or a larger size."""

        def shares():
            high, middle = random.choice([(0.8, 0), (0.76, 0), (0.85, 0), (0.95, 0), (0.68, 0.2), (0.6, 0), (0.78, 0)])
            return high, middle, random.choice([0.8, 0.7, 0.6, 0.9, 0.5])

        drawn = {name: shares() for name in SCORES}
        if is_promising:
            drawn["y"] = random.choice([(0.77, 0, 0.7), (0.68, 0.2, 0.9)])
        return cls(size, drawn)

    def z(self, hypothesis, part):
        right, total = self.fingerprint(hypothesis, part)
        goal = hypothesis.goals[part == "specificity"]
        return (right / total - goal) / sqrt(goal * (1 - goal) / total)

    def information(self, hypothesis, part):
        return self.fingerprint(hypothesis, part)[1]

    def fingerprint(self, hypothesis, part):
        counted = (self._is_case == (part == "sensitivity")) & (np.arange(self.size) >= hypothesis.set_aside)
        is_right = (self._scores(hypothesis.column.removesuffix(RENAMED)) >= hypothesis.threshold) == self._is_case
        return int(is_right[counted].sum()), int(counted.sum())

    def files(self):
        ids = {"id": _ids(self.size)}
        scores = {name + ending: self._scores(name) for name in SCORES for ending in ("", RENAMED)}
        key = ids | {"truth": np.where(self._is_case, "Y", "N")}
        return [_file("subjects.csv", ids), _file("readings.csv", ids | scores), _file("key.csv", key)]

    @property
    def _is_case(self):
        return np.arange(self.size) % 5 < 2

    def _scores(self, name):
        # Multiples of the golden ratio spread evenly, so that every run of subjects has nearly the shares drawn.
        (high, middle, low), place = self.shares[name], np.arange(self.size) * (1 + sqrt(5)) / 2 % 1
        of_cases = np.select([place < high, place < high + middle], [0.9, 0.4], 0.1)
        return np.where(self._is_case, of_cases, np.where(place < low, 0.1, 0.9))
