"""How bad the adverse events were, and how often they came for the time at risk."""

from collections.abc import Callable, Iterator

from app.analysis.adverse_events import AdverseEventResults, Severities
from app.analysis.lists import names
from app.analysis.lists.names import (
    AT_RISK,
    EVENTS,
)
from app.analysis.rates import EventRates, Rate, RateRow
from app.document.blocks import Block, Details, Row, Table, row, words
from app.document.columns import cells, in_order, shares, sized_columns
from app.document.counts import by_arm
from app.document.numbers import counted, fixed, reasons, significant, with_interval
from app.document.selections import Selection
from app.plans.plan import Plan
from app.reports.sections.populations import safety_population

_KINDS = {"Any": "Any event", "Related to treatment": "Events related to treatment"}


def severity(plan: Plan, results: AdverseEventResults) -> Iterator[Block]:
    def table(title: str, groups: list[Severities], worst: Callable[[str], Selection]) -> Table:
        return Table(
            title=f"{title} ({safety_population(plan, results.at_risk)})",
            columns=[words("Subjects, by their worst event"), *sized_columns(results.at_risk, AT_RISK)],
            rows=[line for each in groups for line in _levels(each, results, worst(each.name))],
            notes=["Each subject counts once, and as missing only if none of those events has a severity."],
        )

    if results.term_severities:
        has_related = len(results.severities) > 1
        yield table("Worst severity" + (" and relatedness" if has_related else ""), results.severities, _worst_of_kind)
        by_term = table("Worst severity of the commonest terms", results.term_severities, _worst_of_term)
        yield Details(summary="Worst severity, term by term", blocks=[by_term])


def _worst_of_kind(name: str) -> Selection:
    return EVENTS.flagged(names.worst_of(name))


def _worst_of_term(name: str) -> Selection:
    return EVENTS.where(term=name).flagged(names.worst_of(None))


def _levels(group: Severities, results: AdverseEventResults, worst: Selection) -> Iterator[Row]:
    """Yield the rows that count subjects by their worst severity, for one kind of event.

    A level that no subject has reached at all is left out.
    """
    reached = {level.name for each in results.severities for level in each.worst if level.subjects.total}
    yield row(_KINDS.get(group.name, group.name), style="group")
    for level in group.worst:
        if level.subjects.total or (level.name in reached and level is not group.worst[-1]):
            line = row(level.name, *shares(level.subjects, results.at_risk), style="nested")
            yield by_arm(line, results.at_risk.arms, worst.where(grade=level.name))


def rates(plan: Plan, results: EventRates | None) -> Iterator[Block]:
    if results is None:
        return
    exposure = plan.conduct.exposure
    if exposure and (exposure.days or exposure.last_dose):
        time = "the days on treatment" + (f" and up to {exposure.days_after:,} more" if exposure.days_after else "")
    else:
        time = f"the days from {'the first dose' if plan.subjects.first_dose else 'enrolment'} to the last contact"
    notes = [
        "Each cell gives the rate, its exact 95% interval, and in brackets the number of events. Every "
        f"treatment-emergent event in the time at risk counts, repeats included. That time is {time}.",
        *([f"Left out, as beginning after that time: {counted(results.late, 'event')}."] if results.late else []),
        *([f"Left out, with no known time: {counted(results.untimed, 'subject')}."] if results.untimed else []),
        *reasons(rate.rate.value for rate in in_order(results.kinds[0].rates)),
    ]

    timed = EVENTS.flagged("is timed").rows

    def line(each: RateRow, events: Selection) -> Row:
        return by_arm(row(each.name, *cells(each.rates, _rate)), results.timed.arms, None, records=events)

    def table(title: str, lines: list[Row]) -> Table:
        years = row("Subject-years at risk", *cells(results.years, lambda each: fixed(each, 1)), style="group")
        return Table(
            title=f"{title} ({safety_population(plan, results.timed)})",
            columns=[words("Events"), *sized_columns(results.timed, AT_RISK.flagged("is timed"))],
            rows=[years, *lines],
            notes=notes,
        )

    kinds = [line(each, timed.flagged(names.kind(each.name))) for each in results.kinds]
    yield table("Exposure-adjusted rates, for each 100 subject-years", kinds)
    if results.terms:
        terms = [line(each, timed.where(term=each.name)) for each in results.terms]
        by_term = table("Rates of the commonest terms, for each 100 subject-years", terms)
        yield Details(summary="Exposure-adjusted rates, term by term", blocks=[by_term])


def _rate(rate: Rate) -> str:
    return f"{with_interval(rate.rate, significant)} [{rate.events:,}]"
