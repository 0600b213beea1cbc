"""A set of imputations, kept as the random draws behind them so that they can be redone under other assumptions."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf, isfinite, log
from typing import Literal

import numpy as np

from app.stats.columns import Flags, Floats
from app.stats.estimable import InvalidInput

Departure = Literal["hazard", "odds", "shift"]

MOST_IMPUTATIONS = 10_000


@dataclass(frozen=True)
class Timing:
    """The times of event behind an imputation from a Cox model.

    `known` is each subject's time of event, or else the horizon. `drawn` gives the missing ones at some offsets.
    """

    known: Floats
    drawn: Callable[[Floats], Floats]


@dataclass(frozen=True)
class Imputation:
    """An outcome with several draws of each of its missing values.

    `values` is NaN where missing. `latent` has a row for each imputation and a column for each missing value.

    A continuous outcome is its latent value, and a binary one is 1 where that is positive. To depart from missing
    at random is to add an offset to it, so every departure uses the same random numbers.
    """

    values: Floats
    treated: Flags
    latent: Floats
    departure: Departure
    method: str
    notes: tuple[str, ...] = ()
    timing: Timing | None = None
    limits: tuple[Floats, Floats] | None = None
    """The lowest and highest that each missing continuous value can be, under any departure."""

    @property
    def missing(self) -> Flags:
        return np.isnan(self.values)

    @property
    def count(self) -> int:
        return len(self.latent)

    @property
    def at_random(self) -> float:
        """Return the departure that changes nothing."""
        return 0.0 if self.departure == "shift" else 1.0

    def offsets(self, *, treatment: float, control: float) -> Floats:
        """Return each missing value's offset, given each arm's multiplier of the hazard or odds, or amount added."""
        return np.where(self.treated[self.missing], self.offset(treatment), self.offset(control))

    def offset(self, departure: float) -> float:
        if self.departure == "shift" and isfinite(departure):
            return departure
        if not (isfinite(departure) and departure > 0):
            raise InvalidInput("departures", "must be finite, and a multiplier must be more than 0")
        return log(departure)

    def completed(self, offsets: Floats | None = None) -> Floats:
        """Return the completed outcomes, with a row for each imputation and a column for each subject."""
        latent = self.latent if offsets is None else self.latent + offsets
        if self.departure != "shift":
            return self._filled(self.values, (latent > 0).astype(float))
        return self._filled(self.values, latent if self.limits is None else latent.clip(*self.limits))

    def held_within(self, *, lowest: Floats, highest: Floats) -> "Imputation":
        """Return the imputation with its draws kept within limits, and a note of how many were moved.

        Each limit has an entry for each subject, which is NaN for no limit. Where they cross, `highest` holds.
        """
        low, high = np.where(np.isnan(lowest), -inf, lowest), np.where(np.isnan(highest), inf, highest)
        limits = low[self.missing], high[self.missing]
        moved = int(np.sum(self.latent.clip(*limits) != self.latent))
        note = f"Of {self.latent.size:,} values drawn, {moved:,} lay beyond the plan's limits and were set to them."
        return replace(self, limits=limits, notes=(*self.notes, note))

    def completed_times(self, offsets: Floats | None = None) -> Floats:
        """Return the time of the event, or the horizon for those who have none."""
        if self.timing is None:
            raise InvalidInput("measure", "can be a hazard ratio only after imputation from a Cox model")
        offsets = np.zeros(self.latent.shape[1]) if offsets is None else offsets
        return self._filled(self.timing.known, self.timing.drawn(offsets))

    def _filled(self, known: Floats, drawn: Floats) -> Floats:
        filled = np.tile(known, (self.count, 1))
        filled[:, self.missing] = drawn
        return filled


def generators(*, seed: int, imputations: int) -> list[np.random.Generator]:
    """Return a random generator for each arm, so that one arm's data do not change the other's random numbers."""
    if not 2 <= imputations <= MOST_IMPUTATIONS:
        raise InvalidInput("imputations", f"must lie between 2 and {MOST_IMPUTATIONS:,}")
    if seed < 0:
        raise InvalidInput("seed", "must be 0 or more")
    return np.random.default_rng(seed).spawn(2)


def describe(model: str, *, imputations: int, seed: int, proper: bool) -> str:
    """Say in words how the imputations were made, for a report."""
    held = "" if proper else ", its parameters held at their estimates"
    return f"{imputations} imputations (seed {seed}) from {model}{held}"
