"""Laboratory results, each with its limits of normal."""

from dataclasses import replace

import numpy as np
import pandas as pd

from app.plans.conduct import Laboratory
from app.tables.findings import Finding, quoted
from app.tables.sheet import Sheet, column_in
from app.tables.sources import Sources
from app.tables.values import comparable, comparable_value
from app.tables.values.column import as_arrow, may_hold, positions_in
from app.tables.values.numbers import BEYOND_A_LIMIT

BELOW, ABOVE = "[<＜]|less than|below", "[>＞]|greater than|more than|above"
_FIRST_BYTES = b"<>=\xe2\xefaAbBlLgGmM"
# Far less than any assay's precision, and more than the rounding of a multiple of the upper limit.
_JUST_PAST = 1e-9


def read_laboratory(section: Laboratory, sources: Sources) -> pd.DataFrame:
    """`subject`, `test` (an ordered category of names), `liver` (alt, ast, bilirubin or blank), `value`, `lower`,
    `upper`, `date` and `is_baseline`. Only each test's baseline and the results after it are kept.

    There may be millions of rows, so `subject` and `liver` are categories too.
    """
    source = sources.tables[section.table]
    named = source.sheet.labelled(section.test, unless=[*section.tests, *(code for _, code in section.liver or ())])
    test = _tests(named, section)
    sheet = named.only(test.notna())
    liver = {comparable_value(code): name for name, code in section.liver or () if code}
    subjects = sources.first_dose.index
    places = positions_in(source.subject if sheet is named else source.subject[test.notna()], subjects)
    aside = replace(sheet, findings=[])
    rows = pd.DataFrame(
        {
            "subject": pd.Series(pd.Categorical.from_codes(places, subjects), index=sheet.rows),
            "test": test.dropna(),
            "liver": _named(sheet, section.test, liver, list(liver.values())),
            "value": signed_numbers(aside, section.value),
            "lower": signed_numbers(sheet, section.lower) if section.lower else float("nan"),
            "upper": signed_numbers(sheet, section.upper),
            "date": sheet.dates(section.date)["earliest"],
        },
        copy=False,
    )
    is_lost = bool(aside.findings) and _has_lost_results(rows, sheet, section.value)
    for finding in aside.findings:
        sheet.add(finding.model_copy(update={"prominent": True}) if is_lost else finding)
    rows["value"] = _beyond_limits(rows, sheet, section.value)
    problem = "The result has no upper limit of normal."
    sheet.note(rows["value"].notna() & rows["upper"].isna(), section.upper, problem, "It is left out.")
    late = rows["date"] > (pd.Timestamp(sources.stated_cutoff) if sources.stated_cutoff else pd.NaT)
    sheet.note(late, section.date, "The result is from after the cut-off.", "It is left out.")
    return _from_baseline(rows, rows["value"].notna() & rows["upper"].notna() & ~late, section, sheet, sources)


def _tests(sheet: Sheet, section: Laboratory) -> pd.Series:
    asked = [*section.tests, *(code for _, code in section.liver or () if code)]
    present = set(comparable(sheet.distinct(section.test).values).dropna())
    for code in (code for code in asked if present and comparable_value(code) not in present):
        problem, remedy = f"No row holds the test “{code}”.", "Check that plan and data spell it alike."
        sheet.add(Finding(blocking=False, file=sheet.table.file, column=section.test, problem=problem, remedy=remedy))
    names = {comparable_value(code): name for code, name in section.tests.items()}
    if names:
        return _named(sheet, section.test, names, list(dict.fromkeys(names.values())))
    return sheet.categories(section.test).astype("category").cat.as_ordered()


def _named(sheet: Sheet, column: str, names: dict[str, str], order: list[str]) -> pd.Series:
    """Give each row the name that the plan has for its code, if it has one, as an ordered category."""
    distinct = sheet.distinct(column)
    named = pd.Categorical([names.get(comparable_value(each)) for each in distinct.values], order, ordered=True)
    return pd.Series(named.take(distinct.codes), index=sheet.rows)


def signed_numbers(sheet: Sheet, column: str) -> pd.Series:
    """Read a column in which a number may follow a sign such as `<`."""
    text, name = sheet.text(column), column_in(sheet.table, column) or column
    if not may_hold(as_arrow(text), _FIRST_BYTES):
        return sheet.numbers(column, blocking=False)
    plain = text.str.replace(rf"(?i)^(?:{BELOW}|{ABOVE}|[≤≥=])[= ]*([-+.,0-9])", r"\1", regex=True)
    return replace(sheet, table=sheet.table.with_cells(name, plain)).numbers(column, blocking=False)


def _has_lost_results(rows: pd.DataFrame, sheet: Sheet, column: str) -> bool:
    """Say whether a result such as `600 H` or `>ULOQ` could not be read. Those tend to be the abnormal ones."""
    unread = sheet.text(column)[rows["value"].isna() & rows["upper"].notna()].dropna()
    return bool((unread.str.contains(BEYOND_A_LIMIT) | unread.str.contains(r"^(?:&[lg]t;|[0-9]+[^0-9])")).any())


def _beyond_limits(rows: pd.DataFrame, sheet: Sheet, column: str) -> pd.Series:
    """Move a result such as <30 or >1000 just past its limit, so that it compares as it is written.

    One that could be either normal or not, such as >60 where normal starts at 90, is left out.
    """
    text, value = sheet.text(column), rows["value"]
    if not may_hold(as_arrow(text), _FIRST_BYTES):
        return value
    is_below, is_above = (text.str.contains(f"(?i)^(?:{sign})") & value.notna() for sign in (BELOW, ABOVE))
    unclear = (is_below & (value > rows["upper"])) | (is_above & (value < rows["lower"]))
    problem = f"This limit does not tell whether the result is normal: {quoted(text[unclear])}."
    sheet.note(unclear, column, problem, "It is left out.")
    step = (is_above.astype(int) - is_below.astype(int)).mask(text.str.contains("^.="), 0)
    # Only a limit that is one of normal, or a whole multiple of the upper, can tie with what it is compared to.
    step = step.where((value == rows["lower"]) | ((value / rows["upper"]).round(10) % 1 == 0), 0)
    return (value + step * _JUST_PAST * value.abs().clip(lower=_JUST_PAST)).mask(unclear)


def _from_baseline(
    rows: pd.DataFrame, counts: pd.Series, section: Laboratory, sheet: Sheet, sources: Sources
) -> pd.DataFrame:
    """Of the rows that count, keep each subject's baseline of each test, and then the results after it."""
    first_dose = sources.first_dose.to_numpy()[rows["subject"].cat.codes]
    if section.baseline:
        is_before = sheet.meets(section.baseline)
        is_after = ~is_before & ~(rows["date"] < first_dose)
    else:
        is_before, is_after = rows["date"] <= first_dose, rows["date"] > first_dose
        problem = "The result or the subject's first dose has no date, so it cannot be told from the baseline."
        sheet.note(counts & ~is_before & ~is_after, section.date, problem, "It is left out.")
    # By value too, so that the order of the file's rows cannot choose between two on one day.
    before = rows.reset_index(drop=True)[(counts & is_before).to_numpy()]
    before = before.sort_values(["date", "value"], na_position="first")
    baseline = before.drop_duplicates(["subject", "test"], keep="last").index
    kept = rows.take(np.concatenate([baseline, np.flatnonzero(counts & is_after)]))
    return kept.assign(is_baseline=np.arange(len(kept)) < len(baseline))
