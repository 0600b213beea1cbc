"""The statistician's extra analyses."""

from uuid import UUID

from fastapi import APIRouter, Response

from app.store.base import Label
from app.trials.additions import extras
from app.web.access import Analyst, Transaction
from app.web.page import Field, ThisPage, Ticked, go_to

router = APIRouter(prefix="/trials/{trial_id}/extra-analyses")


@router.get("")
def show_extra_analyses(page: ThisPage, member: Analyst, db: Transaction) -> Response:
    return page.show("extras", Label.CLOSED, member, extras=extras.listed(db, member))


@router.post("")
def add_extra_analysis(
    page: ThisPage,
    member: Analyst,
    db: Transaction,
    name: Field = "",
    analyses: Field = "",
    is_standing: Ticked = False,
) -> Response:
    with page.attempt(db):
        extras.add(db, member, name=name, text=analyses, is_standing=is_standing)
        return go_to("/extra-analyses", member)
    return show_extra_analyses(page, member, db)


@router.post("/{extra_id}/end")
def end_extra_analysis(member: Analyst, db: Transaction, extra_id: UUID) -> Response:
    extras.end(db, member, extra_id)
    return go_to("/extra-analyses", member)
