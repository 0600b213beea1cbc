"""The key."""

from typing import Any

from fastapi import APIRouter, UploadFile

from app.trials import keys
from app.web.access import Analyst, KeyHolder, Transaction
from app.web.api import schemas
from app.web.uploads import received

router = APIRouter(prefix="/trials/{trial_id}", tags=["data"])


@router.get("/keys", response_model=list[schemas.Key])
def list_keys(member: Analyst, db: Transaction) -> Any:
    """The keys that a run can use. No route gives out a key's content."""
    return keys.usable(db, member)


@router.post("/keys", response_model=schemas.Key, status_code=201)
def upload_key(member: KeyHolder, db: Transaction, file: UploadFile) -> Any:
    return keys.upload(db, member, received(file))
