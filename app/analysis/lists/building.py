"""Putting a review's roster together. It holds, subject by subject, only what that review's report shows by arm."""

from app.analysis.cases import Casebook
from app.analysis.closed_analysis import ClosedReview
from app.analysis.deaths import death_records
from app.analysis.lists import names, safety, subjects
from app.analysis.lists.outcomes import endpoint_sheets
from app.analysis.lists.roster import Roster
from app.analysis.lists.sheets import SheetMaker
from app.analysis.lists.subjects import Named
from app.analysis.lists.supporting import supporting_sheets
from app.analysis.results import Results
from app.analysis.supporting.review import judged_study
from app.rules.base.outline import ALL_RANDOMISED


def roster_of(review: ClosedReview, book: Casebook, results: Results) -> Roster:
    """Return the roster of a review that may list subjects. Its study and its casebook are as the mask left them."""
    return Roster(dict(_sheets(review, book, results)))


def _sheets(review: ClosedReview, book: Casebook, results: Results) -> Named:
    study = review.study
    plan, data, make = study.plan, study.data, SheetMaker(study.data.subjects.index)
    assigned, treated = study.arms(ALL_RANDOMISED), study.arms(plan.safety_population)
    yield from subjects.subject_sheets(make, book, assigned, treated)
    for name in results.closed.populations:
        each, whose = plan.populations[name], make.of(data.in_population(name))
        yield names.population(name).sheet, make(each.label, "subject", whose, study.arms(each))
    for name, result in results.closed.endpoints.items():
        for within in (None, *result.also_in):
            yield from endpoint_sheets(make, study, name, within)
    if book.shows_deaths and (records := death_records(plan, data)):
        yield from subjects.death_sheets(make, book, records, assigned)
    yield from safety.event_sheets(make, book, treated, has_news=results.welfare.news.events is not None)
    yield from safety.laboratory_sheets(make, book, treated)
    yield from subjects.deviation_sheets(make, book, assigned)
    # Who is still followed tells who has had an outcome, and who has died.
    if len(results.closed.endpoints) == len(plan.endpoints) and book.shows_deaths:
        yield from subjects.contact_sheets(make, book, assigned)
    yield from supporting_sheets(make, judged_study(review), results.supporting)
