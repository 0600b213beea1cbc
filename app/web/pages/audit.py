"""The audit trail."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from app.firewall import audit
from app.store.base import Label
from app.web.access import AuditReader, Transaction
from app.web.page import ThisPage

router = APIRouter()


@router.get("/trials/{trial_id}/audit")
def show_audit_trail(
    page: ThisPage,
    member: AuditReader,
    db: Transaction,
    chain: Label = Label.OPEN,
    before: Annotated[int | None, Query(ge=1, lt=2**31)] = None,
) -> Response:
    return page.show("audit", chain, member, entries=audit.entries(db, member, chain, before=before))
