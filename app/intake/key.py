"""The key: each subject's arm, or the secret that a kind of endpoint has in its place."""

import codecs
from collections import Counter
from dataclasses import dataclass, replace
from typing import Self

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from app.endpoints.base.fields import Endpoint
from app.endpoints.base.reading import OwnKey
from app.intake.arrangement import Upload, read_uploads
from app.intake.choices import Picked
from app.intake.files import Table
from app.intake.files.notes import reading_findings
from app.intake.identities import with_plain_subjects
from app.intake.picking import as_role
from app.intake.roles import key_role
from app.language.arm_names import NOT_RANDOMISED, NOT_TREATED
from app.plans.plan import Plan
from app.tables.findings import MOST_ROWS_LISTED, Finding, UnusableData, quoted, stop_if_blocked
from app.tables.missing_columns import missing_columns
from app.tables.sheet import Sheet, column_in
from app.tables.values import among, comparable_value, respellings
from app.tables.values.codes import forms_of


@dataclass(frozen=True)
class Key:
    table: pd.DataFrame
    """The names of the `assigned` and `actual` arms, or the rows of a kind's own key, by subject."""
    as_csv: bytes
    """The key's own columns in the file's own codes, so that it can be read again under an amended plan."""

    @classmethod
    def from_rows(cls, rows: pd.DataFrame, as_csv: bytes) -> Self:
        """Make a key of a kind's own rows, each of which has a `subject`."""
        return cls(rows.set_axis(pd.Index(rows["subject"]).rename(None)), as_csv)

    def spelt_as(self, subjects: pd.Index) -> "Key":
        """A subject whom the key has in another letter case takes the spelling of `subjects`."""
        ids = self.table.index.to_series()
        unmatched = subjects[~among(subjects.to_series(), ids).to_numpy()].to_series()
        strangers = ids[~among(ids, subjects).to_numpy()].drop_duplicates() if len(unmatched) else ids[:0]
        spellings = respellings(strangers, unmatched)
        if not spellings:
            return self
        # Two of the key's subjects must never become one.
        uses = Counter(spellings.values())
        table = self.table.rename(index={theirs: ours for theirs, ours in spellings.items() if uses[ours] == 1})
        return replace(self, table=table.assign(subject=table.index) if "subject" in table else table)

    def of(self, subjects: pd.Index) -> pd.DataFrame:
        stop_if_blocked(self.lacks(subjects))
        return self.table.loc[subjects]

    def lacks(self, subjects: pd.Index, file: str | None = None) -> list[Finding]:
        absent = subjects[~among(subjects.to_series(), self.table.index).to_numpy()]
        finding = Finding(
            blocking=True,
            file=file,
            subjects=tuple(absent[:MOST_ROWS_LISTED].tolist()),
            unlisted=max(0, len(absent) - MOST_ROWS_LISTED),
            problem=f"The key has nothing for {len(absent):,} of the enrolled subjects: {quoted(absent)}.",
            remedy="Ask for a key that covers everyone enrolled by the cut-off.",
        )
        return [finding] if len(absent) else []

    def misfits(self, plan: Plan, subjects: pd.Index, file: str | None = None) -> list[Finding]:
        """Find the enrolled subjects whom the key lacks. One that may lag behind enrolment need only have some."""
        own = plan.own_key
        is_lagging = own and own.may_lag and among(subjects.to_series(), self.table.index).any()
        return [] if is_lagging else self.lacks(subjects, file)

    def differences(self, other: "Key") -> list[str]:
        """The subjects that both keys have, but not alike."""
        other = other.spelt_as(self.table.index.unique())
        shared = self.table.index.intersection(other.table.index).unique()
        rows = pd.concat([key.table.loc[shared].assign(of=lambda table: table.index) for key in (self, other)])
        return list(rows.drop_duplicates(keep=False).index.unique())


def read_key(plan: Plan, upload: Upload) -> Key:
    """From a workbook or an archive, the one table that has the key's columns."""
    read = [table for table in read_uploads(plan, [upload]) if not table.passed_over]
    tables = [as_role(plan, key_role(plan), table, Picked()) for table in read]
    tables = [table for table in tables if holds_key(plan, table)] or tables
    if len(tables) != 1:
        columns = ", ".join(plan.key_file_columns())
        raise UnusableData(
            [f"{upload.name} holds {len(tables)} tables. Send the key as one, with the columns {columns}."]
        )
    stop_if_blocked(reading_findings(tables[0], plan.key_file_columns()))
    findings: list[Finding] = []
    key = key_in(plan, Sheet(tables[0], plan.reading, findings))
    stop_if_blocked(findings)
    return key


