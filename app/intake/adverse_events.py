"""The adverse events of enrolled subjects, and which of them are treatment-emergent."""

import operator
from dataclasses import replace
from datetime import date
from functools import reduce

import numpy as np
import pandas as pd

from app.intake.repeats import note_repeats
from app.language.conditions import Condition
from app.language.tables import AdverseEventTable
from app.plans.plan import Plan
from app.tables.findings import quoted
from app.tables.sheet import MISSING_CODES, Sheet
from app.tables.trial_data import AdverseEvents
from app.tables.values import among, comparable_value
from app.tables.values.column import positions_in
from app.tables.values.grades import GRADE_NAMES, of_grades, read_grade

NOT_CODED = "Not coded"
SPECIAL = "special:"
"""Starts the name of the column of flags for each kind of special interest."""

_OF_ANY_CLASS = r"(?i)^other\b|^not coded$"


def read_adverse_events(
    plan: Plan, sheet: Sheet, *, exposed_from: pd.Series, listed: pd.Series, cutoff: date | None
) -> tuple[AdverseEvents, Sheet]:
    """The events that count, and their rows of the sheet.

    `exposed_from` is each enrolled subject's first dose; `listed` is everyone in the subject table.
    """
    table = plan.adverse_events
    assert table is not None
    column = table.subject or plan.subjects.id
    sheet = sheet.only(sheet.meets(table.where))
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
    if table.organ_class and _has_a_term_in_two_classes(sheet, table.term, table.organ_class, rows):
        rows["organ_class"] = _one_class_for_each_term(sheet, table.organ_class, rows)
    note_repeats(sheet, [column, table.term], table.start, plan.adverse_event_columns(), "event")
    for name, condition in (("serious", table.serious), ("fatal", table.fatal), ("related", table.related)):
        if condition is not None:
            rows[name] = sheet.meets(condition)
    if table.serious and table.serious.column:
        _note_unanswered(sheet, table.serious.column, rows["serious"])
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
    undecided = {
        (name, index): _might_meet(sheet, plan.rules[name].event_groups[index].where) & ~met
        for (name, index), met in groups.items()
        if plan.rules[name].is_judged_between_reviews
    }
    return AdverseEvents(rows, groups, undecided), sheet


def _might_meet(sheet: Sheet, condition: Condition | None) -> pd.Series:
    """Flag the rows that meet a condition, or that might once their blank cells are filled in."""
    if condition is not None and condition.column is None:
        parts = (_might_meet(sheet, part) for part in condition.all or condition.any)
        return reduce(operator.and_ if condition.all else operator.or_, parts)
    # What there is to note of these columns has been noted.
    quiet = replace(sheet, findings=[])
    met = quiet.meets(condition)
    if condition is None or condition.column is None or None in (*condition.is_, *condition.is_not):
        return met
    is_blank = quiet.holds(condition.column, (None, MISSING_CODES))
    # In a column of ticks, which never says no, a blank is the no. A column of grades is never one of those.
    is_ticked = bool(condition.is_) and not (~met & ~is_blank).any() and condition.is_[0] not in range(2, 6)
    return met if is_ticked else met | is_blank


def _of_enrolled(sheet: Sheet, column: str, enrolled: pd.Index, listed: pd.Series) -> pd.Series:
    subject = sheet.text(column)
    is_enrolled = sheet.is_among(column, enrolled)
    if is_enrolled.all():
        return is_enrolled
    unknown = ~is_enrolled
    unknown.loc[~is_enrolled] = ~among(subject[~is_enrolled], listed).to_numpy()
    problem = f"The subject table does not have this subject: {quoted(subject[unknown].fillna(''))}."
    sheet.note(unknown, column, problem, "The event is left out.", prominent=True)
    excluded = ~unknown & ~is_enrolled
    sheet.note(excluded, column, "The subject was not enrolled by the cut-off.", "The event is left out.")
    return is_enrolled


def _coded(sheet: Sheet, column: str | None) -> pd.Series:
    codes = sheet.labelled(column).categories(column, na_is_blank=True)
    if column is not None:
        sheet.note(codes.isna(), column, "The event is not coded.", f"It is counted under “{NOT_CODED}”.")
    return codes.fillna(NOT_CODED)


