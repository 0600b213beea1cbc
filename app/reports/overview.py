"""Enrolment and the quality of the data, for the status page. It is built from the open results alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal

from app.analysis.accrual import Finish, Pace, finish_of_enrolment
from app.analysis.open_analysis import OpenResults
from app.document.blocks import Figure
from app.document.numbers import because, counted, day, percent
from app.language.reviews import Enrolment
from app.plans.plan import Plan
from app.record import Record
from app.reports.blinded_view import blinded_view
from app.reports.figures.accrual import accrual_figure
from app.reports.sections.accrual import projection
from app.stats.estimable import NotEstimable

_PHONE_WIDTH = 280.0


class Completeness(Record):
    """How many of the values that are due have been recorded."""

    name: str
    recorded: int
    due: int
    note: str = ""

    @property
    def share(self) -> str:
        return percent(self.recorded / self.due)


class Overview(Record):
    """What a release keeps for the status page. It holds nothing that the open report does not."""

    format: Literal[1] = 1
    review: str
    cutoff: date | None
    enrolled: int
    cumulative: list[tuple[date, int]]
    pace: Pace | None
    completeness: list[Completeness]


@dataclass(frozen=True)
class EnrolmentPicture:
    wide: Figure
    narrow: Figure
    """The same with a shorter axis, so that its text keeps its size on a phone."""


def overview(plan: Plan, results: OpenResults) -> Overview:
    results = blinded_view(plan, results)
    return Overview(
        review=results.occasion.name,
        cutoff=results.cutoff,
        enrolled=results.enrolled,
        cumulative=results.accrual.cumulative,
        pace=results.accrual.pace,
        completeness=[each for each in _completeness(plan, results) if each.due],
    )


def enrolment_picture(kept: Overview, enrolment: Enrolment, *, has_ended: bool) -> EnrolmentPicture | None:
    """Draw enrolment against today's target, which an adaptation or an amendment may have moved since the review."""
    if not kept.cumulative:
        return None
    finish, note = (None, "") if has_ended else _forecast(kept, enrolment.target)
    wide = Figure(
        title="Enrolment against the target",
        description=f"From {day(kept.cumulative[0][0])} to {day(kept.cumulative[-1][0])}, "
        f"{counted(kept.cumulative[-1][1], 'subject')} enrolled, against a target of {enrolment.target:,}.",
        svg=accrual_figure(kept.cumulative, enrolment, kept.cutoff, finish),
        note=note,
    )
    narrow = accrual_figure(kept.cumulative, enrolment, kept.cutoff, finish, width=_PHONE_WIDTH)
    return EnrolmentPicture(wide, wide.model_copy(update={"svg": narrow}))


def _forecast(kept: Overview, target: int) -> tuple[Finish | None, str]:
    if kept.enrolled >= target:
        return None, f"Enrolment has reached its target of {target:,}."
    if kept.pace is None or kept.cutoff is None:
        return None, ""
    finish = finish_of_enrolment(kept.cutoff, kept.pace.days, kept.pace.subjects, target - kept.enrolled)
    if isinstance(finish, NotEstimable):
        return None, f"The end of enrolment cannot be projected, because {because(finish)}."
    return finish, f"Enrolment would reach {target:,} on about {day(finish.expected)}. {projection(kept.pace, finish)}"


def _completeness(plan: Plan, results: OpenResults) -> Iterator[Completeness]:
    enrolled, latest = results.enrolled, results.latest
    if results.accrual.cumulative:
        note = f"The latest is {day(latest.enrolment)}." if latest.enrolment else ""
        yield Completeness(
            name="Dates of enrolment", recorded=enrolled - results.accrual.undated, due=enrolled, note=note
        )
    if latest.contact:
        note = f"The latest is {day(latest.contact)}."
        yield Completeness(
            name="Dates of last contact", recorded=enrolled - latest.without_contact, due=enrolled, note=note
        )
    if rows := results.baseline:
        due, worst = enrolled * len(rows), max(rows, key=lambda row: row.missing.total)
        note = f"“{worst.label}” lacks the most: {worst.missing.total:,}." if worst.missing.total else ""
        yield Completeness(
            name="Baseline values", recorded=due - sum(row.missing.total for row in rows), due=due, note=note
        )
    # These are there only if the plan opens pooled outcomes.
    for name, result in results.endpoints.items():
        endpoint, pooled = plan.endpoints[name], result.outcomes.total
        if not endpoint.gives("supplied"):
            note = f"Not yet due: {counted(pooled.pending, 'subject')}." if pooled.pending else ""
            # The number analysed would not do, since some plans count a missing outcome in it.
            due = (results.populations[endpoint.population] if endpoint.population else enrolled) - pooled.pending
            yield Completeness(name=f"Outcomes: {endpoint.label}", recorded=due - pooled.missing, due=due, note=note)
