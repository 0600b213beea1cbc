"""A diagnostic trial's tables: the device's readings, the laboratory's counts and the reference standard.

Readings and reference both name a row by `subject`, `series` and `order`.
"""

from datetime import date

import pandas as pd

from app.compat.diagnostic_section import Diagnostic
from app.endpoints.accuracy.fields import StatedPair
from app.endpoints.accuracy.reading import ROW, series_of
from app.intake.arrangement import missing_columns
from app.language.section import Code
from app.tables.findings import Finding, quoted, stop_if_blocked
from app.tables.sheet import Sheet
from app.tables.values import comparable

_UNLABELLED: tuple[Code, ...] = (None, "NA", "N/A", "#N/A", "NaN", "NULL", ".")


def read_readings(section: Diagnostic, sheet: Sheet, *, subject: str, enrolled: pd.Index) -> pd.DataFrame:
    """Beside a row's name, `score:COLUMN` (NaN if there is none) and `grey:COLUMN` for each score."""
    ids = sheet.text(subject)
    unknown = ids.notna() & ~ids.isin(enrolled)
    problem = f"Not among the subjects enrolled by the cut-off: {quoted(ids[unknown])}."
    sheet.note(unknown, subject, problem, "The row is left out.")
    sheet = sheet.only(~unknown)
    rows = _row_names(section, sheet, subject)
    for column in section.readings.scores:
        is_grey = sheet.holds(column, section.readings.grey)
        rows[f"score:{column}"] = sheet.only(~is_grey).numbers(column, blocking=True).reindex(sheet.rows)
        rows[f"grey:{column}"] = is_grey
    return rows.sort_values(ROW, ignore_index=True)


def read_reference(section: Diagnostic, sheet: Sheet, *, subject: str) -> tuple[pd.DataFrame, bytes]:
    """Beside a row's name, `reference:ENDPOINT`: 1, 0, or NaN without a label. The bytes hold the key's own codes."""
    columns = [subject, *section.key_columns()]
    stop_if_blocked(missing_columns(sheet.table, columns))
    rows = _row_names(section, sheet, subject)
    for endpoint in section.endpoints:
        used = sheet.only(rows["series"] == series_of(endpoint))
        rows[f"reference:{endpoint.name}"] = _labels(used, endpoint).reindex(sheet.rows)
    if rows.drop(columns=ROW).isna().to_numpy().all():
        problem, column = "No reading has a reference label.", section.endpoints[0].reference
        sheet.findings.append(
            Finding(blocking=True, file=sheet.table.file, column=column, problem=problem, remedy="Fill it in.")
        )
    rows = rows.sort_values(ROW)
    cells = pd.DataFrame({column: sheet.text(column) for column in columns}).loc[rows.index]
    return rows.reset_index(drop=True), cells.to_csv(index=False, lineterminator="\n").encode("utf-8-sig")


def read_feed(section: Diagnostic, sheet: Sheet, *, cutoff: date | None) -> pd.DataFrame:
    """`date`, `subjects` and `positive`, in order of date, up to the cut-off."""
    feed = section.prevalence
    assert feed is not None
    dates = sheet.dates(feed.date)["latest"]
    sheet.note(dates.isna(), feed.date, "The counts have no date.", "Fill it in, or remove the row.", blocking=True)
    rows = pd.DataFrame(
        {"date": dates, "subjects": _counts(sheet, feed.subjects), "positive": _counts(sheet, feed.positive)}
    ).dropna()
    problem = "More subjects have the condition than have been read."
    sheet.note(rows["positive"] > rows["subjects"], feed.positive, problem, "Correct the counts.", blocking=True)
    rows = rows.sort_values(["date", "subjects", "positive"])
    remedy = "Give running totals, and correct or remove the rows that a later one has overtaken."
    sheet.note(rows["subjects"].diff() < 0, feed.subjects, "The count falls over time.", remedy, blocking=True)
    if cutoff is not None:
        late = rows["date"] > pd.Timestamp(cutoff)
        sheet.note(late, feed.date, "Counted after the cut-off.", "The row is left out.")
        rows = rows[~late]
    return rows.astype({"subjects": int, "positive": int}).reset_index(drop=True)


def _counts(sheet: Sheet, column: str) -> pd.Series:
    values = sheet.numbers(column, blocking=True)
    is_count = (values >= 0) & (values < 1e9) & (values % 1 == 0)
    sheet.note(~is_count, column, "This is not a count.", "Write a whole number from 0 up.", blocking=True)
    return values.where(is_count)


def _row_names(section: Diagnostic, sheet: Sheet, subject: str) -> pd.DataFrame:
    series, order = section.readings.series, section.readings.order
    rows = pd.DataFrame(
        {
            "subject": sheet.text(subject),
            "series": comparable(sheet.text(series)) if series else "",
            "order": sheet.numbers(order, blocking=True).astype(float) if order else 1.0,
        }
    ).astype({"series": "str"})
    for name, column in zip(ROW, (subject, series, order), strict=True):
        if column is not None:
            problem = "Without this the reading cannot be matched to its reference."
            sheet.note(rows[name].isna(), column, problem, "Fill it in, or remove the row.", blocking=True)
    is_named = rows.notna().all(axis="columns")
    repeated = rows.duplicated(keep=False) & is_named
    problem = f"More than one row for the same reading of {quoted(rows['subject'][repeated])}."
    remedy = "Keep one row for each reading, or tell them apart with `diagnostic.readings.order` in the plan."
    sheet.note(repeated, order or subject, problem, remedy, blocking=True)
    # A misspelt series would silently drop a reading, and with it perhaps the one that shows the condition.
    unused = is_named & ~rows["series"].isin([series_of(endpoint) for endpoint in section.endpoints])
    problem = f"No endpoint uses this series: {quoted(sheet.text(series)[unused])}."
    sheet.note(unused, series, problem, "Correct it, or remove the row.", blocking=True)
    return rows


def _labels(sheet: Sheet, endpoint: StatedPair) -> pd.Series:
    column = endpoint.reference
    present, absent = sheet.holds(column, endpoint.present), sheet.holds(column, endpoint.absent)
    unknown = ~(present | absent | sheet.holds(column, _UNLABELLED))
    remedy = "Correct it, leave it blank, or list it under the endpoint's `present` or `absent`."
    sheet.note(unknown, column, f"Unknown label: {quoted(sheet.text(column)[unknown])}.", remedy, blocking=True)
    problem = "The plan counts this label both as present and as absent."
    sheet.note(present & absent, column, problem, "State both `present` and `absent` in the plan.", blocking=True)
    return present.astype(float).where(present | absent)
