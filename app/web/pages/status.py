"""A person's trials, and the blinded status of each."""

from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Form, Response

from app.firewall import memberships
from app.firewall.policy import Permission
from app.store.base import Label
from app.trials import answers
from app.trials.next_step import next_step
from app.trials.status import status
from app.web.access import Answerer, AnyMember, AnyPerson, Transaction
from app.web.page import Field, ThisPage, go_to

router = APIRouter()


@router.get("/")
def show_home(page: ThisPage, person: AnyPerson, db: Transaction) -> Response:
    if person.is_operator:
        return go_to("/operator")
    roles = [(member, next_step(db, member)) for member in memberships.roles_of(db, person)]
    designs = not roles or any(member.can(Permission.ANALYSE) for member, _ in roles)
    # What awaits the board can name an unscheduled review, which is closed.
    is_closed = any(step and member.can(Permission.READ_CLOSED_REPORT) for member, step in roles)
    return page.show("home", Label.CLOSED if is_closed else Label.OPEN, roles=roles, designs=designs)


@router.get("/trials/{trial_id}")
def show_status(page: ThisPage, member: AnyMember, db: Transaction) -> Response:
    if not member.can(Permission.SEE_STATUS):
        return go_to("/keys", member)
    step = next_step(db, member) if member.side is Label.OPEN else None
    return page.show("status", Label.OPEN, member, trial=status(db, member), step=step)


@router.post("/trials/{trial_id}/recommendations/{recommendation_id}/answer")
def answer_recommendation(
    page: ThisPage,
    member: Answerer,
    db: Transaction,
    recommendation_id: UUID,
    accept: Annotated[bool, Form()],
    note: Field = "",
) -> Response:
    with page.attempt(db):
        answers.answer(db, member, recommendation_id, accept=accept, note=note)
        return go_to("", member)
    return show_status(page, member, db)
