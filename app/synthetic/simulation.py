"""Seeded synthetic data. A larger snapshot with the same seed is the same trial, later on."""

from dataclasses import dataclass
from datetime import date, timedelta
from zlib import crc32

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtri

from app.intake.arrangement import Upload
from app.plans.endpoints import BinaryEndpoint
from app.synthetic.examples import Choices, Example, Measurement, Outcome, Rates

Floats = NDArray[np.float64]
_EVENT_WINDOW_DAYS = 28


@dataclass(frozen=True)
class SyntheticSnapshot:
    blinded: list[Upload]
    key: Upload
    cutoff: date


def simulate(example: Example, *, subjects: int, seed: int) -> SyntheticSnapshot:
    """The trial on the day its last subject enrols; or, once the target is met, when follow-up is over."""
    trial = _Trial(example, subjects, seed)
    plan = example.plan
    key = pd.DataFrame({plan.subjects.id: trial.ids, plan.key.assigned: trial.arms})
    blinded = [_as_csv("subjects.csv", trial.subjects()), _as_csv("adverse_events.csv", trial.adverse_events())]
    return SyntheticSnapshot(blinded, _as_csv("key.csv", key), trial.start + timedelta(days=trial.last_day))


def _as_csv(name: str, table: pd.DataFrame) -> Upload:
    return Upload(name, table.to_csv(index=False, lineterminator="\n").encode())


class _Trial:
    """Days are counted from the start of enrolment."""

    def __init__(self, example: Example, size: int, seed: int) -> None:
        self.plan, self.scenario, self.size, self.seed = example.plan, example.scenario, size, seed
        enrolment = self.plan.enrolment
        assert enrolment.start and enrolment.end, "an example's plan states when enrolment starts and ends"
        self.start = enrolment.start
        self.ids = np.array([f"S{number:05d}" for number in range(1, size + 1)])
        self.arms = self._randomised()
        # Enrolment starts slowly, as sites open. An oversized trial is squeezed into the same years.
        done = np.cumsum(-np.log1p(-self._uniform("enrolled"))) / max(size, enrolment.target)
        self.enrolled = ((enrolment.end - self.start).days * done**0.85).astype(int)
        windows = [each.window_days or 0 for each in self.plan.endpoints.values() if isinstance(each, BinaryEndpoint)]
        self.follow_up = max(_EVENT_WINDOW_DAYS, *windows)
        self.last_day = int(self.enrolled[-1]) + (self.follow_up if size >= enrolment.target else 0)

    def subjects(self) -> pd.DataFrame:
        names = self.plan.subjects
        table = {names.id: self.ids, names.enrolled: self._dates(self.enrolled)}
        table |= {name: self._column(name, column) for name, column in self.scenario.columns.items()}
        for name, outcome in self.scenario.outcomes.items():
            endpoint = self.plan.endpoints[name]
            assert isinstance(endpoint, BinaryEndpoint)
            table[endpoint.column[0]] = self._outcome(name, outcome, endpoint.window_days or 0)
        table[names.last_seen] = self._dates(np.minimum(self.enrolled + self.follow_up, self.last_day))
        return pd.DataFrame(table)

    def adverse_events(self) -> pd.DataFrame:
        names = self.plan.adverse_events
        assert names is not None and names.serious is not None
        parts: list[pd.DataFrame] = []
        for event in self.scenario.adverse_events:
            day = self.enrolled + (_EVENT_WINDOW_DAYS * self._uniform(f"{event.term} day") ** 2).astype(int)
            columns = {
                self.plan.subjects.id: self.ids,
                names.organ_class: event.organ_class,
                names.term: event.term,
                names.start: self._dates(day),
                names.serious.column: np.where(self._uniform(f"{event.term} serious") < event.serious, "Y", "N"),
            }
            parts.append(pd.DataFrame(columns)[self._happens(event.term, event) & (day <= self.last_day)])
        return pd.concat(parts).sort_index(kind="stable")

    def _uniform(self, purpose: str, size: int | None = None) -> Floats:
        # A stream for each purpose, so that a subject's values do not depend on how many come after.
        return np.random.default_rng([self.seed, crc32(purpose.encode())]).random(size or self.size)

    def _randomised(self) -> NDArray[np.str_]:
        block = np.repeat([arm.name for arm in self.plan.arms], [round(2 * arm.allocation) for arm in self.plan.arms])
        blocks = -(-self.size // len(block))
        return block[self._uniform("arm", blocks * len(block)).reshape(blocks, -1).argsort()].ravel()[: self.size]

    def _happens(self, purpose: str, truth: Rates) -> NDArray[np.bool_]:
        return np.asarray(self._uniform(purpose) < pd.Series(self.arms).map(truth.rates).to_numpy())

    def _dates(self, days: NDArray[np.int64]) -> NDArray[np.str_]:
        return np.datetime_as_string(np.datetime64(self.start) + days)

    def _column(self, name: str, column: Choices | Measurement) -> NDArray[np.str_]:
        uniform = self._uniform(name)
        if isinstance(column, Choices):
            limits = np.cumsum(list(column.choices.values()))
            return np.asarray(np.take(list(column.choices), np.searchsorted(limits, uniform * limits[-1])))
        values = np.clip(column.mean + column.sd * ndtri(uniform), column.least, column.most)
        return np.where(
            self._uniform(f"{name} missing") < column.missing, "", np.char.mod(f"%.{column.decimals}f", values)
        )

    def _outcome(self, name: str, outcome: Outcome, window: int) -> NDArray[np.str_]:
        """An event is recorded on its day, but its absence only once the window is over."""
        has_event = self._happens(name, outcome)
        known_on = self.enrolled + np.where(has_event, (window * self._uniform(f"{name} day")).astype(int), window)
        is_known = (known_on <= self.last_day) & (self._uniform(f"{name} missing") >= outcome.missing)
        return np.where(is_known, np.where(has_event, "Y", "N"), "")
