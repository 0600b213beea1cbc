"""Deaths, and the listings of single events and subjects."""

from collections.abc import Iterator
from typing import Any

from app.analysis.cases import CaseListings, Death, Event, Listing, Who
from app.analysis.deaths import Deaths, is_about_death
from app.analysis.laboratory import ENZYME_LIMIT, LIVER_NAMES
from app.analysis.lists.names import (
    DEATHS,
    VITAL_STATUS,
    profile_of,
)
from app.analysis.safety import SafetyAndConduct
from app.document.blocks import Block, Column, Details, Paragraph, Row, RowStyle, Table, row, words
from app.document.columns import shares, sized_columns
from app.document.counts import by_arm, offering
from app.document.numbers import day, fixed, whole
from app.document.selections import Selection
from app.plans.plan import Plan
from app.reports.sections.deaths import WITHHELD, sources_of
from app.reports.sections.populations import population
from app.rules.base.outline import ALL_RANDOMISED
from app.tables.groups import ByArm

_CAUSES = 8
NEW = "“New” means that the last review did not have it, or had it with another term, start or seriousness."


def deaths(plan: Plan, found: Deaths, welfare: SafetyAndConduct) -> Iterator[Block]:
    def line(label: str, counts: ByArm[int], who: Selection, style: RowStyle) -> Row:
        return by_arm(row(label, *shares(counts, found.of), style=style), counts.arms, who)

    has_endpoint = any(is_about_death(plan, name) for name in plan.endpoints)
    notes = list(sources_of(found)) or [
        "A death counts whether the subject table or a fatal event records it, serious or not."
    ]
    notes += (
        [f"The {_CAUSES} commonest of {len(found.causes):,} causes are shown."] if len(found.causes) > _CAUSES else []
    )
    if has_endpoint and not found.known_from:
        notes.append("Every death so far counts here. An endpoint counts only those in its window and population.")
    if welfare.pools_deaths:
        notes.append(WITHHELD)
    yield Table(
        title=f"Deaths ({population(ALL_RANDOMISED, found.of)}{plan.with_lead_ins})",
        columns=[words("Cause"), *sized_columns(found.of, VITAL_STATUS)],
        rows=[
            line("Any", found.subjects, DEATHS, "group"),
            *(
                line(cause.name, cause.subjects, DEATHS.where(cause=cause.name), "nested")
                for cause in found.causes[:_CAUSES]
            ),
        ],
        notes=notes,
    )
    if welfare.cases and (listing := welfare.cases.deaths).rows:
        columns = [words("Date"), words("Study day"), words("Cause")]
        rows = [_marked(plan, each, *_death(each), is_new=each.is_new) for each in listing.rows]
        order = "the latest" if any(each.died_on for each in listing.rows) else ""
        yield _listed(plan, "Deaths", ALL_RANDOMISED.label, listing, columns, rows, order)


def _death(death: Death) -> list[str]:
    return [day(death.died_on) if death.died_on else "", "" if death.day is None else whole(death.day), death.cause]


def events(plan: Plan, cases: CaseListings) -> Iterator[Block]:
    titles = ("Serious or fatal events", "Other events of special interest")
    for title, listing in zip(titles, (cases.serious, cases.special), strict=True):
        if listing.rows:
            rows = [_marked(plan, each, *event_cells(plan, each), is_new=each.is_new) for each in listing.rows]
            order = "fatal ones" + (", then the latest" if plan.adverse_events and plan.adverse_events.start else "")
            yield _listed(plan, title, plan.safety_population.label, listing, event_columns(plan), rows, order)


def event_columns(plan: Plan) -> list[Column]:
    table = plan.adverse_events
    days = [words("Study day")] if table and table.start else []
    return [words("Event"), *days, *([words("Severity")] if table and table.severity else []), words("Marked as")]


def event_cells(plan: Plan, event: Event) -> list[str]:
    table, days = plan.adverse_events, "Unknown" if event.day is None else whole(event.day)
    if event.day is not None and event.last_day is not None and event.last_day > event.day:
        days += f" to {whole(event.last_day)}"
    marks = {"serious": event.serious, "fatal": event.fatal, "related": event.related}
    return [
        event.term,
        *([days] if table and table.start else []),
        *([event.severity or "Missing"] if table and table.severity else []),
        ", ".join(name for name, applies in marks.items() if applies).capitalize(),
    ]


def liver(plan: Plan, cases: CaseListings) -> Iterator[Block]:
    if (listing := cases.liver).rows:
        tests = [test for test in LIVER_NAMES if any(test in each.peaks for each in listing.rows)]
        columns = [*(Column(name=LIVER_NAMES[test], note="times the limit") for test in tests), words("Hy's law")]
        rows = [
            _marked(
                plan,
                each,
                *(fixed(each.peaks[t], 2) if t in each.peaks else "" for t in tests),
                ("Possible" if each.both else ""),
            )
            for each in listing.rows
        ]
        title, order = (
            f"Subjects with ALT or AST above {ENZYME_LIMIT:g} times the limit",
            "possible cases, then the highest",
        )
        yield _listed(plan, title, plan.safety_population.label, listing, columns, rows, order)


def _marked(plan: Plan, who: Who, *cells: str, is_new: bool = False) -> Row:
    arm = [who.arm] if plan.arms else []
    return offering(row(who.subject + (" (new)" if is_new else ""), *arm, *cells), profile_of(who.subject))


def _listed(
    plan: Plan, title: str, among: str, listing: Listing[Any], columns: list[Column], rows: list[Row], order: str
) -> Details:
    is_cut = listing.total > len(rows)
    has_news = any(getattr(each, "is_new", False) for each in listing.rows)
    first = ", then ".join(filter(None, ["new ones" if has_news else "", order]))
    told = [f"Listed first: {first}."] if first and listing.total > 1 else []
    told += [f"The other {listing.total - len(rows):,} are left out."] if is_cut else []
    notes = ([" ".join(told)] if told else []) + ([NEW] if has_news else [])
    columns = [words("Subject"), *([words("Treatment")] if plan.arms else []), *columns]
    filled = [place for place in range(len(columns)) if any(each.cells[place] for each in rows)]
    table = Table(
        title=f"{title}, one by one ({among}; {len(rows):,} of {listing.total:,})",
        columns=[columns[place] for place in filled],
        rows=[each.model_copy(update={"cells": [each.cells[place] for place in filled]}) for each in rows],
        notes=notes,
    )
    return Details(
        summary=f"{title}: a listing of {f'{len(rows):,} of ' if is_cut else ''}{listing.total:,}", blocks=[table]
    )


def withheld() -> Paragraph:
    return Paragraph(text="Listings and profiles of subjects are withheld until the mask is lifted.", quiet=True)
