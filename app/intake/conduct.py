"""How the trial is going, subject by subject."""

from collections.abc import Collection, Mapping

import pandas as pd

from app.intake.laboratory import read_laboratory
from app.intake.repeats import note_repeats
from app.plans.conduct import Conduct, Deviations, Discontinuation, Exposure
from app.plans.plan import Plan
from app.tables.sheet import Sheet
from app.tables.sources import Sources
from app.tables.trial_data import ConductData
from app.tables.values import among, comparable_value

NOT_RECORDED = "Not recorded"
_WITH_A_YEAR = r"(?:19|20)[0-9]{2}|[1-9].*[-/.A-Za-z][0-3][0-9]$"


def read_conduct(plan: Plan, sources: Sources) -> ConductData:
    conduct, sheet, roll = plan.conduct, sources.subjects.sheet, sources.roll
    exposure = conduct.exposure
    is_timed = exposure is not None and bool(exposure.days or exposure.last_dose)
    deaths = roll.by_subject(_deaths(conduct, sources)) if conduct.died or conduct.death_date else None
    if deaths is not None and (events := sources.adverse_events) and plan.adverse_events and plan.adverse_events.fatal:
        unmarked = events.sheet.meets(plan.adverse_events.fatal) & ~among(events.subject, deaths.index[deaths["died"]])
        problem = "The event is fatal, but the subject table has no death by the cut-off."
        events.sheet.note(unmarked, None, problem, "It counts among the deaths in the safety tables.")
    _note_undated_ends(plan, sources)
    stopping = _stopping(conduct.discontinuation, sources) if conduct.discontinuation else None
    return ConductData(
        first_dose=sources.first_dose,
        deaths=deaths,
        exposure=roll.by_subject(_exposure(exposure, stopping, plan, sources)) if exposure and is_timed else None,
        doses={
            dose.label: roll.by_subject(_amounts(sheet, dose.column)) for dose in (exposure.doses if exposure else ())
        },
        stopping=None if stopping is None else roll.by_subject(stopping),
        deviations=_deviations(conduct.deviations, sources) if conduct.deviations else None,
        laboratory=read_laboratory(conduct.laboratory, sources) if conduct.laboratory else None,
    )


def _note_undated_ends(plan: Plan, sources: Sources) -> None:
    """The cut-off cannot leave out what has no date. A later contact shows that it may belong after the cut-off."""
    conduct, sheet = plan.conduct, sources.subjects.sheet
    if not (sources.stated_cutoff and plan.subjects.last_seen):
        return
    seen_later = _is_late(sheet, plan.subjects.last_seen, sources)
    problem = "{} has no date, and the subject's last contact is after the cut-off."
    remedy = "It counts, though it may have come after the cut-off. Give its date in the column that `{}` names."
    if conduct.died:
        died = seen_later & sheet.meets(conduct.died) & ~_is_filled(sheet, conduct.death_date)
        words = problem.format("The death"), remedy.format("conduct.death_date")
        sheet.note(died, conduct.death_date, *words, prominent=True)
    if section := conduct.discontinuation:
        stopped = sheet.meets(section.where) if section.where else _is_filled(sheet, section.reason)
        ended = stopped | (sheet.meets(section.completed) & (section.completed is not None))
        words = problem.format("The completion or discontinuation"), remedy.format("conduct.discontinuation.date")
        sheet.note(seen_later & ended & ~_is_filled(sheet, section.date), section.date, *words)


def _is_filled(sheet: Sheet, column: str | None) -> pd.Series:
    """Taken as filled in, an NA or a None would make a death or a deviation of every row."""
    if column is None:
        return pd.Series(False, index=sheet.rows)
    distinct = sheet.distinct(column)
    return distinct.spread(~distinct.is_missing() & distinct.values.str.lower().ne("none").to_numpy())


def _is_late(sheet: Sheet, column: str | None, sources: Sources) -> pd.Series:
    cutoff = pd.Timestamp(sources.stated_cutoff) if sources.stated_cutoff else pd.NaT
    late: pd.Series = sheet.dates(column)["earliest"] > cutoff
    return late


def _deaths(conduct: Conduct, sources: Sources) -> pd.DataFrame:
    sheet, column = sources.subjects.sheet, conduct.death_date
    is_dated, dates = _is_filled(sheet, column), sheet.dates(column)
    # 2023-02-30 is a slip in the date of a death, but 0, a dash or "alive" may say that there was none.
    unclear = is_dated & dates["earliest"].isna()
    if unclear.any():
        unclear &= ~sheet.text(column).str.contains(_WITH_A_YEAR)
        is_dated &= ~unclear
    if not conduct.died:
        remedy = "Leave it blank for the living. For a death of unknown date, give the year, or add `conduct.died`."
        sheet.note(unclear, column, "This does not tell whether the subject has died.", remedy, blocking=True)
    died = sheet.meets(conduct.died) if conduct.died else is_dated
    problem = "There is a date of death, but the subject is not marked as having died."
    sheet.note(is_dated & ~died, column, problem, "It counts as a death.")
    late = _is_late(sheet, column, sources)
    sheet.note(late, column, "The death is after the cut-off.", "It is left out.")
    exact = dates["earliest"].where((dates["earliest"] == dates["latest"]) & ~late)
    causes = sheet.labelled(conduct.cause_of_death).categories(conduct.cause_of_death, na_is_blank=True)
    cause = causes.where(_is_filled(sheet, conduct.cause_of_death))
    return pd.DataFrame({"died": (died | is_dated) & ~late, "date": exact, "cause": cause})


