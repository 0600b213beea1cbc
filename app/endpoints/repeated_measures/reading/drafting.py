"""Repeated measures in a starter plan: from a row or a column for each visit."""

import re
from collections.abc import Iterable

import pandas as pd

from app.stats.comparison import benefit_sign
from app.stats.repeated.visits import MOST_VISITS
from app.stats.statistic import Better
from app.tables.groups import natural
from app.tables.guessing import Candidate, DraftEndpoint, Entry, RowsCandidate, is_measured, label_of, sample
from app.tables.likeness import are_dates, bare
from app.tables.outcomes import DAYS_IN
from app.tables.sheet import column_in
from app.tables.table import Table
from app.tables.values import comparable_value

_MOST_PARAMETERS = 3
# Laboratory results, vital signs, ECGs, doses and concentrations have the same structure, and are no efficacy.
_NOT_EFFICACY = re.compile(r"ad(lb|vs|eg|ex|pc|pp)")
_TIMED = re.compile(r"(?P<unit>week|wk|month|day|visit|w|m|d|v)[\s_.-]*(?P<number>\d+)", re.IGNORECASE)
_UNITS = {"w": "Week", "m": "Month", "d": "Day", "v": "Visit"}
_VISIT, _BASELINE = re.compile(r"a?visit(name|no|num|number)?|week|month|timepoint"), re.compile(r"\w*base(line)?\w*")
_NOT_PLANNED = re.compile(r"baseline|screen|unsched|end\s*(of|point)|last|early|retriev|\beo[ts]\b", re.IGNORECASE)


def from_columns(candidate: Candidate) -> DraftEndpoint | None:
    """Draft an endpoint if the column is one of several such as score_week2 and score_week4. It is the one tested."""
    own = _stem_and_visit(candidate.column)
    if own is None or not is_measured(candidate.table, candidate.column):
        return None
    stem, unit, tested = own
    parts = {column: _stem_and_visit(column) for column in candidate.free}
    columns = {each[2]: column for column, each in parts.items() if each and each[:2] == (stem, unit)}
    baseline = columns.pop(0, None) or _baseline_of(stem, candidate.free)
    if tested not in columns or not 2 <= len(columns) <= MOST_VISITS:
        return None
    fields: Entry = {"label": stem.capitalize() or candidate.label, "type": "repeated-measures"}
    fields["visits"] = [{"name": f"{unit} {number}", "column": columns[number]} for number in sorted(columns)]
    fields |= {"tested": f"{unit} {tested}"} | ({"baseline": baseline} if baseline else {})
    fields |= _placeholder(candidate.table.frame, baseline, candidate.better)
    return DraftEndpoint(fields, list(columns.values()))


def from_rows(candidate: RowsCandidate) -> DraftEndpoint | None:
    """Draft an endpoint from a table with a column of visits, and one measurement at each."""
    table, free = candidate.table, candidate.free
    visit, baseline = (
        next((each for each in free if name.fullmatch(bare(each))), None) for name in (_VISIT, _BASELINE)
    )
    dates = [each for each in free if len(sample(table, each)) and are_dates(sample(table, each))]
    values = [each for each in free if each not in (visit, baseline, *dates) and is_measured(table, each)]
    values = [candidate.outcome] if candidate.outcome and candidate.outcome not in dates else values
    if (
        visit is None
        or len(values) != 1
        or table.frame.duplicated([*set(table.frame.columns) - set(free), visit]).any()
    ):
        return None
    if (visits := _visits(table.frame[visit])) is None:
        return None
    (column,), at_baseline = values, [each for each in table.frame[visit].dropna().unique() if _is_baseline(each)]
    fields: Entry = {"label": label_of(table, column), "type": "repeated-measures", "table": candidate.name}
    fields |= {"column": column, "visit": visit} | visits
    fields |= {"date": date} if (date := next((each for each in dates if each != column), None)) else {}
    before = table.frame
    if baseline or at_baseline:
        fields |= {"baseline": baseline} if baseline else {"baseline_visit": at_baseline}
    elif baseline := _baseline_of(bare(column), candidate.subjects.frame.columns):
        fields["subject_baseline"], before = baseline, candidate.subjects.frame
    return DraftEndpoint(fields | _placeholder(before, baseline, "lower"), [column], rows={"file": table.name})