def holds_key(plan: Plan, table: Table) -> bool:
    column = column_in(table, plan.secret_columns()[0])
    return column is not None and column_in(table, subject_column(plan, table)) is not None


def key_in(plan: Plan, sheet: Sheet) -> Key:
    subject = subject_column(plan, sheet.table)
    stop_if_blocked(missing_columns(sheet.table, [subject, *plan.key_file_columns()[1:]]))
    sheet = replace(sheet, table=with_plain_subjects(sheet.table, subject))
    own = plan.own_key
    return _own_key_in(own, sheet, subject) if own else _arms_in(plan, sheet, subject)


def subject_column(plan: Plan, table: Table) -> str:
    return plan.key.subject if plan.key.subject and column_in(table, plan.key.subject) else plan.subjects.id


def _own_key_in(own: OwnKey[Endpoint], sheet: Sheet, subject: str) -> Key:
    rows = own.read(sheet, subject)
    cells = pd.DataFrame({column: sheet.text(column) for column in (subject, *own.columns())}).loc[rows.index]
    return Key.from_rows(rows, cells.to_csv(index=False, lineterminator="\n").encode("utf-8-sig"))


def _arms_in(plan: Plan, sheet: Sheet, subject: str) -> Key:
    # A randomisation list has slots that are not used yet, and a subject table has rows that were never randomised.
    sheet = sheet.only(sheet.text(subject).notna() & ~_has_no_arm(plan, sheet, plan.key.assigned, NOT_RANDOMISED))
    if sheet.rows.empty:
        problem = "No subject has an arm."
        sheet.findings.append(
            Finding(
                blocking=True, file=sheet.table.file, column=plan.key.assigned, problem=problem, remedy="Fill it in."
            )
        )
    ids = sheet.subject_ids(subject)
    assigned = _arm_names(plan, sheet, plan.key.assigned)
    actual = _arm_names(plan, sheet, plan.key.actual).fillna(assigned) if plan.key.actual else assigned
    # The stored key has no data dictionary beside it, so it is written in the plan's own codes or labels.
    codes = [code for arm in plan.arms for code in arm.codes]
    arms = {column: sheet.labelled(column, unless=codes).text(column) for column in plan.key.columns()}
    cells = pd.DataFrame({plan.subjects.id: ids} | arms)
    return Key(
        table=pd.DataFrame({"assigned": assigned, "actual": actual}).set_axis(pd.Index(ids)),
        as_csv=_as_csv(cells),
    )


def _as_csv(cells: pd.DataFrame) -> bytes:
    """With a byte-order mark, which overrules any encoding that a plan names."""
    content = pa.BufferOutputStream()
    pyarrow.csv.write_csv(pa.Table.from_pandas(cells, preserve_index=False), content)
    return codecs.BOM_UTF8 + bytes(content.getvalue())


def _has_no_arm(plan: Plan, sheet: Sheet, column: str, words: tuple[str, ...]) -> pd.Series:
    """A blank, and those of SDTM's words for no arm that the plan does not give to one."""
    codes = tuple(code for arm in plan.arms for code in arm.codes)
    forms = forms_of(codes)
    return sheet.holds(column, (None, *(word for word in words if comparable_value(word) not in forms)), beside=codes)


def _arm_names(plan: Plan, sheet: Sheet, column: str) -> pd.Series:
    names = sheet.text(None)
    for arm in plan.arms:
        holds = sheet.holds(column, arm.codes)
        twice = holds & names.notna()
        sheet.note(twice, column, "The plan gives this code to two arms.", "Correct the plan.", blocking=True)
        names = names.mask(holds, arm.name)
    unknown = names.isna() & ~_has_no_arm(plan, sheet, column, NOT_TREATED if column == plan.key.actual else ())
    known = quoted(str(code) for arm in plan.arms for code in arm.codes)
    problem = f"Not an arm of this plan: {quoted(sheet.text(column)[unknown])}."
    sheet.note(unknown, column, problem, f"The plan's codes are {known}.", blocking=True)
    return names
