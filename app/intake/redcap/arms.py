"""REDCap's arms, which are part of each event's name. They may be cohorts, or the treatments themselves."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from app.intake.blinding import suspect_columns
from app.intake.redcap.export import ARM, EVENT, events_of, own_column
from app.language.conditions import Condition, part_of
from app.plans.plan import Plan
from app.tables.findings import Finding
from app.tables.sheet import Sheet, column_in
from app.tables.table import Table


def arms_in_events(plan: Plan, tables: Sequence[Table]) -> Iterator[tuple[str, str | None]]:
    """Yield the file and column of each export whose events may tell the allocation.

    A label export names its arms, and is judged by those names. A raw one has only their numbers, and is judged by how
    they divide the records.
    """
    for table in tables:
        column = own_column(table, EVENT)
        if column is None or len(plan.arms) < 2:
            continue
        events = table.frame[column]
        arms = {name: arm for name in events.dropna().unique().tolist() if (arm := ARM.search(name))}
        names = {arm[0].partition(": ")[2][:-1] for arm in arms.values() if arm[2]}
        if names:
            listed = Table("", table.file, pd.DataFrame({"name": pd.array(sorted(names), dtype="str")}))
            is_telling = bool(suspect_columns(plan, [listed]))
        else:
            record = column_in(table, plan.subjects.id) or table.frame.columns[0]
            numbers = events.map({name: arm[1] for name, arm in arms.items()})
            is_telling = _divide_records(table.frame[record], numbers, len(plan.arms))
        if is_telling:
            yield table.file, column


def _divide_records(records: pd.Series, arms: pd.Series, count: int) -> bool:
    """Say whether at least `count` arms have no record in common, beside one for screening that may share any."""
    pairs = pd.DataFrame({"record": records, "arm": arms}).dropna().drop_duplicates()
    shared = pairs["arm"][pairs["record"].duplicated(keep=False)]
    apart = pairs if shared.empty else pairs[pairs["arm"] != shared.mode().iloc[0]]
    # A few records may have been entered in the wrong arm first.
    return apart["arm"].nunique() >= count and len(apart) <= 1.1 * apart["record"].nunique()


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
    left_out = in_some_arms_only(sheet, part_of(where, lambda name: column_in(table, name) == column))
    problem = "The plan reads this event in another of REDCap's arms, but leaves it out in this one."
    remedy = "To read it in all, name the event without its arm, as `day_30` for `day_30_arm_1`."
    sheet.note(left_out, column, problem, remedy, blocking=blocking, prominent=True)
    return sheet


def in_some_arms_only(sheet: Sheet, on_events: Condition | None) -> pd.Series:
    """Flag the rows that fail a condition on the event, although the same event meets it in another arm."""
    events, kept = events_of(sheet.table), replace(sheet, findings=[]).meets(on_events)
    return ~kept & events.isin(events[kept].unique())
