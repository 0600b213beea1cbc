"""Derivations that sum up a subject's rows, or a stretch of follow-up."""

import pandas as pd

from app.intake.derived.codes import rounded
from app.intake.derived.times import MISSING, against_window, yes_or_no
from app.intake.derived.workbench import Workbench, days_from, full_days
from app.language.conditions import Condition
from app.language.reads import reads_of
from app.plans.derived import derivation_of, with_source_columns
from app.plans.derived_totals import DaysFree, DaysIn, FromRows, PerHour
from app.plans.plan import Plan
from app.tables.outcomes import UNKNOWN, UNKNOWN_OR_CODED
from app.tables.sheet import Sheet

_AGGREGATES = {"mean": "mean", "lowest": "min", "highest": "max"}


def from_rows(bench: Workbench, each: FromRows) -> pd.Series:
    sheet, subjects = _counted(bench, each), bench.sheet(None)
    whose, ids = bench.whose(each.table, sheet), bench.whose(None, subjects)
    count = ids.map(whose.value_counts()).fillna(0).astype(float)
    if each.column is None:
        result = count if each.take == "count" else yes_or_no(count > 0)
    elif each.take in ("first", "last"):
        result = _at_one_end(bench, each, sheet, ids)
    elif each.take == "sum":
        # A total with a part missing is not known.
        totals = sheet.numbers(each.column, blocking=True).groupby(whose).sum(skipna=False)
        result = rounded(ids.map(totals).mask(count == 0, 0.0))
    else:
        result = rounded(ids.map(sheet.numbers(each.column, blocking=True).groupby(whose).agg(_AGGREGATES[each.take])))
    if each.since is None:
        return result
    start = bench.moments(None, each.since)
    is_settled = ~bench.is_open(each, start) | ((count > 0) & (each.take in ("any", "first")))
    return result.where(start["earliest"].notna() & is_settled)


def _counted(bench: Workbench, each: FromRows) -> Sheet:
    """Return the rows that count towards a derived value.

    A row counts unless its date proves that it lies outside the window, or after the cut-off.
    """
    sheet = bench.rows(each.table, each.where)
    dated = bench.moments(each.table, each.date).loc[sheet.rows]
    outside = bench.is_late(dated)
    sheet.note(outside, each.date, "This comes after the cut-off.", "The row is left out.")
    if each.since:
        start = bench.of_subject(each.since, each.table, sheet)
        place = against_window(each, dated, start)
        outside = outside | place["before"] | place["after"]
        unclear = ~outside & ~place["by"] & start["earliest"].notna()
        sheet.note(unclear, each.date, "This does not settle whether the row falls in the window.", "It counts.")
    return sheet.only(~outside)


def _at_one_end(bench: Workbench, each: FromRows, sheet: Sheet, ids: pd.Series) -> pd.Series:
    assert each.column is not None
    dated = bench.moments(each.table, each.date).loc[sheet.rows]
    rows = dated[["earliest", "latest"]].assign(whose=bench.whose(each.table, sheet), value=sheet.text(each.column))
    is_the_date, is_first = each.column.casefold() == (each.date or "").casefold(), each.take == "first"
    if not is_the_date:
        rows = rows[~sheet.holds(each.column, UNKNOWN_OR_CODED)]
    # A blank date means no event to a composite, so a row that is lost here can take an event with it.
    is_outcome = _is_an_outcome(bench.plan, each)
    problem = f"Without a date, this row cannot be the {each.take}."
    sheet.note(rows["earliest"].isna(), each.date, problem, "It is left out.", prominent=is_outcome)
    rows = rows.dropna()
    # A row could be at that end unless another is sure to lie beyond it, which a partial date may leave open.
    by_subject = rows.groupby("whose")
    if is_first:
        rows = rows[rows["earliest"] <= by_subject["latest"].transform("min")]
    else:
        rows = rows[rows["latest"] >= by_subject["earliest"].transform("max")]
    if is_the_date:
        # Whichever row is at that end, its date lies within the one that reaches furthest.
        order = ["earliest", "latest"] if is_first else ["latest", "earliest"]
        rows = rows.sort_values(order, ascending=is_first).drop_duplicates("whose").sort_index()
    tied = rows.groupby("whose")["value"].transform("nunique") > 1
    problem = f"The dates do not settle which of this subject's values is the {each.take}."
    sheet.note(tied, each.date, problem, MISSING, prominent=is_outcome)
    chosen = rows[~tied].drop_duplicates("whose")
    if sheet.table.declared_types.get(str(sheet.text(each.column).name)) == "number":
        return ids.map(chosen["value"].astype(float).set_axis(pd.Index(chosen["whose"]))).astype(float)
    return ids.map(chosen.set_index("whose")["value"]).astype("str")


