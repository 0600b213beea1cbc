"""Guesses at what a file's columns hold, from which a starter plan is drafted."""

import re
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from app.language.arm_names import NOT_RANDOMISED
from app.language.reading import Reading
from app.tables.likeness import are_numbers, bare
from app.tables.sheet import Sheet
from app.tables.table import Table
from app.tables.values import comparable_value

_NO_VALUE = (None, "NA", "N/A", "NULL", "NaN", *NOT_RANDOMISED)
# Only what cannot follow from the treatment, since the open report shows it.
_BASELINE = re.compile(
    r"age(years|yrs)?|sex|gender|race|ethnic(ity)?|country|region|smok(er|ing)|diabet(es|ic)|bmi|height(cm)?"
    r"|weight(kg)?|(weight|height|bmi)bl|baseline\w+|\w+baseline"
)
_TIME = re.compile(
    r"(surv(ival)?|followup|fu|os|pfs|event)?(time(in)?)?(time|days|weeks|months|years)(to\w+|atrisk|followed)?"
)
_RECURRENCES = re.compile(
    r"exacerbation|attack|seizure|episode|relapse|flare|bleeds|falls|infections|admission|hospitali[sz]ation|count$"
    r"|(?<!adverse)events$"
)
SCALE_NAMES = r"(mrs|gose?|cpc|osfd|vfd)(\w*\d\w*|score)?|\w*(rankin(?!g)|ordinal|daysfree|freedays)\w*"
_GOOD = re.compile(r"respon|success|cure|remission|recover|heal")
_EVENT = re.compile(r"^(yes|1)$|\b(yes|dead|died|death|event|poor|fail\w*|positive|responder|success)$")
_NO_EVENT = re.compile(r"^(no|0)$|\b(no|non|not|alive|censored|good|negative)\b")

Entry = dict[str, object]


@dataclass(frozen=True)
class Candidate:
    """A column of the subject table that may hold an outcome."""

    table: Table
    column: str
    free: list[str]
    """The table's columns that are neither the subject nor like an arm."""
    enrolled: str | None = None
    last_seen: str | None = None
    """These two are the draft's columns of those dates, where several columns make one outcome."""

    @property
    def label(self) -> str:
        return label_of(self.table, self.column)

    @property
    def better(self) -> Literal["lower", "higher"]:
        return "higher" if _GOOD.search(bare(self.column)) else "lower"


@dataclass(frozen=True)
class RowsCandidate:
    """A table with many rows for a subject, which may hold an outcome."""

    name: str
    """What the draft is to call the endpoint, and its entry of `tables`."""
    table: Table
    free: list[str]
    subjects: Table
    enrolled: str | None
    last_seen: str | None
    """These two are the draft's columns of the subject table."""
    outcome: str | None = None
    """The column that was asked for."""


@dataclass(frozen=True)
class DraftEndpoint:
    fields: Entry
    columns: list[str]
    """Those that it reads. Of several kinds' drafts for one candidate, the one that reads the most is taken."""
    rows: Entry | None = None
    """The entry of the plan's `tables` that it reads, under the endpoint's own name."""
    is_named: bool = False
    """Whether the name of the column says that it is of this kind, which settles a tie between drafts."""


def sample(table: Table, column: str) -> pd.Series:
    return table.frame[column].dropna().head(500)


def values_of(table: Table, column: str) -> list[str]:
    """Return one spelling of each value, in order. Of more than a few dozen values, only some are returned."""
    sheet = Sheet(table, Reading(), [])
    if (first := sample(table, column)).nunique() > 50:
        return sorted(first.unique())
    return sorted(sheet.categories(column)[~sheet.holds(column, _NO_VALUE)].dropna().unique())


def is_baseline(column: str) -> bool:
    return _BASELINE.fullmatch(bare(column)) is not None


def label_of(table: Table, column: str) -> str:
    words = column.replace("_", " ").strip() or column
    return (table.labels.get(column) or words[0].upper() + words[1:])[:200]


def codes_of(values: list[str]) -> Entry | None:
    """Guess which value is the `event` and which the `no_event`, or return None if they are not such codes."""
    if [comparable_value(value) for value in values] == ["yes"]:
        return {"event": values[0], "no_event": ["N", None]}
    if len(values) != 2:
        return None
    forms = {value: comparable_value(value).replace("_", " ") for value in values}
    is_flag = not {"1", "2"} <= set(forms.values())
    none, event = sorted(
        values, key=lambda value: (not _NO_EVENT.search(forms[value]), is_flag and bool(_EVENT.search(forms[value])))
    )
    return {"event": event, "no_event": none}


def is_measured(table: Table, column: str) -> bool:
    """Say whether a column holds numbers, and too many different ones to be codes."""
    return len(values_of(table, column)) > 6 and are_numbers(sample(table, column))


def is_named_like_a_time(column: str) -> bool:
    return _TIME.fullmatch(bare(column)) is not None


def is_named_like_recurrences(name: str) -> bool:
    return _RECURRENCES.search(bare(name)) is not None


def time_beside(candidate: Candidate) -> str | None:
    """Find a column that looks like the time to the candidate's event."""
    named = (each for each in candidate.free if is_named_like_a_time(each))
    return next((each for each in named if are_numbers(sample(candidate.table, each))), None)


def is_named_like_a_scale(column: str) -> bool:
    return re.fullmatch(SCALE_NAMES, bare(column)) is not None


def unit_named_in(words: str) -> str:
    return next((unit for unit in ("weeks", "months", "years") if unit[:-1] in words.lower()), "days")
