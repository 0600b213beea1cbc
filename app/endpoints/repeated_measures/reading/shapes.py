"""The two shapes of a table of visits, each read into a row for each subject."""

import pandas as pd

from app.endpoints.repeated_measures.fields import RepeatedMeasuresEndpoint
from app.tables.findings import quoted
from app.tables.outcomes import unsettled
from app.tables.sheet import Sheet
from app.tables.sources import OutcomeRows

# The squares of values beyond this would overflow the model.
_LARGEST = 1e100


def measurements(endpoint: RepeatedMeasuresEndpoint, sheet: Sheet, column: str) -> pd.Series:
    """Read a column of values. One under a `missing` code, or derived and not yet settled, is unknown."""
    values = sheet.only(~sheet.holds(column, endpoint.missing)).numbers(column, blocking=True).reindex(sheet.rows)
    remedy = "Correct it, or list it under the endpoint's `missing` if it means unknown."
    sheet.note(values.abs() > _LARGEST, column, "The value is too large to be a measurement.", remedy, blocking=True)
    return values.astype(float).mask(unsettled(sheet, [column]))


def from_columns(endpoint: RepeatedMeasuresEndpoint, rows: OutcomeRows) -> dict[str, pd.Series]:
    """Read a table that has a row for each subject, and a column for each visit."""
    found: dict[str, pd.Series] = {}
    for name, visit in zip(endpoint.value_columns, endpoint.visits, strict=True):
        assert visit.column is not None
        values = measurements(endpoint, rows.sheet, visit.column)
        found |= _of_visit(name, rows, values, _dates(rows, visit.date, values.notna()))
    if endpoint.baseline:
        found["baseline"] = rows.by_subject(measurements(endpoint, rows.sheet, endpoint.baseline))
    return found


def from_rows(endpoint: RepeatedMeasuresEndpoint, rows: OutcomeRows) -> dict[str, pd.Series]:
    """Read a table that has a row for each subject and visit. A row without a value is no visit."""
    assert endpoint.column is not None
    values = measurements(endpoint, rows.sheet, endpoint.column)
    *visits, is_baseline = _rows_of_visits(endpoint, rows, values.notna())
    is_used = pd.concat(visits, axis="columns").any(axis="columns")
    dates, found = _dates(rows, endpoint.date, is_used), dict[str, pd.Series]()
    for name, is_visit in zip(endpoint.value_columns, visits, strict=True):
        found |= _of_visit(name, rows, values[is_visit], dates[is_visit])
    if endpoint.baseline_visit:
        found["baseline"] = rows.by_subject(values[is_baseline])
    if endpoint.baseline:
        found["baseline"] = _baseline_in_every_row(
            rows, measurements(endpoint, rows.sheet, endpoint.baseline), endpoint
        )
    return found


def _of_visit(name: str, rows: OutcomeRows, values: pd.Series, dates: pd.DataFrame) -> dict[str, pd.Series]:
    return {name: rows.by_subject(values)} | {f"{name} {end}": rows.by_subject(dates[end]) for end in dates}


def _dates(rows: OutcomeRows, column: str | None, is_used: pd.Series) -> pd.DataFrame:
    dates = rows.sheet.dates(column)
    enrolled = rows.beside(rows.roll.by_subject(rows.subjects.dates(rows.enrolled)["earliest"]))
    problem, remedy = "The visit comes before enrolment.", "It counts as it stands. Check both dates."
    rows.sheet.note(is_used & (dates["latest"] < enrolled), column, problem, remedy)
    return dates


def _rows_of_visits(endpoint: RepeatedMeasuresEndpoint, rows: OutcomeRows, has_value: pd.Series) -> list[pd.Series]:
    """Flag the rows of each visit and then of the baseline, at most one for a subject. Note those that fit none."""
    sheet, column, whose = rows.sheet, endpoint.visit, rows.whose
    assert column is not None and whose is not None
    groups = [*(each.codes for each in endpoint.visits), endpoint.baseline_visit]
    listed, text = (*(code for codes in groups for code in codes), *endpoint.other_visits), sheet.text(column)
    flags = [has_value & sheet.holds(column, codes, beside=listed) for codes in groups]
    matches = pd.concat(flags, axis="columns").sum(axis="columns")
    problem = f"The plan gives this code to two visits: {quoted(text[matches > 1].dropna())}."
    sheet.note(matches > 1, column, problem, "Give each of the `visits` a `code` of its own.", blocking=True)

    is_stray = has_value & matches.eq(0) & ~sheet.holds(column, endpoint.other_visits, beside=listed)
    sheet.note(is_stray & text.isna(), column, "The visit is blank.", "The row is left out.")
    is_unknown = is_stray & text.notna()
    remedy = "Correct it, or list it under the endpoint's `visits` or `other_visits`."
    sheet.note(is_unknown, column, f"Unknown visit: {quoted(text[is_unknown])}.", remedy, blocking=True)

    twice = pd.concat([whose[each].duplicated(keep=False) for each in flags])
    is_repeat = pd.Series(sheet.rows.isin(twice.index[twice]), index=sheet.rows)
    problem = f"More than one value for a subject at one visit: {quoted(whose[is_repeat])}."
    remedy = f"Keep one, or pick it with `tables.{endpoint.table}.where`, as by ADaM's ANL01FL."
    sheet.note(is_repeat, column, problem, remedy, blocking=True)
    return [each & ~is_repeat for each in flags]


def _baseline_in_every_row(rows: OutcomeRows, values: pd.Series, endpoint: RepeatedMeasuresEndpoint) -> pd.Series:
    assert rows.whose is not None
    known = values.dropna()
    first = rows.by_subject(known[~rows.whose[known.index].duplicated()])
    differs = values.notna() & values.ne(rows.beside(first))
    problem = f"The baseline differs between the rows of a subject: {quoted(rows.whose[differs])}."
    remedy = f"Correct it, or pick one kind of baseline with `tables.{endpoint.table}.where`."
    rows.sheet.note(differs, endpoint.baseline, problem, remedy, blocking=True)
    return first
