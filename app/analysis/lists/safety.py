"""The sheets of adverse events and laboratory results."""

from collections.abc import Iterable

import pandas as pd

from app.analysis.adverse_events import kinds_of_event
from app.analysis.cases import Casebook
from app.analysis.follow_up import days_at_risk, starts_after_risk, study_day
from app.analysis.laboratory import LIVER_NAMES, liver_flags, shift_flags
from app.analysis.lists import names
from app.analysis.lists.roster import Sheet
from app.analysis.lists.sheets import Columns, SheetMaker
from app.analysis.lists.subjects import Named, at_risk_of
from app.intake.adverse_events import SPECIAL
from app.plans.plan import Plan
from app.tables.groups import Arms
from app.tables.trial_data import TrialData
from app.tables.values.column import entries_for, positions_in

_STATES = pd.Index(["Low", "Normal", "High"])


def event_columns(plan: Plan, data: TrialData, rows: pd.DataFrame) -> Columns:
    """Return what a list shows of adverse events. A partial date has no study day."""
    table, whose = plan.adverse_events, rows["subject"]
    assert table is not None
    start = rows["start"].where(rows["start"] == rows["start_latest"])
    return {
        "term": ("Event", rows["term"]),
        "day": ("Study day", study_day(data, whose, start) if table.start else None),
        "last_day": ("Last day", study_day(data, whose, rows["end"]) if table.end else None),
        "organ_class": ("Organ class", rows["organ_class"] if table.organ_class else None),
        "severity": ("Severity", rows.get("severity")),
        **{name: (name.capitalize(), rows.get(name)) for name in ("serious", "fatal", "related")},
    }


def event_sheets(make: SheetMaker, book: Casebook, treated: Arms, *, has_news: bool) -> Named:
    plan, data, rows = book.plan, book.data, book.events
    if data.adverse_events is None:
        return
    kinds = kinds_of_event(rows)
    hidden = {names.kind(name): flags for name, flags in kinds.items()}
    hidden |= {name: rows[name] for name in rows.columns if name.startswith(SPECIAL)}
    hidden |= {names.rule_group(*group): flags for group, flags in data.adverse_events.groups.items()}
    hidden |= {"organ_class": rows["organ_class"]}
    subject = pd.Series(rows["subject"].factorize()[0], index=rows.index)
    if "severity" in rows:
        grade, term = rows["severity"].cat.codes, rows["term"].factorize()[0]
        hidden["grade"] = rows["severity"].astype("str").fillna("Missing")
        hidden[names.worst_of(None)] = grade == grade.groupby([subject, term]).transform("max")
        for name in kinds.keys() & {"Any", "Related to treatment"}:
            worst = grade.where(kinds[name], -2).groupby(subject).transform("max")
            hidden[names.worst_of(name)] = kinds[name] & (grade == worst)
    if (days := days_at_risk(plan, data)) is not None:
        hidden["is timed"] = ~starts_after_risk(plan, data, rows) & entries_for(rows["subject"], days.notna())
    shown = event_columns(plan, data, rows) | {"is_new": ("New", rows["is_new"] if has_news else None)}
    title, hidden = "Treatment-emergent adverse events", dict(sorted(hidden.items()))
    yield (
        names.EVENTS.sheet,
        make(title, "event", rows["subject"], treated, shown, hidden, is_listing=True, in_profile=True),
    )


def laboratory_sheets(make: SheetMaker, book: Casebook, treated: Arms) -> Named:
    every, members, section = book.data.conduct.laboratory, at_risk_of(book), book.plan.conduct.laboratory
    if every is None or section is None:
        return
    rows = every[entries_for(every["subject"], members)]
    shown: Columns = {
        "test": ("Test", rows["test"]),
        "day": ("Study day", study_day(book.data, rows["subject"], rows["date"])),
        **result_columns(rows),
    }
    title = "Laboratory results"
    yield names.RESULTS.sheet, make(title, "result", rows["subject"], treated, shown, is_listing=True, in_profile=True)
    if tests := [(str(name), part) for name, part in every.groupby("test")]:
        yield names.SHIFTS.sheet, shift_sheet(make, tests, members, treated)
    if section.liver:
        peaks, hidden = book.peaks, dict[str, pd.Series]()
        for name, (flags, among) in liver_flags(peaks.reindex(members.index)).items():
            hidden |= {name: flags.eq(True), f"of: {name}": among}
        shown = {test: (f"{name}, times the limit", peaks[test].round(2)) for test, name in LIVER_NAMES.items()}
        shown["both"] = ("Possible Hy's law", peaks["both"])
        whose = make.of(peaks[list(LIVER_NAMES)].notna().any(axis="columns"))
        yield names.LIVER.sheet, make("Highest liver tests", "subject", whose, treated, shown, hidden, is_listing=True)


def result_columns(rows: pd.DataFrame) -> Columns:
    value = rows.get("bound", rows["value"])
    state = pd.Series(pd.Categorical.from_codes(1 + (value > rows["upper"]) - (value < rows["lower"]), _STATES))
    has_limits = rows["lower"].notna() | rows["upper"].notna()
    return {
        "value": ("Result", value.round(6)),
        "range": ("Range", state.set_axis(rows.index).where(has_limits) if has_limits.any() else None),
        "lower": ("Lower limit", rows["lower"] if rows["lower"].notna().any() else None),
        "upper": ("Upper limit", rows["upper"] if rows["upper"].notna().any() else None),
        "is_baseline": ("Baseline", rows["is_baseline"]),
    }


def shift_sheet(make: SheetMaker, tests: Iterable[tuple[str, pd.DataFrame]], members: pd.Series, arms: Arms) -> Sheet:
    """Make a sheet with a row for each test and each subject who had it after the baseline."""
    parts = []
    for name, rows in tests:
        flags, values, is_early = shift_flags(rows, members), rows["value"], rows["is_baseline"]
        whose = positions_in(rows["subject"], members.index)
        later, first = (
            values.mask(is_early).groupby(whose).agg(["min", "max"]),
            values.where(is_early).groupby(whose).mean(),
        )
        part = (
            flags.rename_axis("subject")
            .reset_index()
            .assign(test=name, first=first, min=later["min"], max=later["max"])
        )
        parts.append(part[part["tested"]])
    found = pd.concat(parts, ignore_index=True)
    headings = {"test": "Test", "first": "Baseline", "min": "Lowest since", "max": "Highest since"}
    shown: Columns = {
        name: (heading, found[name].round(6) if name != "test" else found[name]) for name, heading in headings.items()
    }
    hidden = {str(name): flags for name, flags in found.items() if flags.dtype == bool}
    return make("Shifts", "test", found["subject"], arms, shown, hidden)
