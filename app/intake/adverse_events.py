"""The adverse events of enrolled subjects, and which of them are treatment-emergent."""

from dataclasses import replace
from datetime import date

import pandas as pd

from app.language.conditions import Condition
from app.language.tables import AdverseEventTable
from app.plans.plan import Plan
from app.tables.findings import quoted
from app.tables.sheet import Sheet
from app.tables.trial_data import AdverseEvents
from app.tables.values import among, comparable, comparable_value
from app.tables.values.column import positions_in

NOT_CODED = "Not coded"
SPECIAL = "special:"
"""Starts the name of the column of flags for each kind of special interest."""

_IN_WORDS = {name: name for name in ("Mild", "Moderate", "Severe", "Life-threatening", "Fatal")}
_WORDS = _IN_WORDS | {"Life threatening": "Life-threatening", "Death": "Fatal"}
_GRADES = {f"{prefix}{grade}": f"Grade {grade}" for prefix in ("", "Grade ") for grade in range(1, 6)}


def read_adverse_events(
    plan: Plan, sheet: Sheet, *, exposed_from: pd.Series, listed: pd.Series, cutoff: date | None
) -> tuple[AdverseEvents, Sheet]:
    """The events that count, and their rows of the sheet.

    `exposed_from` is each enrolled subject's first dose; `listed` is everyone in the subject table.
    """
    table = plan.adverse_events
    assert table is not None
    column = table.subject or plan.subjects.id
    counts = _of_enrolled(sheet, column, exposed_from.index, listed)
    if cutoff is not None:
        late = counts & (sheet.dates(table.start)["earliest"] > pd.Timestamp(cutoff))
        sheet.note(late, table.start, "The event starts after the cut-off.", "It is left out.")
        counts &= ~late
    sheet = sheet.only(counts)
    subjects = sheet.distinct(column)
    first_dose = subjects.spread(exposed_from.to_numpy()[positions_in(subjects.values, exposed_from.index)])
    rows = pd.DataFrame(
        {
            "subject": sheet.text(column),
            "organ_class": _coded(sheet, table.organ_class),
            "term": _coded(sheet, table.term),
            "emergent": _emergent(sheet, table, first_dose),
        }
    )
    for name, condition in (("serious", table.serious), ("fatal", table.fatal), ("related", table.related)):
        if condition is not None:
            rows[name] = sheet.meets(condition)
    for label, condition in table.special_interest.items():
        rows[SPECIAL + label] = _of_interest(sheet, condition)
    if table.severity is not None:
        rows["severity"] = _severity(sheet, table.severity, table.severities)
    start = sheet.dates(table.start)
    rows["start"], rows["start_latest"] = start["earliest"], start["latest"]
    rows["end"] = sheet.dates(table.end)["latest"]
    if table.serious and table.fatal:
        problem = "The event is fatal but is not marked serious."
        sheet.note(rows["fatal"] & ~rows["serious"], None, problem, "It counts as fatal, and not as serious.")
    groups = {
        (name, index): sheet.meets(group.where)
        for name, rule in plan.rules.items()
        for index, group in enumerate(rule.event_groups)
        if group.endpoint is None
    }
    return AdverseEvents(rows, groups), sheet


def _of_enrolled(sheet: Sheet, column: str, enrolled: pd.Index, listed: pd.Series) -> pd.Series:
    subject = sheet.text(column)
    is_enrolled = sheet.is_among(column, enrolled)
    if is_enrolled.all():
        return is_enrolled
    unknown = ~is_enrolled
    unknown.loc[~is_enrolled] = ~among(subject[~is_enrolled], listed).to_numpy()
    problem = f"The subject table does not have this subject: {quoted(subject[unknown].fillna(''))}."
    sheet.note(unknown, column, problem, "The event is left out.")
    excluded = ~unknown & ~is_enrolled
    sheet.note(excluded, column, "The subject was not enrolled by the cut-off.", "The event is left out.")
    return is_enrolled


def _coded(sheet: Sheet, column: str | None) -> pd.Series:
    codes = sheet.categories(column, na_is_blank=True)
    if column is not None:
        sheet.note(codes.isna(), column, "The event is not coded.", f"It is counted under “{NOT_CODED}”.")
    return codes.fillna(NOT_CODED)


def _of_interest(sheet: Sheet, condition: Condition) -> pd.Series:
    """Such events are often rare, so that there is none is no matter for the report's first page."""
    aside = replace(sheet, findings=[])
    flags = aside.meets(condition)
    for finding in aside.findings:
        if finding not in sheet.findings:
            sheet.add(finding.model_copy(update={"prominent": False}))
    return flags


def _severity(sheet: Sheet, column: str, stated: dict[str, str]) -> pd.Series:
    """An ordered category, mildest first."""
    forms = comparable(sheet.text(column))
    scales = [
        {comparable_value(code): name for code, name in scale.items()}
        for scale in ([stated] if stated else [_WORDS, _GRADES])
    ]
    scale = max(scales, key=lambda each: forms.isin(each).sum())
    distinct = sheet.distinct(column)
    unknown = ~distinct.spread(distinct.is_missing()) & ~forms.isin(scale)
    remedy = "It counts as missing until it is corrected, or listed under `adverse_events.severities`."
    sheet.note(unknown, column, f"Unknown severity: {quoted(sheet.text(column)[unknown])}.", remedy)
    return forms.map(scale).astype(pd.CategoricalDtype(list(dict.fromkeys(scale.values())), ordered=True))


def _emergent(sheet: Sheet, table: AdverseEventTable, first_dose: pd.Series) -> pd.Series:
    if table.treatment_emergent is not None:
        flags = sheet.flags(table.treatment_emergent)
        if not flags.any():
            problem = "No event is flagged as treatment-emergent, so the safety tables are empty."
            sheet.note(~flags, table.treatment_emergent, problem, "Check that the flag was derived.")
        return flags
    start, end = sheet.dates(table.start), sheet.dates(table.end)
    backwards = end["latest"] < start["earliest"]
    sheet.note(backwards, table.end, "The event ends before it starts.", "Its start date decides whether it counts.")
    # An event counts unless its dates prove that it came before the first dose.
    return ~((start["latest"] < first_dose) | ((end["latest"] < first_dose) & ~backwards))
