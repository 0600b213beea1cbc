"""Laboratory results, each with its limits of normal."""

from dataclasses import replace

import pandas as pd

from app.plans.conduct import Laboratory
from app.tables.findings import Finding
from app.tables.sheet import Sheet
from app.tables.sources import Sources
from app.tables.values import comparable, comparable_value


def read_laboratory(section: Laboratory, sources: Sources) -> pd.DataFrame:
    """`subject`, `test` (an ordered category of names), `liver` (alt, ast, bilirubin or blank), `value`, `lower`,
    `upper`, `date` and `is_baseline`. Only each test's baseline and the results after it are kept."""
    source = sources.tables[section.table]
    test = _tests(source.sheet, section)
    sheet = source.sheet.only(test.notna())
    liver = {comparable_value(code): name for name, code in section.liver or () if code}
    rows = pd.DataFrame(
        {
            "subject": source.subject.loc[sheet.rows],
            "test": test.dropna(),
            "liver": comparable(sheet.text(section.test)).map(liver).astype("str"),
            "value": _values(sheet, section.value),
            "lower": sheet.numbers(section.lower, blocking=False) if section.lower else float("nan"),
            "upper": sheet.numbers(section.upper, blocking=False),
            "date": sheet.dates(section.date)["earliest"],
        }
    )
    problem = "The result has no upper limit of normal."
    sheet.note(rows["value"].notna() & rows["upper"].isna(), section.upper, problem, "It is left out.")
    late = rows["date"] > (pd.Timestamp(sources.stated_cutoff) if sources.stated_cutoff else pd.NaT)
    sheet.note(late, section.date, "The result is from after the cut-off.", "It is left out.")
    return _from_baseline(rows[rows["value"].notna() & rows["upper"].notna() & ~late], section, sheet, sources)


def _tests(sheet: Sheet, section: Laboratory) -> pd.Series:
    codes = comparable(sheet.text(section.test))
    asked = [*section.tests, *(code for _, code in section.liver or () if code)]
    present = set(codes.dropna().unique())
    for code in (code for code in asked if present and comparable_value(code) not in present):
        problem, remedy = f"No row holds the test “{code}”.", "Check that plan and data spell it alike."
        sheet.add(Finding(blocking=False, file=sheet.table.file, column=section.test, problem=problem, remedy=remedy))
    names = {comparable_value(code): name for code, name in section.tests.items()}
    named = codes.map(names) if names else sheet.categories(section.test)
    order = list(dict.fromkeys(names.values())) or sorted(named.dropna().unique())
    return named.astype(pd.CategoricalDtype(order, ordered=True))


def _values(sheet: Sheet, column: str) -> pd.Series:
    """A result beyond the assay's range, such as >1000, counts as that limit: it is the last that should be lost."""
    text = sheet.text(column)
    frame = text.str.lstrip("<>≤≥= ").to_frame()
    return replace(sheet, table=replace(sheet.table, frame=frame)).numbers(column, blocking=False)


def _from_baseline(rows: pd.DataFrame, section: Laboratory, sheet: Sheet, sources: Sources) -> pd.DataFrame:
    first_dose = sources.first_dose.reindex(rows["subject"]).set_axis(rows.index)
    if section.baseline:
        is_before = sheet.meets(section.baseline).loc[rows.index]
        is_after = ~is_before & ~(rows["date"] < first_dose)
    else:
        is_before, is_after = rows["date"] <= first_dose, rows["date"] > first_dose
        problem = "The result or the subject's first dose has no date, so it cannot be told from the baseline."
        sheet.note(~is_before & ~is_after, section.date, problem, "It is left out.")
    # By value too, so that the order of the file's rows cannot choose between two on one day.
    before = rows[is_before].sort_values(["date", "value"], na_position="first")
    baseline = before.drop_duplicates(["subject", "test"], keep="last")
    return pd.concat([baseline.assign(is_baseline=True), rows[is_after].assign(is_baseline=False)])
