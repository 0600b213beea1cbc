"""The kinds of outcome, each of which chooses its model."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Flags, Floats, Whole, finite_column, flag_column, level_codes
from app.stats.counts.columns import count_columns
from app.stats.estimable import InvalidInput
from app.stats.regression.cox import CoxLikelihood
from app.stats.regression.linear import LeastSquares
from app.stats.regression.logistic import LogisticLikelihood
from app.stats.regression.negative_binomial import NegativeBinomialLikelihood
from app.stats.statistic import Measure
from app.stats.survival.cox import Ties
from app.stats.survival.risk_sets import follow_up, stratum_codes
from app.stats.survival.risk_sums import Spells


@dataclass(frozen=True)
class Binary:
    event: ArrayLike
    measure: ClassVar[Measure] = "odds-ratio"
    model: ClassVar[str] = "Logistic model"

    @property
    def subjects(self) -> Whole:
        """Return the subject of each row, numbered from 0."""
        return np.arange(self.events.size)

    @property
    def events(self) -> Flags:
        return flag_column(self.event, "event")

    def likelihood(self, rows: Flags) -> LogisticLikelihood:
        return LogisticLikelihood(self.events[rows].astype(float), rows[rows])


@dataclass(frozen=True)
class Continuous:
    values: ArrayLike
    measure: ClassVar[Measure] = "mean-difference"
    model: ClassVar[str] = "Linear model"
    events: ClassVar[None] = None

    @property
    def subjects(self) -> Whole:
        return np.arange(np.size(self.values))

    def likelihood(self, rows: Flags) -> LeastSquares:
        return LeastSquares(finite_column(self.values, "values")[rows], rows[rows])


@dataclass(frozen=True)
class TimeToEvent:
    """A time to an event, which is analysed by a Cox model.

    With `start`, a row is at risk over (start, time], and `subject` says which rows belong together.
    """

    time: ArrayLike
    event: ArrayLike
    stratum: ArrayLike | None = None
    ties: Ties = "efron"
    start: ArrayLike | None = None
    subject: ArrayLike | None = None
    measure: ClassVar[Measure] = "hazard-ratio"

    @property
    def model(self) -> str:
        return f"{'Cox' if self.stratum is None else 'Stratified Cox'} model with {self.ties.title()} ties"

    @property
    def subjects(self) -> Whole:
        if self.subject is None:
            return np.arange(self.events.size)
        codes, _ = level_codes(self.subject, "subject", size=self.events.size)
        if (codes < 0).any():
            raise InvalidInput("subject", "must not be missing")
        return codes

    @property
    def events(self) -> Flags:
        return follow_up(self.time, self.event)[1]

    def likelihood(self, rows: Flags) -> CoxLikelihood:
        stop, event = follow_up(self.time, self.event)
        # Starting before time zero keeps an event on the day of randomisation.
        start = np.full(stop.size, -1.0) if self.start is None else finite_column(self.start, "start", size=stop.size)
        spells = Spells(start, stop, event, stratum_codes(self.stratum, stop.size))
        subjects = self.subjects
        check_spells(spells, subjects)
        kept = Spells(start[rows], stop[rows], event[rows], spells.stratum[rows])
        return CoxLikelihood(kept, subjects[rows], self.ties)


@dataclass(frozen=True)
class EventCounts:
    """Each subject's number of events over their time at risk, which is analysed by a negative binomial model."""

    counts: ArrayLike
    time: ArrayLike
    measure: ClassVar[Measure] = "rate-ratio"
    model: ClassVar[str] = "Negative binomial model"

    @property
    def subjects(self) -> Whole:
        return np.arange(self.events.size)

    @property
    def events(self) -> Floats:
        return count_columns(self.counts, self.time)[0]

    def likelihood(self, rows: Flags) -> NegativeBinomialLikelihood:
        events, time = count_columns(self.counts, self.time)
        return NegativeBinomialLikelihood(events[rows], time[rows], time[rows] > 0)


Outcome = Binary | Continuous | TimeToEvent | EventCounts


def check_spells(spells: Spells, subject: Whole) -> None:
    """Refuse a row that does not last, or that overlaps another of the same subject."""
    if (spells.start >= spells.stop).any():
        raise InvalidInput("start", "must come before the end of its row")
    order = np.lexsort((spells.start, subject))
    if ((np.diff(subject[order]) == 0) & (spells.start[order][1:] < spells.stop[order][:-1])).any():
        raise InvalidInput("start", "must not come before the end of the same subject's earlier row")
