"""Which table holds the subjects, which the events, and where the arm is."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from app.intake import cdisc
from app.intake.files import Table
from app.intake.roles import ADVERSE_EVENTS, SUBJECTS
from app.language.arm_names import is_named_like_an_arm
from app.language.reading import Reading
from app.tables.findings import UnusableData
from app.tables.guessing import sample, values_of
from app.tables.likeness import are_dates, is_called
from app.tables.sheet import Sheet, column_in
from app.tables.values import comparable_value

_MOST_ARMS = 12
_CONTROL = re.compile(r"placebo|control|standard|usual|sham|vehicle|comparator|\b(soc|pbo|ctrl)\b|^(no|none|0|c|p)$")


@dataclass(frozen=True)
class Layout:
    subjects: Table
    subject: str
    events: Table | None
    others: list[Table]
    key: Table | None
    arm: str | None
    later: tuple[str, ...] = ()
    """The subject table's columns that are known to come from after enrolment, the latest first."""
    value_labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """Those of a data dictionary, which the tables have in the place of their codes."""

    @property
    def enrolled(self) -> int:
        return int((~cdisc.never_randomised(Sheet(self.subjects, Reading(), []))).sum())

    @property
    def arm_codes(self) -> list[str]:
        """The likeliest control first. Blinded data gives placeholders."""
        codes = values_of(self.key, self.arm) if self.key and self.arm else ["Control", "Treatment"]
        return sorted(codes, key=lambda code: not _CONTROL.search(comparable_value(code)))

    def subject_in(self, table: Table) -> str | None:
        return column_in(table, self.subject) or named(table, "subject", cdisc.SUBJECT)


def find_layout(tables: Sequence[Table], arm: str | None, *, has_arms: bool = True) -> Layout:
    with_terms = [table for table in tables if _lists_events(table)] if len(tables) > 1 else []
    events = min(with_terms, key=lambda table: _usualness(table, ADVERSE_EVENTS), default=None)
    listed = [(table, column) for table in tables if table is not events and (column := _identifier(table))]
    if not listed:
        raise UnusableData(["No table has one row for each subject, with a column that tells them apart. Add one."])
    subjects, subject = min(listed, key=lambda pair: (_usualness(pair[0], SUBJECTS), -len(pair[0].frame.columns)))
    holders = [subjects, *(table for table, _ in listed if table is not subjects)]
    found = [(table, column) for table in holders if has_arms and (column := _arm_column(table, arm))]
    if arm and not found:
        raise UnusableData([f"No table of subjects has a column {arm} with 2 to {_MOST_ARMS} values. Check --arm."])
    # A table of its own is the surer sign of a key than a column called "group".
    key, column = min(found, key=lambda pair: len(pair[0].frame.columns) > 3, default=(None, None))
    others = [table for table in tables if all(table is not used for used in (subjects, events, key))]
    return Layout(subjects, subject, events, others, key, column)


def named(table: Table, meaning: str, standard: tuple[str, ...] = ()) -> str | None:
    return cdisc.first_of(table, standard) or next(iter(_called(table, meaning)), None)


def _called(table: Table, meaning: str) -> list[str]:
    """List the columns with a usual name for something, and then those with such a label."""
    by_label = [column for column in table.frame.columns if is_called(meaning, table.labels.get(column, ""))]
    return [*(column for column in table.frame.columns if is_called(meaning, column)), *by_label]


def dated(table: Table, meaning: str | None, standard: tuple[str, ...]) -> str | None:
    usual = _called(table, meaning) if meaning else []
    columns = [*filter(None, (column_in(table, name) for name in standard)), *usual]
    return next((each for each in columns if len(sample(table, each)) and are_dates(sample(table, each))), None)


def _usualness(table: Table, section: str) -> int:
    usual = cdisc.USUAL_TABLES[section]
    return usual.index(table.name) if table.name in usual else len(usual)


def _lists_events(table: Table) -> bool:
    term = named(table, "term", cdisc.EVENT_COLUMNS["term"])
    return term is not None and (term.upper() == "AEDECOD" or bool(sample(table, term).str.len().ge(4).any()))


def _identifier(table: Table) -> str | None:
    columns = list(table.frame.columns)
    likely = [*filter(None, [column_in(table, "USUBJID")]), *(each for each in columns if is_called("subject", each))]
    # Interim data may repeat a subject or two, which the data checks will report.
    rows = len(table.frame)
    return next((each for each in likely or columns[:1] if rows and table.frame[each].nunique() >= 0.95 * rows), None)


def _arm_column(table: Table, asked: str | None) -> str | None:
    columns = list(table.frame.columns)
    likely = [
        *filter(None, (column_in(table, name) for name in cdisc.ASSIGNED)),
        *filter(is_named_like_an_arm, columns),
        *(each for each in columns if sample(table, each).str.contains("(?i)placebo").any()),
        *(each for each in columns if is_called("arm", each)),
    ]
    candidates = filter(None, [column_in(table, asked)]) if asked else likely
    return next((each for each in candidates if 2 <= len(values_of(table, each)) <= _MOST_ARMS), None)