def _amounts(sheet: Sheet, column: str) -> pd.Series:
    values = sheet.numbers(column, blocking=False)
    sheet.note(values < 0, column, "The amount is negative.", "It counts as missing until it is corrected.")
    return values.where(values >= 0)


def _exposure(exposure: Exposure, stopping: pd.DataFrame | None, plan: Plan, sources: Sources) -> pd.DataFrame:
    sheet = sources.subjects.sheet
    if exposure.days is not None:
        return pd.DataFrame({"days": _amounts(sheet, exposure.days), "ongoing": False})
    first = sources.roll.by_row(sources.first_dose, sheet.rows)
    days = (sheet.dates(exposure.last_dose)["latest"] - first).dt.days + 1
    ongoing = ~_is_filled(sheet, exposure.last_dose)
    remedy = "The exposure counts as missing until it is corrected."
    sheet.note(days < 1, exposure.last_dose, "The last dose comes before the first.", remedy)
    problem = "There is a last dose, but no date for the first or for enrolment."
    sheet.note(~ongoing & first.isna(), exposure.last_dose, problem, remedy)
    if plan.subjects.first_dose is not None:
        # With neither date, treatment has not begun.
        ongoing &= _is_filled(sheet, plan.subjects.first_dose)
    days = days.where(days >= 1)
    if stopping is not None and (section := plan.conduct.discontinuation):
        has_ended = ongoing & (stopping["reason"].notna() | stopping.get("completed", False))
        until_then = ((sheet.dates(section.date)["latest"] - first).dt.days + 1).clip(lower=0)
        days = days.mask(has_ended, until_then)
        problem = "The subject has discontinued or completed, but has no last dose."
        remedy = "Treatment counts until then, or until the last contact if that is earlier or the only date."
        sheet.note(has_ended, exposure.last_dose, problem, remedy)
    return pd.DataFrame({"days": days, "ongoing": ongoing})


def _stopping(section: Discontinuation, sources: Sources) -> pd.DataFrame:
    sheet = sources.subjects.sheet
    in_time = ~_is_late(sheet, section.date, sources)
    completed = sheet.meets(section.completed) & (section.completed is not None)
    stopped = sheet.meets(section.where) if section.where else _is_filled(sheet, section.reason) & ~completed
    problem = "The subject has both completed and discontinued."
    sheet.note(stopped & completed, section.reason, problem, "It counts as discontinued.")
    reason, is_open = _named(sheet, section.reason, section.reasons, section.open_reasons)
    rows = pd.DataFrame({"reason": reason.where(stopped & in_time), "is_open": is_open & stopped & in_time})
    return rows.assign(completed=completed & ~stopped & in_time) if section.completed else rows


def _deviations(section: Deviations, sources: Sources) -> pd.DataFrame:
    source = sources.tables[section.table] if section.table else sources.subjects
    sheet = source.sheet if section.table else source.sheet.only(_is_filled(source.sheet, section.category))
    sheet = sheet.only(~_is_late(sheet, section.date, sources))
    if section.table and section.category:
        owner = str(source.subject.name)
        note_repeats(sheet, [owner, section.category], section.date, section.columns(), "deviation")
    category, is_open = _named(sheet, section.category, section.categories, section.open_categories)
    major = sheet.meets(section.major) & (section.major is not None)
    subject = source.subject.loc[sheet.rows]
    return pd.DataFrame({"subject": subject, "category": category, "major": major, "is_open": is_open})


def _named(
    sheet: Sheet, column: str | None, names: Mapping[str, str], opened: Collection[str]
) -> tuple[pd.Series, pd.Series]:
    """Each cell's readable name, and whether the plan opens it."""
    sheet = sheet.labelled(column, unless=[*names, *opened])
    text = sheet.categories(column, na_is_blank=True).where(_is_filled(sheet, column)).fillna(NOT_RECORDED)
    readable, allowed = (
        {comparable_value(code): name for code, name in names.items()},
        set(map(comparable_value, opened)),
    )
    named = {code: readable.get(comparable_value(code), code) for code in text.unique()}
    is_open = [code for code, name in named.items() if allowed & {comparable_value(code), comparable_value(name)}]
    return text.map(named).astype("str"), text.isin(is_open)
