"""Each subject's time up to a horizon, split into what was observed and what was not."""

from dataclasses import dataclass, field
from math import isfinite

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Flags, Floats, Whole, finite_column, flag_column
from app.stats.covariates import Covariates
from app.stats.estimable import InvalidInput
from app.stats.regression.outcomes import check_spells
from app.stats.survival.risk_sums import Spells


@dataclass(frozen=True)
class FollowUp:
    """Rows observed over (start, stop], with any event at `stop`. `subject` is a position in the list of subjects.

    `varying` has an entry for each row.
    """

    subject: ArrayLike
    start: ArrayLike
    stop: ArrayLike
    event: ArrayLike
    varying: Covariates = field(default_factory=Covariates)


@dataclass(frozen=True)
class Stretches:
    """Stretches of subjects' time, in order of subject and time.

    `row` is the row of follow-up whose covariates apply, or -1 if there is none.
    """

    subject: Whole
    start: Floats
    stop: Floats
    row: Whole

    def chosen(self, kept: Flags | Whole) -> "Stretches":
        return Stretches(self.subject[kept], self.start[kept], self.stop[kept], self.row[kept])


@dataclass(frozen=True)
class History:
    """Each subject's time up to the horizon, observed and not.

    `event_time` is infinite for a subject with no event by the horizon. Only such subjects have `gaps`.
    """

    event_time: Floats
    observed: Stretches
    gaps: Stretches

    @property
    def outcomes(self) -> Floats:
        """Return 1 for an event, 0 for none, and NaN if it is not known."""
        outcomes = np.isfinite(self.event_time).astype(float)
        outcomes[self.gaps.subject] = np.nan
        return outcomes


def history(follow_up: FollowUp, *, horizon: float, subjects: int) -> History:
    """Split each subject's time up to the horizon into what was observed and the gaps.

    Time after the horizon or a subject's first event does not count.
    """
    if not (isfinite(horizon) and horizon > 0):
        raise InvalidInput("horizon", "must be more than 0")
    rows, event = _checked(follow_up, subjects)
    event_time = np.full(subjects, np.inf)
    in_time = event & (rows.stop <= horizon)
    np.minimum.at(event_time, rows.subject[in_time], rows.stop[in_time])
    rows = Stretches(rows.subject, rows.start, np.minimum(rows.stop, horizon), rows.row)
    rows = rows.chosen(np.lexsort((rows.stop, rows.start, rows.subject)))
    observed = rows.chosen((rows.start < rows.stop) & (rows.stop <= event_time[rows.subject]))
    gaps = _gaps(rows.chosen(rows.start < horizon), horizon, subjects)
    return History(event_time, observed, gaps.chosen(np.isinf(event_time[gaps.subject])))


def _gaps(rows: Stretches, horizon: float, subjects: int) -> Stretches:
    """Return the time up to the horizon that no row covers.

    The time before a subject's first row takes that row's covariates, and the time after any row keeps its.
    """
    is_last = np.append(np.diff(rows.subject) != 0, True)[: rows.subject.size]
    seen, first = np.unique(rows.subject, return_index=True)
    entry, entry_row = np.full(subjects, horizon, dtype=float), np.full(subjects, -1)
    entry[seen], entry_row[seen] = rows.start[first], rows.row[first]
    gaps = Stretches(
        subject=np.concatenate([np.arange(subjects), rows.subject]),
        start=np.concatenate([np.zeros(subjects), rows.stop]),
        stop=np.concatenate([entry, np.where(is_last, horizon, np.roll(rows.start, -1))]),
        row=np.concatenate([entry_row, rows.row]),
    )
    gaps = gaps.chosen(gaps.stop - gaps.start > 1e-9 * horizon)  # less is the rounding of times that meet
    return gaps.chosen(np.lexsort((gaps.start, gaps.subject)))


def _checked(follow_up: FollowUp, subjects: int) -> tuple[Stretches, Flags]:
    subject = finite_column(follow_up.subject, "subject")
    start = finite_column(follow_up.start, "start", size=subject.size)
    stop = finite_column(follow_up.stop, "stop", size=subject.size)
    event = flag_column(follow_up.event, "event", size=subject.size)
    if not np.isin(subject, np.arange(subjects)).all():
        raise InvalidInput("subject", "must be a position in the list of subjects, counting from 0")
    if (start < 0).any():
        raise InvalidInput("start", "must not be negative")
    rows = Stretches(subject.astype(np.int64), start, stop, np.arange(subject.size))
    lasting = rows.chosen(start != stop)
    check_spells(Spells(lasting.start, lasting.stop, event[lasting.row], lasting.subject), lasting.subject)
    return rows, event
