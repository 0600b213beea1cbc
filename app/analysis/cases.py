"""Single subjects: listings and profiles. Each is cut to the plan's limit, and knows how much there was."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, Generic, TypeVar

import pandas as pd

from app.analysis.accrual import day_of
from app.analysis.follow_up import days_on_treatment, study_day
from app.analysis.laboratory import ENZYME_LIMIT
from app.analysis.subjects import baseline_values
from app.intake.adverse_events import SPECIAL
from app.plans.plan import Plan
from app.record import Record
from app.tables.trial_data import TrialData
from app.tables.values.column import entries_for

T = TypeVar("T")

_SUBJECTS_FOR_A_TERM, _EVENTS_IN_A_PROFILE, _TESTS_IN_A_PROFILE = 10, 10, 6


class Listing(Record, Generic[T]):
    total: int
    rows: list[T]


class Who(Record):
    subject: str
    arm: str
    """As treated. Blank if the trial has one arm."""


class Event(Who):
    term: str
    day: int | None
    """None if the date is partial or missing."""
    last_day: int | None
    severity: str | None
    serious: bool
    fatal: bool
    related: bool | None
    is_new: bool


class Death(Who):
    died_on: date | None
    day: int | None
    cause: str
    is_new: bool


class LiverCase(Who):
    peaks: dict[str, float]
    both: bool


class Result(Record):
    test: str
    baseline: float | None
    lowest: float | None
    highest: float | None
    lower: float | None
    upper: float


class Profile(Who):
    assigned: str
    site: str | None
    first_dose: date | None
    characteristics: dict[str, str | float]
    days_on_treatment: float | None
    stopped_for: str | None
    death: Death | None
    is_liver_case: bool
    events: Listing[Event]
    results: Listing[Result]


class TermSubjects(Record):
    organ_class: str
    term: str
    arms: dict[str, list[tuple[str, bool]]]
    """Some subjects of each arm, those with a new event first, and whether they have one."""


class CaseListings(Record):
    deaths: Listing[Death]
    serious: Listing[Event]
    special: Listing[Event]
    """Those of special interest that are not serious."""
    liver: Listing[LiverCase]
    terms: list[TermSubjects]
    profiles: Listing[Profile]


def _known(value: Any) -> Any:
    return None if pd.isna(value) else value


def _listing(rows: pd.DataFrame, most: int, make: Callable[[Any, dict[Any, Any]], T]) -> Listing[T]:
    chosen = rows.head(most)
    records = [dict(zip(rows.columns, values, strict=True)) for values in chosen.to_numpy(dtype=object).tolist()]
    return Listing(total=len(rows), rows=list(map(make, chosen.index, records)))


def _flag(rows: pd.DataFrame, name: str) -> pd.Series:
    return rows[name] if name in rows else pd.Series(False, index=rows.index)


@dataclass(frozen=True)
class Casebook:
    plan: Plan
    data: TrialData
    key: pd.DataFrame
    """`assigned` and `actual`, by subject."""
    events: pd.DataFrame
    """Those that the safety tables count, with `is_new`."""
    deaths: pd.DataFrame
    """By subject, for those who have died: `date`, `cause` and `is_new`."""
    peaks: pd.DataFrame
    """Of the safety population's liver tests."""
    shows_deaths: bool

    def cases(self) -> CaseListings:
        most, events = self.plan.conduct.longest_listing, self._events
        special = events[[name for name in events if str(name).startswith(SPECIAL)]].any(axis="columns")
        grave = events["serious"] | events["fatal"]
        return CaseListings(
            deaths=_listing(self._deaths, most, self._death),
            serious=self._event_listing(events[grave], most),
            special=self._event_listing(events[special & ~grave], most),
            liver=_listing(self._liver, most, self._liver_case),
            terms=self._terms(),
            profiles=_listing(self._of_concern(events[grave]), self.plan.conduct.profiles, self._profile),
        )

    @cached_property
    def _events(self) -> pd.DataFrame:
        """The adverse events, sorted for listing.

        New ones come first, then the gravest, then the latest. Nothing in the order depends on the arm.
        """
        rows = self.events.assign(serious=_flag(self.events, "serious"), fatal=_flag(self.events, "fatal"))
        order = ["is_new", "fatal", "serious", "start", "subject", "term"]
        order += [name for name in ("severity", "related", "end") if name in rows]
        return rows.sort_values(order, ascending=[name in ("subject", "term") for name in order])

    @cached_property
    def _deaths(self) -> pd.DataFrame:
        rows = self.deaths if self.shows_deaths else self.deaths[:0]
        rows = rows.assign(day=study_day(self.data, rows.index.to_series(), rows["date"]))
        return rows.sort_values(["is_new", "date"], ascending=False, kind="stable")

    @cached_property
    def _liver(self) -> pd.DataFrame:
        raised = self.peaks[self.peaks["enzyme"] > ENZYME_LIMIT]
        return raised.sort_values(["both", "enzyme"], ascending=False, kind="stable")

    @cached_property
    def _treated(self) -> pd.Series:
        return self.key["actual"]

    def _who(self, subject: str) -> dict[str, Any]:
        return {"subject": subject, "arm": self._treated[subject]}

    def _event_listing(self, events: pd.DataFrame, most: int) -> Listing[Event]:
        """List the first of these events. Only they are given study days, since there may be a million."""
        rows = events.head(most)
        rows = rows.assign(
            day=study_day(self.data, rows["subject"], rows["start"].where(rows["start"] == rows["start_latest"])),
            last_day=study_day(self.data, rows["subject"], rows["end"]),
        )
        return Listing(total=len(events), rows=_listing(rows, most, self._event).rows)

    def _event(self, _: object, row: dict[Any, Any]) -> Event:
        values = {name: _known(row.get(name)) for name in Event.model_fields}
        return Event.model_validate(values | self._who(row["subject"]))

    def _death(self, subject: str, row: dict[Any, Any]) -> Death:
        when = {"died_on": day_of(row["date"]), "day": _known(row["day"])}
        return Death(**self._who(subject), **when, cause=_known(row["cause"]) or "", is_new=row["is_new"])

    def _liver_case(self, subject: str, row: dict[Any, Any]) -> LiverCase:
        peaks = {name: row[name] for name in ("alt", "ast", "bilirubin") if pd.notna(row[name])}
        return LiverCase(**self._who(subject), peaks=peaks, both=row["both"])

    def _terms(self) -> list[TermSubjects]:
        place = ["organ_class", "term", "arm"]
        rows = self._events[["organ_class", "term", "subject", "is_new"]]
        # A subject has one arm, so repeats can go before the arms are looked up.
        rows = rows.astype({"organ_class": "category", "term": "category"})
        rows = rows.drop_duplicates(["organ_class", "term", "subject"])
        arms = self.key[self.plan.safety_population.arm].astype("category")
        rows = rows.assign(arm=entries_for(rows["subject"], arms)).groupby(place).head(_SUBJECTS_FOR_A_TERM)
        found: dict[tuple[str, str], dict[str, list[tuple[str, bool]]]] = {}
        for organ_class, term, name, subject, is_new in rows[[*place, "subject", "is_new"]].to_numpy().tolist():
            found.setdefault((organ_class, term), {}).setdefault(name, []).append((subject, is_new))
        return [TermSubjects(organ_class=each, term=term, arms=arms) for (each, term), arms in sorted(found.items())]

    def _of_concern(self, grave: pd.DataFrame) -> pd.DataFrame:
        """Rank the subjects who died, are liver cases or had one of the `grave` events.

        Subjects with something new come first; then liver cases, deaths, and those with most serious events.
        """
        by_subject = grave.groupby("subject")
        reasons = {
            "new_death": self._deaths["is_new"],
            "new_event": by_subject["is_new"].any(),
            "liver": self._liver["both"][self._liver["both"]],
            "died": pd.Series(True, index=self._deaths.index),
            "events": by_subject.size(),
        }
        rows = pd.DataFrame({name: each.astype(float) for name, each in reasons.items()}).fillna(0).sort_index()
        rows["new"] = rows[["new_death", "new_event"]].max(axis="columns")
        return rows.sort_values(["new", "liver", "died", "events"], ascending=False, kind="stable")

    def _profile(self, subject: str, row: dict[Any, Any]) -> Profile:
        conduct, days = self.data.conduct, self._days_on_treatment
        assert conduct.first_dose is not None
        deaths = [self._death(subject, self._deaths.loc[subject].to_dict())] if subject in self._deaths.index else []
        return Profile(
            **self._who(subject),
            assigned=str(self.key.at[subject, "assigned"]),
            site=_known(self.data.subjects.at[subject, "site"]),
            first_dose=day_of(conduct.first_dose[subject]),
            characteristics=baseline_values(self.plan, self.data, subject),
            days_on_treatment=None if days is None else _known(days[subject]),
            stopped_for=None if conduct.stopping is None else _known(conduct.stopping.at[subject, "reason"]),
            death=deaths[0] if deaths else None,
            is_liver_case=bool(row["liver"]),
            events=self._event_listing(self._events[self._events["subject"] == subject], _EVENTS_IN_A_PROFILE),
            results=self._results(subject),
        )

    @cached_property
    def _days_on_treatment(self) -> pd.Series | None:
        return days_on_treatment(self.data)

    def _results(self, subject: str) -> Listing[Result]:
        """List one subject's baseline, lowest and highest result of each laboratory test.

        The tests furthest above their limit come first.
        """
        rows, found = self.data.conduct.laboratory, []
        for test, part in () if rows is None else rows[rows["subject"] == subject].groupby("test"):
            before, after = part["value"][part["is_baseline"]], part["value"][~part["is_baseline"]]
            values = {"baseline": before.max(), "lowest": after.min(), "highest": after.max()}
            values |= {"lower": part["lower"].min(), "upper": part["upper"].max()}
            found.append(Result(test=str(test), **{name: _known(value) for name, value in values.items()}))
        found.sort(key=lambda each: -(each.highest or 0) / (each.upper or 1))
        return Listing(total=len(found), rows=found[:_TESTS_IN_A_PROFILE])
