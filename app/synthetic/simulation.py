"""Seeded synthetic data. A larger snapshot with the same seed is the same trial, later on."""

from dataclasses import dataclass
from datetime import date, timedelta
from math import ceil, log
from zlib import crc32

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtri

from app.endpoints.binary.fields import BinaryEndpoint
from app.endpoints.time_to_event.fields import TimeToEventEndpoint
from app.intake.arrangement import Upload
from app.language.conditions import Condition
from app.synthetic.clock import Clock
from app.synthetic.conduct import NEVER, Days, Floats, SubjectHistory, Texts, chosen
from app.synthetic.diagnostic import simulate_diagnostic
from app.synthetic.examples import AdverseEvent, BinaryOutcome, Choices, Example, Measurement, Survival
from app.synthetic.records import Records, yes_or_no

_EVENT_WINDOW_DAYS = 28
_LONGEST_EVENT_DAYS = 14
# A trial may grow this far at its planned pace. A larger one is squeezed into the planned years.
_MOST_GROWTH = 1.7
_ONE_ARM = "All"
_SEVERITY = {"Mild": 55.0, "Moderate": 38.0, "Severe": 7.0}
_SEVERITY_IF_SERIOUS = {"Moderate": 25.0, "Severe": 75.0}
_RELATED = 0.2


@dataclass(frozen=True)
class SyntheticSnapshot:
    blinded: list[Upload]
    key: Upload
    cutoff: date


def simulate(example: Example, *, subjects: int, seed: int, events: int | None = None) -> SyntheticSnapshot:
    """The trial on the day its last subject enrols; or, once the target is met, when follow-up is over.

    With `events`, it is followed until that many have happened.
    """
    trial, plan = _Trial(example, subjects, seed, events), example.plan
    tables = {"subjects.csv": trial.subjects(), "adverse_events.csv": trial.adverse_events()}
    if laboratory := plan.conduct.laboratory:
        results = trial.course.laboratory(laboratory, plan.subjects.id, trial.ids)
        tables["laboratory.csv"] = results[trial.is_enrolled[results.index]]
    for name, truth in example.scenario.tables.items():
        rows = trial.records.table(name, truth, plan.subjects.id, trial.ids)
        tables[f"{name}.csv"] = rows[trial.is_enrolled[rows.index]]
    if plan.diagnostic and example.scenario.diagnostic:
        tables["readings.csv"], tables["prevalence.csv"], key = simulate_diagnostic(
            plan.diagnostic,
            example.scenario.diagnostic,
            subject=plan.subjects.id,
            ids=trial.ids,
            enrolled=trial.dates(trial.enrolled),
            seed=seed,
        )
    else:
        key = trial.key()
    blinded = [_as_csv(name, table) for name, table in tables.items()]
    return SyntheticSnapshot(blinded, _as_csv("key.csv", key), trial.start + timedelta(days=trial.last_day))


def _as_csv(name: str, table: pd.DataFrame) -> Upload:
    return Upload(name, table.to_csv(index=False, lineterminator="\n").encode())