def _is_an_outcome(plan: Plan, each: FromRows) -> bool:
    """Say whether an endpoint's outcome is this derived column, or is derived from it."""
    parts = (part for endpoint in plan.endpoints.values() for part in endpoint.sources)
    reads = (read for part in parts for read in reads_of(part.table, *part.outcome_columns()))
    return any(derivation_of(read, plan.derived) is each for read in with_source_columns(reads, plan.derived))


def days(bench: Workbench, each: DaysIn) -> pd.Series:
    subjects = bench.sheet(None)
    start = bench.moments(None, each.since)
    covered = bench.whose(None, subjects).map(_covered(bench, each)).fillna(0).astype(float)
    result = covered.where(covered >= 0)
    if isinstance(each, DaysFree):
        followed = (days_from(full_days(start), full_days(bench.moments(None, each.until))) + 1).clip(0, each.days)
        result = followed.where(_holds(subjects, each.cut_short_if), each.days) - result
        result = result.mask(_holds(subjects, each.unknown_if)).mask(_holds(subjects, each.zero_if), 0.0)
    return result.where(full_days(start).notna() & ~bench.is_open(each, start))


def _covered(bench: Workbench, each: DaysIn) -> pd.Series:
    """Count the days that each subject's episodes cover, or give −1 where the dates do not say.

    Day 0 is the day of `since`.
    """
    sheet = bench.rows(each.table, each.where)
    if each.table is None:
        sheet = sheet.only(~sheet.holds(each.start, UNKNOWN))
    origin, whose = full_days(bench.of_subject(each.since, each.table, sheet)), bench.whose(each.table, sheet)
    until = bench.of_subject(each.until, each.table, sheet)["latest"]
    start = bench.moments(each.table, each.start)["earliest"].loc[sheet.rows].dt.normalize()
    end = bench.moments(each.table, each.end or each.start)["latest"].loc[sheet.rows].dt.normalize()
    unknown = (end < start) if each.end else (start != end)
    sheet.note(
        unknown, each.end or each.start, "This ends before it starts." if each.end else "This is no full date.", MISSING
    )
    for column in (each.start, each.end) if each.end else ():
        dated = bench.moments(each.table, column).loc[sheet.rows]
        is_partial = dated["earliest"].notna() & full_days(dated).isna()
        sheet.note(is_partial, column, "This is no full date.", "The episode counts as the longest that it could be.")
    limit = days_from(origin, until.dt.normalize()).fillna(each.days).clip(upper=each.days - 1)
    episodes = pd.DataFrame(
        {
            "whose": whose,
            "first": days_from(origin, start).fillna(0).clip(lower=0),
            "last": days_from(origin, end).fillna(limit).clip(upper=limit),
        }
    )
    totals = _merged(episodes[episodes["first"] <= episodes["last"]])
    return totals.reindex(whose.dropna().unique(), fill_value=0).mask(lambda each: each.index.isin(whose[unknown]), -1)


def _merged(episodes: pd.DataFrame) -> pd.Series:
    episodes = episodes.sort_values(["whose", "first"])
    reached = episodes.groupby("whose")["last"].cummax().groupby(episodes["whose"]).shift(fill_value=-1)
    fresh = (episodes["last"] - episodes["first"].clip(lower=reached + 1) + 1).clip(lower=0)
    return fresh.groupby(episodes["whose"]).sum()


def _holds(sheet: Sheet, condition: Condition | None) -> pd.Series:
    return sheet.meets(condition) & (condition is not None)


def per_hour(bench: Workbench, each: PerHour) -> pd.Series:
    """Divide each subject's amount by the hours of the period through which they lived.

    A period is cut short only where both times of day are known, or the dates prove that it never began.
    """
    sheet = bench.sheet(None)
    start, until = bench.moments(None, each.since), bench.moments(None, each.until)
    longest = 24 * days_from(start["earliest"], until["latest"])
    lived = longest.where((start["timed"] & until["timed"]) | (longest <= each.from_hour))
    may_end_early = lived.isna() & (24 * days_from(start["latest"], until["earliest"]) < each.to_hour)
    problem = f"This or `{each.since}` lacks its time, so the hours lived are not known."
    sheet.note(may_end_early, each.until, problem, "The whole period counts.")
    hours = lived.fillna(each.to_hour).clip(upper=each.to_hour) - each.from_hour
    return rounded(sheet.numbers(each.amount, blocking=True) / hours.where(hours > 0))
