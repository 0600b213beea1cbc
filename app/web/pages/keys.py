"""The key."""

from fastapi import APIRouter, Response, UploadFile

from app.store.base import Label
from app.trials import keys, plan_versions
from app.web.access import KeyHolder, Transaction
from app.web.page import ThisPage, go_to
from app.web.uploads import received

router = APIRouter(prefix="/trials/{trial_id}")


@router.get("/keys")
def show_keys(page: ThisPage, member: KeyHolder, db: Transaction) -> Response:
    version = plan_versions.in_force(db, member)
    plan = version and plan_versions.plan_of(version)
    return page.show(
        "keys", Label.CLOSED, member, plan=plan, keys=keys.uploaded(db, member), asked=keys.open_request(db, member)
    )


@router.post("/keys")
def upload_key(page: ThisPage, member: KeyHolder, db: Transaction, file: UploadFile) -> Response:
    with page.attempt(db):
        keys.upload(db, member, received(file))
        return go_to("/keys", member)
    return show_keys(page, member, db)