class _Trial:
    """Days are counted from the start of enrolment. Conditions in an example's plan are all of the form `is: Y`."""

    def __init__(self, example: Example, size: int, seed: int, events: int | None) -> None:
        self.plan, self.scenario, self.size, self.seed = example.plan, example.scenario, size, seed
        enrolment = self.plan.enrolment
        assert enrolment.start and enrolment.end, "an example's plan states when enrolment starts and ends"
        self.start = enrolment.start
        self.ids = np.array([f"S{number:05d}" for number in range(1, size + 1)])
        self.columns = {name: self._column(name, column) for name, column in self.scenario.columns.items()}
        self.assigned, self.actual = self._arms()
        pace = size if size > _MOST_GROWTH * enrolment.target else enrolment.target
        done = np.cumsum(-np.log1p(-self._uniform("enrolled"))) / pace
        # Enrolment starts slowly, as sites open.
        self.enrolled: Days = ((enrolment.end - self.start).days * done**0.85).astype(np.int64)
        windows = [each.window_days or 0 for each in self.plan.endpoints.values() if isinstance(each, BinaryEndpoint)]
        self.follow_up = max([_EVENT_WINDOW_DAYS, *windows])
        self.survival = {
            name: self._survival(name, each)
            for name, each in self.scenario.outcomes.items()
            if isinstance(each, Survival)
        }
        self.last_day = self._last_day(events)
        self.is_enrolled = self._meets(self.plan.subjects.where, otherwise=True)
        self.clock = Clock(self.plan, self.start, self.enrolled, self._uniform, self._has_event)
        self.died = np.min([np.full(size, NEVER), *map(self._event_day, self.scenario.conduct.deaths)], axis=0)
        self.course = SubjectHistory(
            self.plan.conduct,
            self.scenario.conduct,
            self.enrolled,
            self.died,
            self.last_day,
            self._uniform,
            self._by_arm,
            self.dates,
        )
        self.records = Records(
            self.enrolled,
            self.died,
            self.last_day,
            self.follow_up,
            self._uniform,
            self._by_arm,
            self.dates,
            self._event_day,
            self._is_missing,
        )

    def subjects(self) -> pd.DataFrame:
        names = self.plan.subjects
        assert names.enrolled and names.last_seen
        table = {names.id: self.ids, names.enrolled: self.dates(self.enrolled), **self.columns}
        for name, outcome in self.scenario.outcomes.items():
            if name not in self.clock.windows:
                table |= self._binary(name) if isinstance(outcome, BinaryOutcome) else self._time_to_event(name)
        table |= self.clock.columns(self.last_day)
        table |= {name: self.records.column(name, truth, table) for name, truth in self.scenario.records.items()}
        followed = next(iter(self.survival.values()), self.follow_up)
        table[names.last_seen] = self.dates(np.minimum(self.enrolled + followed, self.last_day))
        return pd.DataFrame(table | self.course.columns(table))

    def adverse_events(self) -> pd.DataFrame:
        return pd.concat([self._events_of(event) for event in self.scenario.adverse_events]).sort_index(kind="stable")

    def key(self) -> pd.DataFrame:
        codes = {arm.name: arm.codes[0] for arm in self.plan.arms}
        arms = dict(zip(self.plan.key.columns(), (self.assigned, self.actual), strict=False))
        return pd.DataFrame(
            {self.plan.subjects.id: self.ids} | {name: pd.Series(arm).map(codes) for name, arm in arms.items()}
        )

    def dates(self, days: Days) -> Texts:
        return np.datetime_as_string(np.datetime64(self.start) + days)

    def _uniform(self, purpose: str, size: int | None = None) -> Floats:
        # A stream for each purpose, so that a subject's values do not depend on how many come after.
        return np.random.default_rng([self.seed, crc32(purpose.encode())]).random(size or self.size)

    def _by_arm(self, values: dict[str, float]) -> Floats:
        return np.asarray(pd.Series(self.actual).map(values), dtype=float)

    def _meets(self, condition: Condition | None, *, otherwise: bool) -> NDArray[np.bool_]:
        return np.asarray(self.columns[condition.columns()[0]] == "Y") if condition else np.full(self.size, otherwise)

    def _arms(self) -> tuple[Texts, Texts]:
        if not self.plan.arms:
            return np.full(self.size, _ONE_ARM), np.full(self.size, _ONE_ARM)
        treatment, control = self.plan.treatments[0].name, self.plan.control.name
        block = np.repeat([arm.name for arm in self.plan.arms], [round(2 * arm.allocation) for arm in self.plan.arms])
        blocks = ceil(self.size / len(block))
        assigned = block[self._uniform("arm", blocks * len(block)).reshape(blocks, -1).argsort()].ravel()[: self.size]
        is_lead_in = self._meets(self.plan.subjects.safety_only, otherwise=False)
        assigned = np.where(is_lead_in, treatment, assigned)
        is_wrong = (self._uniform("wrongly treated") < self.scenario.wrongly_treated) & ~is_lead_in
        return assigned, np.where(is_wrong, np.where(assigned == control, treatment, control), assigned)

    def _last_day(self, events: int | None) -> int:
        last_enrolled, target = int(self.enrolled[-1]), self.plan.enrolment.target
        if events is None and self.size < target:
            return last_enrolled
        if not self.survival:
            return last_enrolled + self.follow_up
        days = np.sort(self.enrolled + next(iter(self.survival.values())))
        wanted = events or ceil(self.plan.reviews[-1].size * self.size / target)
        return max(last_enrolled, int(days[min(wanted, self.size) - 1]))

    def _column(self, name: str, column: Choices | Measurement) -> Texts:
        uniform = self._uniform(name)
        if isinstance(column, Choices):
            return chosen(uniform, column.choices)
        values = np.clip(column.mean + column.sd * ndtri(uniform), column.least, column.most)
        written = np.char.mod(f"%.{column.decimals}f", values)
        return np.where(self._uniform(f"{name} missing") < column.missing, "", written)

    def _binary(self, name: str) -> dict[str, Texts]:
        """An event is recorded on its day, but its absence only once the window is over."""
        endpoint = self.plan.endpoints[name]
        assert isinstance(endpoint, BinaryEndpoint)
        day = self._event_day(name)
        has_event = day < NEVER
        known_on = np.where(has_event, day, self.enrolled + (endpoint.window_days or 0))
        is_known = (known_on <= self.last_day) & ~self._is_missing(name)
        return {endpoint.column[0]: np.where(is_known, yes_or_no(has_event), "")}

    def _is_missing(self, name: str) -> NDArray[np.bool_]:
        outcome = self.scenario.outcomes[name]
        assert isinstance(outcome, BinaryOutcome)
        return self._uniform(f"{name} missing") < outcome.missing

    def _has_event(self, name: str) -> NDArray[np.bool_]:
        outcome = self.scenario.outcomes[name]
        assert isinstance(outcome, BinaryOutcome)
        return (self._uniform(outcome.follows or name) < self._by_arm(outcome.rates)) & ~self._is_missing(name)

    def _event_day(self, name: str) -> Days:
        """NEVER for a subject who has no such event, or whose outcome is lost."""
        endpoint, outcome = self.plan.endpoints[name], self.scenario.outcomes[name]
        if isinstance(outcome, Survival):
            return self.enrolled + self.survival[name]
        assert isinstance(endpoint, BinaryEndpoint)
        if name in self.clock.windows:
            return np.where(self._has_event(name), self.clock.event_day, NEVER)
        day = self.enrolled + ((endpoint.window_days or 0) * self._uniform(f"{name} day")).astype(np.int64)
        return np.where(self._has_event(name), day, NEVER)

    def _survival(self, name: str, truth: Survival) -> Days:
        days = np.ceil(-np.log1p(-self._uniform(name)) * self._by_arm(truth.median_days) / log(2)).astype(np.int64)
        if truth.ended_by is None:
            return days
        other = self.scenario.outcomes[truth.ended_by]
        assert isinstance(other, Survival)
        return np.minimum(days, self._survival(truth.ended_by, other))

    def _time_to_event(self, name: str) -> dict[str, Texts]:
        endpoint, followed = self.plan.endpoints[name], self.last_day - self.enrolled
        assert isinstance(endpoint, TimeToEventEndpoint) and endpoint.status
        days = self.survival[name]
        return {endpoint.time: np.minimum(days, followed).astype(str), endpoint.status: yes_or_no(days <= followed)}

    def _events_of(self, event: AdverseEvent) -> pd.DataFrame:
        names = self.plan.adverse_events
        assert names is not None and names.serious is not None
        day = self.enrolled + (_EVENT_WINDOW_DAYS * self._uniform(f"{event.term} day") ** 2).astype(np.int64)
        gravity, is_dead = self._uniform(f"{event.term} serious"), self.died <= self.last_day
        columns = {
            self.plan.subjects.id: self.ids,
            names.organ_class: event.organ_class,
            names.term: event.term,
            names.start: self.dates(np.minimum(day, self.died)),
            names.serious.column: yes_or_no(gravity < event.serious),
        }
        if names.end is not None:
            end = day + (_LONGEST_EVENT_DAYS * self._uniform(f"{event.term} length") ** 2).astype(np.int64)
            columns[names.end] = np.where(end <= self.last_day, self.dates(np.minimum(end, self.died)), "")
        if names.fatal is not None:
            columns[names.fatal.column] = yes_or_no((gravity < event.serious * event.fatal) & is_dead)
        if names.severity is not None:
            columns[names.severity] = np.where(
                gravity < event.serious,
                chosen(self._uniform(f"{event.term} severity"), _SEVERITY_IF_SERIOUS),
                chosen(self._uniform(f"{event.term} severity"), _SEVERITY),
            )
        if names.related is not None:
            columns[names.related.column] = yes_or_no(self._uniform(f"{event.term} related") < _RELATED)
        happens = (self._uniform(event.term) < self._by_arm(event.rates)) & (day <= self.last_day)
        return pd.DataFrame(columns).loc[happens & self.is_enrolled]