def _has_a_term_in_two_classes(sheet: Sheet, term: str, organ_class: str, rows: pd.DataFrame) -> bool:
    """Look at one row for each pair of spellings, which is much quicker than grouping a million rows by their text."""
    terms, classes = sheet.distinct(term), sheet.distinct(organ_class)
    is_first = ~pd.Index(terms.codes.astype("int64") * len(classes.values) + classes.codes).duplicated()
    return not rows.loc[is_first, ["term", "organ_class"]].drop_duplicates()["term"].is_unique


def _one_class_for_each_term(sheet: Sheet, column: str, rows: pd.DataFrame) -> pd.Series:
    """Put all of a term's events under its commonest organ class, since a split could hide an imbalance."""
    pairs = rows.groupby(["term", "organ_class"]).size().rename("events").reset_index()
    pairs = pairs[pairs["term"].duplicated(keep=False) & ~pairs["term"].str.contains(_OF_ANY_CLASS)]
    if pairs.empty:
        return rows["organ_class"]
    ranked = pairs.assign(is_blank=pairs["organ_class"] == NOT_CODED).sort_values(
        ["is_blank", "events", "organ_class"], ascending=[True, False, True]
    )
    usual = ranked.drop_duplicates("term").set_index("term")["organ_class"]
    classes = rows["term"].map(usual).astype("str").fillna(rows["organ_class"])
    moved = classes != rows["organ_class"]
    problem = f"A term is under more than one organ class: {quoted(rows['term'][moved])}."
    remedy = "The tables count it under its commonest class. A condition on the class reads each row as it stands."
    sheet.note(moved, column, problem, remedy, prominent=True)
    return classes


def _note_unanswered(sheet: Sheet, column: str, is_serious: pd.Series) -> None:
    """A blank means no in a column that only ever says yes. Where others say no, it is a question left open."""
    distinct = sheet.distinct(column)
    if distinct.is_missing().any() and sheet.holds(column, (False,)).any():
        is_open = distinct.spread(distinct.is_missing()) & ~is_serious
        problem = "The row does not say whether the event is serious, though others say no."
        sheet.note(is_open, column, problem, "It counts as not serious until it is filled in.", prominent=True)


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
    sheet = sheet.labelled(column, unless=stated)
    distinct = sheet.distinct(column)
    scale, names = _stated_scale(distinct.values, stated) if stated else _usual_scale(distinct.values)
    is_free = ~distinct.values.isin(list(scale)).to_numpy() & ~distinct.is_missing()
    unknown = distinct.spread(is_free & ~sheet.missing_codes(column, "It counts as missing.", among=is_free))
    remedy = "It counts as missing until it is corrected, or listed under `adverse_events.severities`."
    sheet.note(unknown, column, f"Unknown severity: {quoted(sheet.text(column)[unknown])}.", remedy, prominent=True)
    places = np.array([names.index(scale[value]) if value in scale else -1 for value in distinct.values], dtype=int)
    return pd.Series(pd.Categorical.from_codes(places.take(distinct.codes), pd.Index(names), True), index=sheet.rows)


def _stated_scale(values: pd.Series, stated: dict[str, str]) -> tuple[dict[str, str], list[str]]:
    """Return the name of each value that has one, and all the names in order."""
    names = {comparable_value(code): name for code, name in stated.items()}
    graded = {value: name for code, name in names.items() for value in values[of_grades(values, [code])]}
    exact = {value: names[form] for value in values if (form := comparable_value(value)) in names}
    return graded | exact, list(dict.fromkeys(names.values()))


def _usual_scale(values: pd.Series) -> tuple[dict[str, str], list[str]]:
    """Do the same for words from mild to fatal, or for grades if any cell is numbered."""
    grades = {value: grade for value in values if (grade := read_grade(value))}
    is_numbered = any(each.is_numbered for each in grades.values())
    names = [f"Grade {grade}" for grade in range(1, 6)] if is_numbered else list(GRADE_NAMES)
    return {value: names[each.grade - 1] for value, each in grades.items()}, names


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
