"""Whether the rest of the plan has what a display of safety or conduct needs."""

from collections.abc import Iterator

from app.language.problems import Path, Problem
from app.language.reads import ADVERSE_EVENTS
from app.plans.analyses import AnyAnalysis
from app.plans.analyses.conduct import ExclusionsAnalysis, SiteReportingAnalysis, VisitsDueAnalysis
from app.plans.analyses.safety import DiscontinuationAnalysis, FirstEventAnalysis, OverVisitsAnalysis
from app.plans.plan import Plan
from app.plans.references import filled_in

_NO_START = "Time runs from the first dose, so add `subjects.first_dose` or `subjects.enrolled`."
_NO_END = "This needs each subject's time at risk. Add `subjects.last_seen`, or `conduct.exposure`."


def display_problems(plan: Plan, path: Path, each: AnyAnalysis) -> Iterator[Problem]:
    return (Problem(path, text) for is_lacking, text in _needs(plan, each) if is_lacking)


def screening_problems(plan: Plan) -> Iterator[Problem]:
    secrets = {column.casefold() for column in plan.secret_columns()}
    for column in plan.conduct.screening.columns() if plan.conduct.screening else ():
        if column.casefold() in secrets:
            text = f"`{column}` holds the key, so no other part of the plan may read it. Use a blinded column."
            yield Problem(("conduct", "screening"), text)


def _needs(plan: Plan, each: AnyAnalysis) -> Iterator[tuple[bool, str]]:
    subjects, exposure = plan.subjects, plan.conduct.exposure
    has_start, has_days = bool(subjects.first_dose or subjects.enrolled), bool(exposure and exposure.days)
    is_timed = has_days or bool(exposure and exposure.last_dose)
    match each:
        case OverVisitsAnalysis():
            yield each.table == ADVERSE_EVENTS, "Name an entry of `tables`, with a row for each visit or result."
            yield (
                each.baseline is None and not has_start,
                "Give `baseline`, or add `subjects.first_dose` or `.enrolled`.",
            )
            is_ordered = bool(each.date and has_start) or bool(filled_in(plan, each.table, each.visit).levels)
            yield not is_ordered, "Say in which order the visits come: with the `levels` of `visit`, or with `date`."
        case FirstEventAnalysis():
            assert plan.adverse_events is not None
            yield not plan.adverse_events.start, "This needs each event's date. Add `adverse_events.start`."
            yield not (each.where or plan.adverse_events.serious), "Add `adverse_events.serious`, or give `where`."
            yield not has_start, _NO_START
            yield not (subjects.last_seen or is_timed), _NO_END
        case DiscontinuationAnalysis():
            yield plan.conduct.discontinuation is None, "Say who has discontinued, with `conduct.discontinuation`."
            yield (
                not (each.stop_date or is_timed),
                "Say when, with a `date` of discontinuation or an `exposure`.",
            )
            yield not (has_start or (has_days and not each.stop_date)), _NO_START
        case VisitsDueAnalysis():
            yield not subjects.enrolled, "Visits fall due from the date of enrolment. Add `subjects.enrolled`."
        case SiteReportingAnalysis():
            yield not subjects.site, "Name the column `subjects.site`."
            yield not (subjects.last_seen or is_timed), _NO_END
            yield not (has_start or has_days), _NO_START
        case ExclusionsAnalysis():
            yield plan.populations[each.population].where is None, "This population leaves no one out. Name another."
