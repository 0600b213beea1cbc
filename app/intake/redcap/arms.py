"""REDCap's arms, which are part of each event's name. They may be cohorts, or the treatments themselves."""

from dataclasses import replace

from app.intake.redcap.export import ARM, EVENT, events_of, own_column
from app.language.conditions import Condition, part_of
from app.tables.findings import Finding
from app.tables.sheet import Sheet, column_in


def across_arms(sheet: Sheet, where: Condition | None, *, blocking: bool) -> Sheet:
    """Let `day_30` name that event in every arm, and note a filter that takes it from only some.

    That is `blocking` where the open report shows the table, since it would show those arms alone.
    """
    table, column = sheet.table, own_column(sheet.table, EVENT)
    if column is None:
        return sheet
    events = events_of(table)
    names = events.groupby(sheet.text(column)).first()
    labels = {**table.value_labels, column: {str(name): event for name, event in names.items()}}
    sheet = replace(sheet, table=replace(table, value_labels=labels))
    if len({arm[1] or arm[2] for name in names.index if (arm := ARM.search(name))}) < 2:
        return sheet
    problem = "The events belong to more than one of REDCap's arms."
    remedy = "If those are the treatments, this file is unblinded, and only the statistician may hold it."
    sheet.add(Finding(blocking=False, file=table.file, problem=problem, remedy=remedy))
    kept = replace(sheet, findings=[]).meets(part_of(where, lambda name: column_in(table, name) == column))
    problem = "The plan reads this event in another of REDCap's arms, but leaves it out in this one."
    remedy = "To read it in all, name the event without its arm, as `day_30` for `day_30_arm_1`."
    sheet.note(~kept & events.isin(events[kept].unique()), column, problem, remedy, blocking=blocking, prominent=True)
    return sheet
