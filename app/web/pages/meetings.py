"""The board's schedule, and its requests between reviews."""

from datetime import date, datetime
from typing import Annotated, Literal
from uuid import UUID

from fastapi import APIRouter, Form, Response

from app.ledger.scheduling import numbers_to_come
from app.store.base import Label
from app.trials import events, keys, plan_versions
from app.trials.board import comments, meetings
from app.web.access import Attendee, KeyAsker, Scheduler, Transaction
from app.web.page import Field, ThisPage, Ticked, go_to

router = APIRouter(prefix="/trials/{trial_id}")


@router.get("/meetings")
def show_meetings(page: ThisPage, member: Attendee, db: Transaction) -> Response:
    plan = plan_versions.plan_in_force(db, member)
    # The last review to be released may still await its meeting.
    first = max(numbers_to_come(events.recorded(db, member).state).start - 1, 1) if plan else 1
    return page.show(
        "meetings",
        Label.CLOSED,
        member,
        meetings=meetings.listed(db, member),
        planned=[(number, each.name) for number, each in enumerate(plan.reviews, 1) if number >= first] if plan else [],
        routine=[("routine", plan.routine_reviews.name)] if plan and plan.routine_reviews else [],
        needs_a_key=plan_versions.needs_a_key(db, member),
        key_requests=keys.requests(db, member),
        threads=comments.threads(db, member, None),
    )


@router.post("/meetings")
def schedule(
    page: ThisPage,
    member: Scheduler,
    db: Transaction,
    starts_at: Annotated[datetime, Form()],
    minutes: Annotated[int, Form()] = 90,
    zone: Field = "UTC",
    review: Annotated[int | Literal["routine"] | None, Form()] = None,
    is_open: Ticked = False,
    place: Field = "",
    agenda: Field = "",
) -> Response:
    with page.attempt(db):
        meetings.schedule(
            db,
            member,
            starts_at=starts_at,
            zone=zone.strip(),
            minutes=minutes,
            review=None if review == "routine" else review,
            routine=review == "routine",
            is_open=is_open,
            place=place,
            agenda=agenda,
        )
        return go_to("/meetings", member)
    return show_meetings(page, member, db)


@router.post("/meetings/{meeting_id}/cancel")
def cancel(member: Scheduler, db: Transaction, meeting_id: UUID) -> Response:
    meetings.cancel(db, member, meeting_id)
    return go_to("/meetings", member)


@router.post("/key-requests")
def ask_for_key(page: ThisPage, member: KeyAsker, db: Transaction, cutoff: Annotated[date, Form()]) -> Response:
    with page.attempt(db):
        keys.ask(db, member, cutoff=cutoff)
        return go_to("/meetings#key", member)
    return show_meetings(page, member, db)
