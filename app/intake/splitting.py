"""Finding the key among a snapshot's tables."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from app.intake.arrangement import Arrangement
from app.intake.choices import Picked
from app.intake.files import Table
from app.intake.key import Key, holds_key, key_in, subject_column
from app.intake.picking import as_role
from app.intake.roles import key_role
from app.plans.plan import Plan
from app.tables.findings import Finding, quoted
from app.tables.missing_columns import missing_columns
from app.tables.sheet import Sheet, column_in


def key_sheets(plan: Plan, arranged: Arrangement, enrolled: Sheet, picked: Picked) -> list[Sheet]:
    """Return each table that holds the key. The subject table is cut to the enrolled subjects."""
    holder = next(filter(None, (arranged.own.get(own.section) for own in plan.own_tables if own.may_hold_key)), None)
    inside = Sheet(holder, plan.reading, enrolled.findings) if holder else enrolled
    inside = replace(inside, table=as_role(plan, key_role(plan), inside.table, picked))
    apart = [replace(inside, table=as_role(plan, key_role(plan), table, picked)) for table in arranged.spare]
    sheets = [sheet for sheet in apart if holds_key(plan, sheet.table)]
    # A blinded export keeps the secret column, and blanks it or fills it with one word.
    if holds_key(plan, inside.table) and inside.text(plan.secret_columns()[0]).nunique() > 1:
        enrolled.findings.extend(_read_twice(plan, inside.table))
        sheets.append(inside)
    chosen = [sheet for sheet in sheets if sheet.table.file == picked.table]
    ranks = [_rank(plan, sheet, is_inside=sheet is inside) for sheet in sheets]
    return chosen or [sheet for sheet, rank in zip(sheets, ranks, strict=True) if rank == max(ranks)]


def one_key(plan: Plan, sheets: list[Sheet], findings: list[Finding]) -> Key | None:
    lacking = [each for sheet in sheets for each in missing_columns(sheet.table, plan.key_file_columns()[1:])]
    findings += lacking
    if lacking or not sheets:
        return None
    keys = [key_in(plan, sheet) for sheet in sheets]
    for other, sheet in zip(keys[1:], sheets[1:], strict=True):
        if differing := keys[0].differences(other):
            problem = f"{sheets[0].table.file} and {sheet.table.file} disagree about {quoted(differing)}."
            findings.append(Finding(blocking=True, problem=problem, remedy="Send only one key."))
    return keys[0]


def why_no_key(plan: Plan, tables: Sequence[Table]) -> str:
    """Say why no key was found among these tables, and what to do."""
    secret = plan.secret_columns()[0]
    for table in tables:
        if (column := column_in(table, secret)) and table.frame[column].nunique() <= 1:
            held = "is blank" if table.frame[column].isna().all() else "has one value"
            problem = (
                f"{table.file}, column {column}: It {held} throughout, as in a blinded export, so it is not the key."
            )
            return f"{problem} Add the key as a file of its own."
    remedy = "Add the key, or name its column in the plan: for arms, as `key.assigned`."
    return f"No file holds the key, in the column {secret}. {remedy}"


def _rank(plan: Plan, sheet: Sheet, *, is_inside: bool) -> int:
    """Keys of one rank must agree. ADaM repeats the arm in its other tables, and SDTM may derive it differently."""
    table = sheet.table
    if is_inside or len(table.frame.columns) <= len(plan.key_file_columns()) or plan.own_key:
        return 2
    ids: pd.Series = sheet.text(subject_column(plan, table)).dropna()
    return 0 if not ids.is_unique else 1 if plan.secret_columns()[0].casefold() in table.aliases else 2


def _read_twice(plan: Plan, table: Table) -> list[Finding]:
    read = {column_in(table, column) for column in plan.columns_in(None)}
    problem = "This column is taken for the key, but the plan also reads it as a blinded one."
    return [
        Finding(blocking=True, file=table.file, column=column, problem=problem, remedy="Choose another column.")
        for secret in plan.secret_columns()
        if (column := column_in(table, secret)) and column in read
    ]
