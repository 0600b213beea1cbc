"""The draft's endpoints: ADaM's times to events, or the column that is most like an outcome."""

import re
from dataclasses import dataclass, field

from app.intake.drafting import writing
from app.intake.drafting.layout import Layout, sample, values_of
from app.intake.drafting.subjects import label_of
from app.intake.files import Table
from app.language.arm_names import is_named_like_an_arm
from app.tables.findings import UnusableData
from app.tables.likeness import are_numbers, bare
from app.tables.sheet import column_in
from app.tables.values import comparable_value

Entry = dict[str, object]

# Likeliest first.
_OUTCOMES = [
    r"primary\w*|outcome\w*|endpoint|y",
    r"\w*(event|death|died|dead|mortality|relapse|recurrence|infection|fail|respon|success|cure|remission)\w*",
    r"dthfl|\w*(change|chg)\w*|status",
]
_TIME = re.compile(r"(surv(ival)?|followup|fu|os|pfs|event)?(time|days|weeks|months|years)(to\w+)?")
_GOOD = re.compile(r"respon|success|cure|remission|recover|heal")
_EVENT = re.compile(r"^(yes|1)$|\b(yes|dead|died|death|event|poor|fail\w*|positive|responder|success)$")
_NO_EVENT = re.compile(r"^(no|0)$|\b(no|non|not|alive|censored|good|negative)\b")
_MOST_PARAMETERS = 6


@dataclass
class Drafted:
    lines: list[str] = field(default_factory=list)
    tables: dict[str, Entry] = field(default_factory=dict)
    columns: list[str] = field(default_factory=list)
    primary: str | None = None
    is_timed: bool = False


def drafted(layout: Layout, outcome: str | None) -> Drafted:
    draft, table = Drafted(), layout.subjects
    entries = {} if outcome else _from_adam(layout, draft)
    free = [each for each in table.frame.columns if each not in (layout.arm, layout.subject)]
    free = [each for each in free if not is_named_like_an_arm(each)]
    if outcome:
        entries = {"primary": _asked_for(table, free, outcome)}
    elif not entries:
        likely = (column for names in _OUTCOMES for column in free if re.fullmatch(names, bare(column)))
        first = next(filter(None, (_endpoint(table, free, column) for column in likely)), None)
        entries = {"primary": first} if first else {}
    _write(draft, entries)
    draft.columns = [str(e[name]) for e in entries.values() for name in ("column", "status", "time") if name in e]
    if others := [each for each in free if each not in draft.columns and len(values_of(table, each)) == 2]:
        draft.lines += writing.remark(f"Other columns with two values, which could be endpoints: {', '.join(others)}.")
    return draft


def _write(draft: Drafted, entries: dict[str, Entry]) -> None:
    if not entries:
        draft.lines = ["# CHECK: no column looked like an outcome. Name one with --outcome, or add `endpoints`."]
        return
    draft.primary = next(iter(entries))
    draft.is_timed = entries[draft.primary]["type"] == "time-to-event"
    draft.lines = ["# CHECK: which outcome is primary, which code is the event, and which way is better.", "endpoints:"]
    for name, entry in entries.items():
        draft.lines += [f"  {writing.flow(name)}:", *(writing.field(key, value, 2) for key, value in entry.items())]
        if entry["type"] != "time-to-event":
            draft.lines.append("    # window_days: 28  # until then a subject's outcome is pending")


def _from_adam(layout: Layout, draft: Drafted) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    for table in layout.others:
        code, name = column_in(table, "PARAMCD"), column_in(table, "PARAM")
        if not (code and column_in(table, "CNSR") and column_in(table, "AVAL")):
            continue
        firsts = table.frame.dropna(subset=code).drop_duplicates(code).head(_MOST_PARAMETERS).fillna("")
        for _, row in firsts.iterrows():
            key, label = row[code].lower(), (name and row[name]) or row[code]
            draft.tables[key] = {"where": {"column": code, "is": row[code]}}
            entry = {"label": label[:200], "type": "time-to-event", "table": key, "time": "AVAL", "censored": "CNSR"}
            entries[key] = {**entry, "unit": _unit(f"{label} {row.get('AVALU', '')}"), "better": "lower"}
    return entries


def _asked_for(table: Table, free: list[str], outcome: str) -> Entry:
    column = column_in(table, outcome)
    entry = _endpoint(table, free, column) if column in free and column else None
    if entry is None:
        raise UnusableData([f"{table.file} has no column {outcome} with two values or with numbers. Check --outcome."])
    return entry


def _endpoint(table: Table, free: list[str], column: str) -> Entry | None:
    values, label = values_of(table, column), label_of(table, column)
    better = "higher" if _GOOD.search(bare(column)) else "lower"
    if len(values) > 6 and are_numbers(sample(table, column)):
        is_time = _TIME.fullmatch(bare(column))
        return None if is_time else {"label": label, "type": "continuous", "column": column, "better": better}
    codes = codes_of(values)
    if codes is None:
        return None
    times = (each for each in free if _TIME.fullmatch(bare(each)) and are_numbers(sample(table, each)))
    if (time := next(times, None)) and better == "lower":
        timed = {"label": label, "type": "time-to-event", "time": time, "unit": _unit(time), "status": column}
        return {**timed, **codes, "better": better}
    return {"label": label, "type": "binary", "column": column, **codes, "better": better}


def codes_of(values: list[str]) -> Entry | None:
    if [comparable_value(value) for value in values] == ["yes"]:
        return {"event": values[0], "no_event": ["N", None]}
    if len(values) != 2:
        return None
    forms = {value: comparable_value(value).replace("_", " ") for value in values}
    is_flag = not {"1", "2"} <= set(forms.values())
    none, event = sorted(
        values, key=lambda value: (not _NO_EVENT.search(forms[value]), is_flag and bool(_EVENT.search(forms[value])))
    )
    return {"event": event, "no_event": none}


def _unit(words: str) -> str:
    return next((unit for unit in ("weeks", "months", "years") if unit[:-1] in words.lower()), "days")
