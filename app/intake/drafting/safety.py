"""The draft's adverse events and conduct."""

import re
from collections.abc import Iterator

from app.intake import cdisc
from app.intake.drafting.layout import Layout, dated, named
from app.intake.files import Table
from app.language.writing import field, remark
from app.tables.guessing import Entry, values_of
from app.tables.sheet import column_in
from app.tables.values import comparable_value
from app.tables.values.grades import read_grade

_RELATED = re.compile(r"yes|1|related|(possibl|probabl|definite|certain|likely)\w*( related)?")
_LIVER = {"alt": ("ALT",), "ast": ("AST",), "bilirubin": ("BILI", "TBILI")}
_MOST_TESTS = 12


def adverse_events(layout: Layout) -> Iterator[str]:
    table, names = layout.events, cdisc.EVENT_COLUMNS
    if table is None:
        return
    subject = layout.subject_in(table)
    entries = {
        "subject": subject if subject and subject.casefold() != layout.subject.casefold() else None,
        "term": named(table, "term", names["term"]),
        "organ_class": named(table, "organ_class", names["organ_class"]),
        "start": dated(table, "start", names["start"]),
        "end": dated(table, "end", names["end"]),
        "treatment_emergent": cdisc.first_of(table, names["treatment_emergent"]),
        "serious": _flag(table, named(table, "serious", ("AESER",))),
        "fatal": _holding(table, ("AEOUT", "outcome"), "fatal")
        or _flag(table, cdisc.first_of(table, ("AESDTH", "fatal"))),
        "related": _holding(table, ("AEREL", "related", "causality", "relationship"), _RELATED),
        "severity": _severity(table),
        "population": "safety" if column_in(layout.subjects, "SAFFL") else None,
    }
    yield from remark(f"One row for each adverse event, in {table.file}. CHECK the codes: only those seen are listed.")
    yield "adverse_events:"
    yield from (field(name, value, 1) for name, value in entries.items() if value)


def tables(layout: Layout) -> dict[str, Entry]:
    laboratory = next((table for table in layout.others if _laboratory(table)), None)
    return {"laboratory": {"file": laboratory.name}} if laboratory else {}


def conduct(layout: Layout) -> Iterator[str]:
    table = layout.subjects
    days, last_dose = cdisc.first_of(table, ("TRTDURD", "TRTDUR")), dated(table, None, ("TRTEDT", "RFXENDTC"))
    entries = {
        "died": _flag(table, cdisc.first_of(table, ("DTHFL", "died", "dead", "death"))),
        "death_date": dated(table, None, ("DTHDT", "DTHDTC", "death_date")),
        "exposure": {"days": days} if days else last_dose and {"last_dose": last_dose},
        "discontinuation": _discontinuation(table),
        "laboratory": next(filter(None, map(_laboratory, layout.others)), None),
    }
    if any(entries.values()):
        yield "conduct:"
    for name, value in entries.items():
        if name == "laboratory" and isinstance(value, dict):
            yield from ("  laboratory:", *(field(key, each, 2) for key, each in value.items()))
        elif value:
            yield field(name, value, 1)


def _flag(table: Table, column: str | None) -> Entry | None:
    is_flag = column and {comparable_value(each) for each in values_of(table, column)} <= {"yes", "no", "1", "0"}
    return {"column": column, "is": "Y"} if is_flag else None


def _holding(table: Table, names: tuple[str, ...], wanted: str | re.Pattern[str]) -> Entry | None:
    column = cdisc.first_of(table, _with_prefix(names))
    codes = (
        [each for each in values_of(table, column) if re.fullmatch(wanted, comparable_value(each))] if column else []
    )
    if column and column.upper() == "AEOUT" and not codes:
        codes = ["FATAL"]
    return {"column": column, "is": codes if len(codes) > 1 else codes[0]} if codes else None


def _severity(table: Table) -> str | None:
    names = _with_prefix(("AETOXGR", "AESEV", "ASEV", "severity", "grade", "sev"))
    held = {column: values_of(table, column) for name in names if (column := column_in(table, name))}
    return next((column for column, seen in held.items() if seen and all(map(read_grade, seen))), None)


def _with_prefix(names: tuple[str, ...]) -> tuple[str, ...]:
    """Where one file holds every form, the fields of adverse events are set apart by their names."""
    return (*names, *(f"ae_{name}" for name in names))


def _discontinuation(table: Table) -> Entry | None:
    reason = cdisc.first_of(table, ("DCSREAS", "DCDECOD", "discontinuation_reason"))
    completed = _holding(table, ("EOSSTT", reason or ""), "completed")
    return {"reason": reason} | ({"completed": completed} if completed else {}) if reason else None


def _laboratory(table: Table) -> Entry | None:
    names = {
        "test": ("PARAMCD", "LBTESTCD"),
        "value": ("AVAL", "LBSTRESN"),
        "upper": ("ANRHI", "A1HI", "LBSTNRHI"),
        "lower": ("ANRLO", "A1LO", "LBSTNRLO"),
        "date": ("ADT", "LBDTC"),
    }
    found = {name: column for name, standard in names.items() if (column := cdisc.first_of(table, standard))}
    if not found.keys() >= {"test", "value", "upper", "date"}:
        return None
    codes = table.frame.dropna(subset=[found["upper"], found["test"]])[found["test"]].unique().tolist()
    liver = {name: code for name, usual in _LIVER.items() for code in codes if code.upper() in usual}
    shown = list(dict.fromkeys([*liver.values(), *codes]))[:_MOST_TESTS]
    entry: Entry = {"table": "laboratory", **found, "tests": {code: code for code in shown}}
    if flag := cdisc.first_of(table, ("ABLFL", "LBBLFL")):
        entry["baseline"] = {"column": flag, "is": "Y"}
    return entry | ({"liver": liver} if liver.keys() >= {"alt", "bilirubin"} else {})
