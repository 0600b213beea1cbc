"""Assigning dated rows to visit windows."""

import numpy as np
import pandas as pd

from app.intake.derived.workbench import Workbench, days_from, full_days
from app.language.conditions import part_of
from app.plans.visit_windows import VisitWindows
from app.tables.sheet import Sheet, column_in


def visit_windows(bench: Workbench, each: VisitWindows) -> pd.Series:
    sheet = _candidates(bench, each)
    dated = bench.moments(each.in_, each.date).loc[sheet.rows]
    start = full_days(bench.of_subject(each.since, each.in_, sheet))
    first, last = (days_from(start, dated[end].dt.normalize()) for end in ("earliest", "latest"))
    places, is_late = _places(each, first), bench.is_late(dated)
    unclear = (first.isna() | (places != _places(each, last)) | ((places < 0) & (first != last))) & ~is_late
    problem = f"This date, or the subject's `{each.since}`, is too partial or missing to give a visit."
    remedy = "The row belongs to no visit until that is corrected."
    sheet.note(unclear, each.date, problem, remedy, prominent=_feeds_an_endpoint(bench, each))
    is_in = (places >= 0) & ~unclear & ~is_late
    if each.keep != "all":
        due = np.array([_days_after(window.day) for window in each.windows])[places]
        distance = (first - due).abs() if each.keep == "nearest" else first * 0
        groups = [bench.whose(each.in_, sheet), places, *(sheet.categories(column) for column in each.per)]
        is_in = _least(is_in, distance, groups)
        seconds = (dated["earliest"] - pd.Timestamp(0)).dt.total_seconds()
        is_in = _least(is_in, seconds if each.keep == "first" else -seconds, groups)
    names = np.array([window.name for window in each.windows], dtype=object)
    return pd.Series(names[places], index=sheet.rows, dtype="str").where(is_in)


def _candidates(bench: Workbench, each: VisitWindows) -> Sheet:
    """Return the rows that compete for a visit. A row that its table leaves out must not displace one that counts."""
    sheet, table = bench.sheet(each.in_), bench.plan.shape_of(each.in_)
    own = {name.casefold() for name, other in bench.plan.derived.items() if other is each}
    known = part_of(
        table.where if table else None, lambda name: name.casefold() not in own and bool(column_in(sheet.table, name))
    )
    sheet = sheet.only(sheet.meets(known))
    return sheet.only(sheet.meets(each.where))


def _feeds_an_endpoint(bench: Workbench, each: VisitWindows) -> bool:
    return any(source.table == each.in_ for endpoint in bench.plan.endpoints.values() for source in endpoint.sources)


def _days_after(study_day: int) -> int:
    return study_day - 1 if study_day > 0 else study_day


def _places(each: VisitWindows, days_after: pd.Series) -> pd.Series:
    """Return each day's position among the windows, or −1."""
    day, places = days_after + (days_after >= 0), pd.Series(-1, index=days_after.index)
    for place, window in enumerate(each.windows):
        first, last = -np.inf if window.from_ is None else window.from_, np.inf if window.to is None else window.to
        places = places.mask(day.between(first, last), place)
    return places


def _least(among: pd.Series, values: pd.Series, groups: list[pd.Series]) -> pd.Series:
    """Flag the rows with their group's least value. Rows that tie all stay, so that no order in a file can choose."""
    return among & (values == values.where(among).groupby(groups, dropna=False).transform("min"))
