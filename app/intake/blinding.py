"""Whether an upload that should be blinded gives the arms away. Judged by names and the plan, never by the key."""

import re
from collections.abc import Iterable, Sequence

import pandas as pd

from app.intake.cdisc import is_cdisc
from app.intake.files import Table
from app.language.arm_names import NOT_RANDOMISED, NOT_TREATED, is_named_like_an_arm
from app.plans.plan import Plan
from app.tables.findings import Finding
from app.tables.sheet import column_in, spelling
from app.tables.values import comparable_value
from app.tables.values.codes import FLAG_FORMS, forms_of
from app.tables.values.column import as_arrow, may_hold

_NO_ARM = {comparable_value(each) for each in (*NOT_RANDOMISED, *NOT_TREATED, "NA", "N/A", "NULL", ".")}
_TRIAL_DESIGN = ["TA", "TE", "TI", "TS", "TV"]
_FIRST_ROWS = 1_000


def arm_columns(plan: Plan, tables: Sequence[Table]) -> list[tuple[str, str | None]]:
    """The file and name of each column that looks like an arm. With no column, it is the table as a whole."""
    tables = [table for table in tables if not _describes_the_design(table)]
    words, secrets = _words(plan), plan.secret_columns()
    found: list[tuple[str, str | None]] = [
        (table.file, name)
        for table in tables
        for name in table.frame.columns
        if _looks_like_an_arm(plan, table, name, secrets)
    ]
    # A table, or a column, for each arm.
    if len(_forms(table.name for table in tables) & words) > 1:
        found += [(table.file, None) for table in tables if comparable_value(table.name) in words]
    return found + [(table.file, None) for table in tables if len(_forms(table.frame.columns) & words) > 1]


def open_arm_columns(plan: Plan, subjects: Table, adverse_events: Table | None) -> list[Finding]:
    """Blocks a snapshot, whoever sent it, in which a column that the open report reads holds the arms' names."""
    opened = [(subjects, name) for name in plan.open_columns()]
    if adverse_events and "pooled-safety" in plan.open:
        opened += [(adverse_events, name) for name in plan.adverse_event_columns()]
    return [
        Finding(
            blocking=True,
            file=table.file,
            column=column,
            problem="This looks like the treatment arm, and the open report would read it.",
            remedy="Amend the plan so that it does not, or blind the column.",
        )
        for table, name in opened
        if (column := column_in(table, name)) and _looks_like_an_arm(plan, table, column, plan.secret_columns())
    ]


def _looks_like_an_arm(plan: Plan, table: Table, name: str, secrets: list[str]) -> bool:
    cells = table.frame[name]
    is_key_column = spelling(name) in map(spelling, secrets)
    if is_key_column or is_named_like_an_arm(name):
        # One value throughout, such as BLINDED, is how a blinded export fills the column.
        forms = _forms(cells.dropna().unique()[:_FIRST_ROWS])
        return len(forms - _NO_ARM) > 1 or bool(forms & _labels(plan))
    words, most = _words(plan), 2 * len(plan.arms) + 2
    # Raw bytes are quick to search, and most columns hold not even the first letter of a label.
    initials = {form.encode()[0] for word in words for form in (word, word.upper())}
    if not (initials and may_hold(as_arrow(cells), bytes(initials))):
        return False
    if cells.head(_FIRST_ROWS).nunique() > most or len(counts := table.distinct(name).counts()) > most:
        return _holds_two_labels(plan, cells, words)
    return _is_mostly_labels(counts, words)


def _holds_two_labels(plan: Plan, cells: pd.Series, words: set[str]) -> bool:
    """Among many other values, as in a table of parameters and their values."""
    written = {str(code) for arm in plan.arms for code in (arm.name, *arm.codes)}
    spellings = {form for label in written for form in (label, label.lower(), label.upper(), label.title())}
    return len(_forms(cells[cells.isin(spellings)].unique()) & words) > 1


def _is_mostly_labels(counts: dict[str, int], words: set[str]) -> bool:
    forms = _forms(counts)
    # Alone, the likes of "Treatment" and "Drug" are as often a period or a cause. "Placebo" is nothing else.
    if len(forms & words) > 1 or "placebo" in forms & words:
        return True
    named = {value: _word_within(comparable_value(value), words) for value in counts}
    rows = sum(count for value, count in counts.items() if named[value])
    return len(set(named.values()) - {None}) > 1 and rows >= 0.9 * sum(counts.values())


def _word_within(form: str, words: set[str]) -> str | None:
    found = [word for word in words if re.search(rf"(?<![^\W_]){re.escape(word)}(?![^\W_])", form)]
    return max(sorted(found), key=len, default=None)


def _describes_the_design(table: Table) -> bool:
    """SDTM's trial design tables list the arms, but no subject."""
    domain = column_in(table, "DOMAIN")
    return domain is not None and not is_cdisc(table) and bool(table.frame[domain].isin(_TRIAL_DESIGN).all())


def _forms(values: Iterable[str]) -> set[str]:
    return {comparable_value(value) for value in values}


def _labels(plan: Plan) -> set[str]:
    return forms_of(code for arm in plan.arms for code in (arm.name, *arm.codes))


def _words(plan: Plan) -> set[str]:
    """Codes such as 0, Y or A could be anything, so only words count as evidence."""
    return {label for label in _labels(plan) - FLAG_FORMS if len(label) > 2 and re.search(r"[^\W\d]", label)}