def from_adam(table: Table) -> dict[str, DraftEndpoint]:
    """Draft an endpoint for each of the first parameters of an efficacy table, with total scores first."""
    code, visit, value = (column_in(table, name) for name in ("PARAMCD", "AVISIT", "AVAL"))
    is_other = column_in(table, "CNSR") or column_in(table, "ANRHI") or _NOT_EFFICACY.match(table.name.casefold())
    if not (code and visit and value) or is_other:
        return {}
    measured = table.frame.dropna(subset=[code, visit, value])
    parameters = sorted(measured.groupby(code, sort=False), key=lambda pair: "TOT" not in str(pair[0]).upper())
    drafts = {str(name).lower(): _of_parameter(table, str(name), rows) for name, rows in parameters}
    return dict([(name, draft) for name, draft in drafts.items() if draft][:_MOST_PARAMETERS])


def _of_parameter(table: Table, parameter: str, rows: pd.DataFrame) -> DraftEndpoint | None:
    named = {name: column_in(table, name) for name in ("PARAM", "AVISIT", "ADT", "BASE", "DTYPE", "ANL01FL")}
    if (visits := _visits(rows[named["AVISIT"]])) is None:
        return None
    labels = rows[named["PARAM"]].dropna().tolist() if named["PARAM"] else []
    fields: Entry = {"label": [*labels, parameter][0][:200], "type": "repeated-measures", "table": parameter.lower()}
    fields |= {"column": "AVAL", "visit": "AVISIT"} | visits
    fields |= {field: column for field, column in (("date", "ADT"), ("baseline", "BASE")) if named[column]}
    where: list[Entry] = [{"column": "PARAMCD", "is": parameter}]
    # Values that were carried forward, or otherwise imputed, would count as if they had been measured.
    where += [{"column": "DTYPE", "is": [None]}] if named["DTYPE"] else []
    where += [{"column": "ANL01FL", "is": "Y"}] if named["ANL01FL"] else []
    entry: Entry = {"file": table.name, "where": {"all": where} if len(where) > 1 else where[0]}
    return DraftEndpoint(fields | _placeholder(rows, named["BASE"], "lower"), ["AVAL"], rows=entry)


def _visits(cells: pd.Series) -> Entry | None:
    """Return the `visits` and `other_visits` that this column names, unless it has too few or too many."""
    names = sorted({comparable_value(name): name.strip() for name in cells.dropna().unique()}.values(), key=_in_time)
    planned = [name for name in names if not (_NOT_PLANNED.search(name) or _is_baseline(name))]
    if not 2 <= len(planned) <= MOST_VISITS:
        return None
    visits = [
        {"name": f"{cells.name} {name}".capitalize(), "code": name} if name.isdigit() else {"name": name}
        for name in planned
    ]
    others = [name for name in names if name not in planned]
    return {"visits": visits, **({"other_visits": others} if others else {})}


def _baseline_of(stem: str, columns: Iterable[str]) -> str | None:
    named = {f"{stem}{word}" for word in ("baseline", "base", "bl")} | {f"baseline{stem}", f"base{stem}"}
    return next((column for column in columns if bare(column) in named), None)


def _is_baseline(visit: str) -> bool:
    return re.fullmatch(r"baseline|bl|(week|month|day|visit)?0", bare(visit)) is not None


def _placeholder(rows: pd.DataFrame, baseline: str | None, better: Better) -> Entry:
    """Expect a benefit of a third of an SD. That is the baseline's, since a draft may tell nothing of the outcomes."""
    spread = pd.to_numeric(rows[baseline], errors="coerce").std() if baseline else 1.0
    sd = float(f"{spread:.1g}") if 1e-9 < spread < 1e9 else 1.0
    return {"better": better, "expected": {"difference": float(f"{benefit_sign(better) * sd / 3:.1g}"), "sd": sd}}


def _stem_and_visit(column: str) -> tuple[str, str, int] | None:
    found = [each for each in _TIMED.finditer(column) if not column[: each.start()][-1:].isalpha() or each["unit"][1:]]
    if not found:
        return None
    last = found[-1]
    return bare(column[: last.start()] + column[last.end() :]), _UNITS[last["unit"][0].lower()], int(last["number"])


def _in_time(name: str) -> tuple[float, object]:
    """Order visits by the time in their names, so that Day 10 comes before Week 2."""
    timed = _stem_and_visit(name)
    return timed[2] * DAYS_IN.get(f"{timed[1].lower()}s", 1) if timed else float("inf"), natural(name)
