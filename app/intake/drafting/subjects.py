"""The draft's arms, subject table, populations and baseline."""

import re
from collections.abc import Collection, Iterator, Sequence

from app.intake import cdisc
from app.intake.drafting.endpoints import remarks_on_own_keys
from app.intake.drafting.layout import Layout, dated, named
from app.intake.files import Table
from app.intake.redcap.export import own_columns
from app.language.shapes import field_and_event
from app.language.standard_names import LAST_SEEN, POPULATIONS
from app.language.writing import field, flow, remark
from app.tables.guessing import is_baseline, is_measured, label_of, values_of
from app.tables.sheet import column_in
from app.tables.values import AmbiguousColumn, parse_dates

_NUMBERED = re.compile(r"\d+[_=:] ?(?=[^\W\d])")
_POPULATIONS = {"safety": "Safety population", "itt": "Intention to treat", "per-protocol": "Per protocol"}


def arm_name(layout: Layout, code: str) -> str:
    names = [_name(layout, each) for each in layout.arm_codes]
    return _name(layout, code) if len({name.casefold() for name in names}) == len(names) else code


def arms(layout: Layout) -> Iterator[str]:
    if layout.key is None or layout.arm is None:
        yield "# CHECK: no column looked like the arm, so these are placeholders. Name it with --arm, or edit them."
        yield "# If every subject gets the same treatment, draft it again with --single-arm."
        yield from remarks_on_own_keys()
    else:
        yield from remark(f"CHECK: the arms are the values of {layout.arm}. Which is the control is a guess.")
    yield "arms:"
    for position, code in enumerate(layout.arm_codes):
        name = arm_name(layout, code)
        # A key comes without its data dictionary, in codes or in labels.
        raw = [each for each, label in layout.value_labels.get(layout.arm or "", {}).items() if label == code]
        coded: dict[str, object] = {"code": [*raw, code]} if raw else {"code": code} if name != code else {}
        entry = {"name": name} | coded | ({} if position else {"control": True})
        yield f"  - {flow(entry)}"
    key = {"assigned": layout.arm or "arm"}
    if layout.key and layout.arm:
        counterpart = dict(zip(cdisc.ASSIGNED, cdisc.ACTUAL, strict=True)).get(layout.arm.upper(), "actual_arm")
        actual, subject = column_in(layout.key, counterpart), layout.subject_in(layout.key)
        key |= {"actual": actual} if actual else {}
        key |= {"subject": subject} if subject and subject.casefold() != layout.subject.casefold() else {}
    yield field("key", key)


def subject_table(layout: Layout, cluster: Sequence[str] = ()) -> Iterator[str]:
    table = layout.subjects
    dates = {
        "enrolled": dated(table, "enrolled", cdisc.ENROLLED),
        "first_dose": dated(table, "first_dose", cdisc.FIRST_DOSE),
        "last_seen": dated(table, "last_seen", LAST_SEEN),
    }
    yield from remark(f"One row for each subject, in {table.file}.")
    yield "subjects:"
    for name, column in {"id": layout.subject, "site": named(table, "site", cdisc.SITE), **dates}.items():
        yield field(name, column, 1) if column else f"  # {name}: COLUMN"
    if own_columns(table) or layout.later:
        yield from _randomised_only(table, dates["enrolled"])
    yield from cluster
    for setting in {_open_setting(table, column) for column in dates.values() if column} - {None}:
        yield f"# CHECK: the dates can be read in two ways, and none is read until you choose.\n# reading: {setting}"


def _randomised_only(table: Table, enrolled: str | None) -> Iterator[str]:
    """A REDCap project also has a record for each person who was only screened."""
    if enrolled and table.frame[enrolled].hasnans:
        where = {"column": enrolled, "is_not": None}
        yield field("where", where, 1, "CHECK: records with no such date are taken to be screen failures.")


def populations(layout: Layout) -> Iterator[str]:
    flags = {name: column_in(layout.subjects, POPULATIONS[name]) for name in _POPULATIONS}
    if any(flags.values()):
        yield "populations:"
    for name, flag in flags.items():
        if flag:
            entry = {"label": _POPULATIONS[name], "where": {"column": flag, "is": "Y"}}
            yield field(name, entry | ({"arm": "actual"} if name == "safety" else {}), 1)


def baseline(layout: Layout, *, taken: Collection[str]) -> Iterator[str]:
    table = layout.subjects
    free = [
        column for column in table.frame.columns if column not in {*taken, *layout.later, layout.arm, layout.subject}
    ]
    known = [column for column in free if is_baseline(column) or is_baseline(field_and_event(column)[0])]
    rows = [row for column in known if (row := _characteristic(table, column))]
    yield "# The open report shows these. Add only what was known before randomisation."
    yield "baseline:" if rows else "# baseline: [{column: COLUMN, type: number}]"
    yield from (f"  - {flow(row)}" for row in rows)


def _characteristic(table: Table, column: str) -> dict[str, object] | None:
    values, entry = values_of(table, column), {"column": column, "label": label_of(table, column)}
    if is_measured(table, column):
        return {**entry, "type": "number"}
    levels = {value: _without_number(value) for value in values if _NUMBERED.match(value)}
    return {**entry, "type": "category"} | ({"levels": levels} if levels else {}) if 0 < len(values) <= 20 else None


def _name(layout: Layout, code: str) -> str:
    return _without_number(code) if len(code) > 2 else f"{layout.arm} {code}"


def _without_number(code: str) -> str:
    """R's factors are often exported as 0_placebo."""
    words = _NUMBERED.sub("", code, count=1) if _NUMBERED.match(code) else code
    return code if words == code else words[0].upper() + words[1:]


def _open_setting(table: Table, column: str) -> str | None:
    try:
        parse_dates(table.frame[column])
    except AmbiguousColumn as error:
        return "{date_order: dmy}  # or mdy" if error.setting == "date_order" else "{date_serial: sas}  # or excel"
    return None
