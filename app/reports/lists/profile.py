"""All that a review's roster has of one subject: who they are, a time line, and their records."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel

from app.analysis.conduct import DAYS_ON_TREATMENT
from app.analysis.lists import names
from app.analysis.lists.roster import SUBJECTS, Roster, Sheet
from app.document.blocks import Block, Column, Fact, Facts, Figure, Paragraph, Row, Table
from app.document.figures.colours import INK
from app.document.numbers import counted
from app.reports.figures.timeline import Occurrence, Reading, timeline_figure
from app.reports.lists.cells import ListColumn

_MOST_EVENTS, _MOST_TESTS = 40, 20
_LEFT_OUT = "Adverse events that are not treatment-emergent, or are outside the safety population, are not shown."


class SubjectProfile(BaseModel):
    number: int
    subject: str
    facts: Facts
    time_line: Figure | None
    narrow_time_line: Figure | None
    """The same, for a phone."""
    records: list[Block]


def profile_of(roster: Roster, number: int) -> SubjectProfile:
    """Return the profile of the subject at this place in the roster, counted from 1."""
    people = roster.sheets[SUBJECTS]
    own = {name: _own(each, number - 1) for name, each in roster.sheets.items() if each.in_profile}
    own, person = {name: rows for name, rows in own.items() if len(rows)}, _own(people, number - 1)
    known = [Fact(name=people.headings[name], value=texts[0]) for name, texts in _written(people, person).items()]
    subject, *facts = known
    blocks: list[Block] = [_table(roster.sheets[name], rows) for name, rows in own.items()]
    if names.EVENTS.sheet in roster.sheets:
        none = "" if names.EVENTS.sheet in own else "No adverse event is counted for this subject. "
        blocks.append(Paragraph(text=none + _LEFT_OUT, quiet=True))
    wide, narrow = list(_time_line(subject.value, person, own)) or (None, None)
    return SubjectProfile(
        number=number,
        subject=subject.value,
        facts=Facts(facts=facts),
        time_line=wide,
        narrow_time_line=narrow,
        records=blocks,
    )


def _own(sheet: Sheet, subject: int) -> pd.DataFrame:
    rows = sheet.rows_of(subject)
    order = [name for name in ("test", "day") if name in rows]
    return rows.sort_values(order, kind="stable") if order else rows


def _written(sheet: Sheet, rows: pd.DataFrame) -> dict[str, list[str]]:
    """Write each column in which these rows have anything."""
    found = {name: ListColumn("", rows[name], np.arange(len(rows))).texts() for name in sheet.headings}
    return {name: texts for name, texts in found.items() if any(texts)}


def _table(sheet: Sheet, rows: pd.DataFrame) -> Table:
    written = _written(sheet, rows)
    stands_out = _is_grave(rows) | (rows["range"].isin(["Low", "High"]) if "range" in rows else False)
    return Table(
        title=sheet.title if sheet.noun == "subject" else f"{sheet.title} ({counted(len(rows), sheet.noun)})",
        columns=[Column(name=sheet.headings[name], numeric=rows[name].dtype.kind in "fiu") for name in written],
        rows=[
            Row(cells=list(cells), style="flagged" if is_flagged else "")
            for is_flagged, *cells in zip(stands_out, *written.values(), strict=True)
            if cells
        ],
    )


def _is_grave(rows: pd.DataFrame) -> pd.Series:
    return rows[[name for name in ("serious", "fatal") if name in rows]].any(axis="columns")


def _first(rows: pd.DataFrame | None, column: str) -> Any:
    return None if rows is None or column not in rows or pd.isna(value := rows[column].iloc[0]) else value


def _time_line(subject: str, person: pd.DataFrame, own: dict[str, pd.DataFrame]) -> Iterator[Figure]:
    events, tests = list(_events(own.get(names.EVENTS.sheet))), dict(_readings(own))
    treated, died = _first(person, names.exposure(DAYS_ON_TREATMENT)), _first(own.get(names.DEATHS.sheet), "day")
    if not (events or tests or treated or died is not None):
        return
    drawn = sorted(sorted(events, key=lambda each: not each.serious)[:_MOST_EVENTS], key=lambda each: each.day or 0)
    ranked = sorted(tests, key=lambda name: all(each.state in ("Normal", "") for each in tests[name]))[:_MOST_TESTS]
    notes = ["Only what has a full date is drawn."]
    notes += [f"It has {_MOST_EVENTS} of {len(events):,} events, serious ones first."] if events[_MOST_EVENTS:] else []
    notes += [f"It has {_MOST_TESTS} of {len(tests):,} tests, abnormal ones first."] if len(tests) > _MOST_TESTS else []
    lines = {name: tests[name] for name in ranked}
    for is_narrow in (False, True):
        yield Figure(
            title=f"The course of subject {subject}",
            description="Treatment, adverse events and laboratory results by study day. The tables follow.",
            svg=timeline_figure(drawn, treated=treated, died=died, colour=INK, tests=lines, is_narrow=is_narrow),
            note=" ".join(notes),
        )


def _events(rows: pd.DataFrame | None) -> Iterator[Occurrence]:
    if rows is not None and "day" in rows:
        for each in rows.assign(grave=_is_grave(rows)).dropna(subset="day").to_dict("records"):
            last = None if pd.isna(each.get("last_day")) else int(each["last_day"])
            yield Occurrence(each["term"], int(each["day"]), last, each["grave"])


def _readings(own: dict[str, pd.DataFrame]) -> Iterator[tuple[str, list[Reading]]]:
    # Last to first, so that of two tests with one name the laboratory's own is drawn.
    for rows in (each for each in reversed(own.values()) if {"test", "day", "value"} <= set(each.columns)):
        for test, part in rows.dropna(subset="day").groupby("test", observed=True):
            states = part["range"].astype("str").fillna("") if "range" in part else [""] * len(part)
            yield str(test), list(map(Reading, part["day"].astype(int), part["value"], states))
