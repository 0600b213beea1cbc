"""REDCap's ODM as the one table of its raw CSV export, so that one plan reads either."""

from dataclasses import replace

from app.intake.files.notes import NotedTable
from app.intake.files.odm.clinical import Step
from app.intake.files.odm.document import Study
from app.intake.files.stored import stored_table
from app.tables.table import name_from

_EVENT, _INSTRUMENT, _INSTANCE = "redcap_event_name", "redcap_repeat_instrument", "redcap_repeat_instance"
# What REDCap calls the only event of a project that is not longitudinal.
_ONLY_EVENT = "event_1_arm_1"


def redcap_table(file: str, study: Study) -> NotedTable:
    design = study.design
    records = [(key, *each) for (_, key), subject in study.clinical.subjects.items() for each in subject.records()]
    places = [_place(path) for _, path, _, _ in records]
    # An export of data alone does not say what repeats, but a second instance shows it.
    repeats = design.redcap_repeats | {(event, form) for event, _, form, count in places if count != "1"}
    repeats |= {(event, "") for event, count, _, _ in places if count != "1"}
    rows: dict[tuple[str, ...], dict[str, str | None]] = {}
    for (key, path, _, record), (event, visit, form, count) in zip(records, places, strict=True):
        instance = (form, count) if (event, form) in repeats else ("", visit if (event, "") in repeats else "")
        keys = {design.record_field: key, _EVENT: event, _INSTRUMENT: instance[0], _INSTANCE: instance[1]}
        row = rows.setdefault((key, event, *instance, str(path[-1].copy)), {})
        row |= record.values | keys
    has_events = any(path[0].level == "StudyEvent" for _, path, _, _ in records)
    leading = [design.record_field, *[_EVENT] * has_events, *([_INSTRUMENT, _INSTANCE] if repeats else [])]
    listed = [oid for items in design.group_items.values() for oid in items]
    held = (oid for _, _, _, record in records for oid in record.values)
    columns = [
        design.column(oid, oid, [row.get(oid) for row in rows.values()])
        for oid in dict.fromkeys([*leading, *listed, *held])
    ]
    table = stored_table(file, name_from(file), columns, guessed_encoding=study.guessed_encoding)
    return replace(table, notes=[*study.notes, *table.notes])


def _place(path: tuple[Step, ...]) -> tuple[str, str, str, str]:
    """Return a record's event and instrument, each with its instance."""
    steps = {step.level: step for step in path}
    event, form = steps.get("StudyEvent", Step("", _ONLY_EVENT, "")), steps.get("Form", Step("", "", ""))
    return event.oid.removeprefix("Event."), event.repeat or "1", form.oid.removeprefix("Form."), form.repeat or "1"
