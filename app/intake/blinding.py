"""Whether an upload that should be blinded gives the arms away. Judged by names and the plan, never by the key."""

import re
from collections.abc import Iterable, Sequence

from app.intake.arm_hints import ArmHints
from app.intake.cdisc import is_cdisc
from app.intake.files import Table
from app.language.arm_names import NO_ARM, is_named_like_an_arm
from app.plans.plan import Plan
from app.tables.findings import Finding
from app.tables.sheet import column_in, spelling
from app.tables.values import comparable_value
from app.tables.values.codes import FLAG_FORMS, forms_of
from app.tables.values.column import as_arrow, may_hold

_NO_ARM = forms_of(NO_ARM)
_TRIAL_DESIGN = ["TA", "TE", "TI", "TS", "TV"]
_FIRST_ROWS = 1_000


def suspect_columns(plan: Plan, tables: Sequence[Table]) -> list[tuple[str, str | None]]:
    """List what puts a new upload in quarantine: the `arm_columns`, and those whose name and values hint at the arm."""
    if not plan.needs_a_key:
        return []
    hints = ArmHints.of(plan)
    hinted = [
        (table.file, name)
        for table in tables
        if not _describes_the_design(table)
        for name in table.frame.columns
        if hints.suggest_the_arm(table, name)
    ]
    return list(dict.fromkeys([*arm_columns(plan, tables), *hinted]))


def arm_columns(plan: Plan, tables: Sequence[Table]) -> list[tuple[str, str | None]]:
    """The file and name of each column that looks like an arm. With no column, it is the table as a whole."""
    if not plan.needs_a_key:
        return []
    tables, arms = [table for table in tables if not _describes_the_design(table)], _Arms(plan)
    found: list[tuple[str, str | None]] = [
        (table.file, name) for table in tables for name in table.frame.columns if arms.look_like(table, name)
    ]
    # A table, or a column, for each arm.
    if len(_forms(table.name for table in tables) & arms.words) > 1:
        found += [(table.file, None) for table in tables if comparable_value(table.name) in arms.words]
    return found + [(table.file, None) for table in tables if len(_forms(table.frame.columns) & arms.words) > 1]


def open_arm_columns(plan: Plan, subjects: Table, adverse_events: Table | None) -> list[Finding]:
    """Blocks a snapshot, whoever sent it, in which a column that the open report reads holds the arms' names."""
    if not plan.needs_a_key:
        return _further_arms(plan, subjects)
    arms, opened = _Arms(plan), [(subjects, name) for name in plan.open_columns()]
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
        if (column := column_in(table, name)) and arms.look_like(table, column)
    ]


def _further_arms(plan: Plan, subjects: Table) -> list[Finding]:
    """Note a column of arms with several values, in a trial whose plan has one arm. There is no secret to keep."""
    return [
        Finding(
            blocking=False,
            file=subjects.file,
            column=column,
            problem="This names more than one treatment, but the plan has only one.",
            remedy="All subjects are analysed together. If that is wrong, amend the plan or check the file.",
        )
        for name in plan.secret_columns()
        if (column := column_in(subjects, name)) and len(_forms(subjects.frame[column].dropna().unique()) - _NO_ARM) > 1
    ]


class _Arms:
    """A plan's words for its arms, worked out once for all the columns of an upload."""

    def __init__(self, plan: Plan) -> None:
        written = {str(code) for arm in plan.arms for code in (arm.name, *arm.codes)}
        self.spellings = {form for label in written for form in (label, label.lower(), label.upper(), label.title())}
        self.labels = forms_of(code for arm in plan.arms for code in (arm.name, *arm.codes))
        # Codes such as 0, Y or A could be anything, so only words count as evidence.
        self.words = {each for each in self.labels - FLAG_FORMS if len(each) > 2 and re.search(r"[^\W\d]", each)}
        self.initials = bytes({form.encode()[0] for word in self.words for form in (word, word.upper())})
        self.secrets = {spelling(name) for name in plan.secret_columns()}
        self.most = 2 * len(plan.arms) + 2

    def look_like(self, table: Table, name: str) -> bool:
        cells = table.frame[name]
        if spelling(name) in self.secrets or is_named_like_an_arm(name):
            # One value throughout, such as BLINDED, is how a blinded export fills the column.
            forms = _forms(cells.dropna().unique()[:_FIRST_ROWS])
            return len(forms - _NO_ARM) > 1 or bool(forms & self.labels)
        # Raw bytes are quick to search, and most columns hold not even the first letter of a label.
        if not (self.initials and may_hold(as_arrow(cells), self.initials)):
            return False
        if cells.head(_FIRST_ROWS).nunique() > self.most or len(counts := table.distinct(name).counts()) > self.most:
            # Two labels among many other values, as in a table of parameters and their values.
            return len(_forms(cells[cells.isin(self.spellings)].unique()) & self.words) > 1
        return _is_mostly_labels(counts, self.words)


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
