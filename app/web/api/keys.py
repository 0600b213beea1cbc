"""The key."""

from datetime import date
from typing import Any

from fastapi import APIRouter, UploadFile

from app.trials import keys
from app.web.access import Analyst, KeyAsker, KeyHolder, Transaction
from app.web.api import schemas
from app.web.uploads import received

router = APIRouter(prefix="/trials/{trial_id}", tags=["data"])


class NewKeyRequest(schemas.Body):
    cutoff: date


@router.get("/keys", response_model=list[schemas.Key])
def list_keys(member: Analyst, db: Transaction) -> Any:
    """The keys that a run can use. No route gives out a key's content."""
    return keys.usable(db, member)


@router.post("/keys", response_model=schemas.Key, status_code=201)
def upload_key(member: KeyHolder, db: Transaction, file: UploadFile) -> Any:
    return keys.upload(db, member, received(file))


@router.post("/key-requests", response_model=schemas.Stored, status_code=201)
def ask_for_key(member: KeyAsker, db: Transaction, body: NewKeyRequest) -> Any:
    return keys.ask(db, member, cutoff=body.cutoff)
