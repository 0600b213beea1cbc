"""The key."""

from collections.abc import Sequence
from datetime import date
from typing import Any
from uuid import UUID

from fastapi import APIRouter, UploadFile

from app.firewall.policy import Member
from app.store.database import Db
from app.store.records import Key
from app.trials import keys, withdrawals
from app.web.access import Analyst, KeyAsker, KeyHolder, KeyWithdrawer, Transaction
from app.web.api import schemas
from app.web.uploads import received

router = APIRouter(prefix="/trials/{trial_id}", tags=["data"])


class NewKeyRequest(schemas.Body):
    cutoff: date


@router.get("/keys", response_model=list[schemas.Key])
def list_keys(member: Analyst, db: Transaction, withdrawn: bool = False) -> Any:
    """The keys that a run can use, or with `withdrawn`, those that it cannot. No route gives out a key's content."""
    return _withdrawn(db, member, keys.on_record(db, member)) if withdrawn else keys.usable(db, member)


@router.post("/keys", response_model=schemas.Key, status_code=201)
def upload_key(member: KeyHolder, db: Transaction, file: UploadFile) -> Any:
    return keys.upload(db, member, received(file))


@router.post("/keys/{key_id}/withdraw", response_model=schemas.Key)
def withdraw_key(member: KeyWithdrawer, db: Transaction, key_id: UUID, body: schemas.NewWithdrawal) -> Any:
    """It stays on record, and can no longer be run or released."""
    return _withdrawn(db, member, [withdrawals.withdraw_key(db, member, key_id, reason=body.reason)])[0]


@router.post("/key-requests", response_model=schemas.Stored, status_code=201)
def ask_for_key(member: KeyAsker, db: Transaction, body: NewKeyRequest) -> Any:
    return keys.ask(db, member, cutoff=body.cutoff)


def _withdrawn(db: Db, member: Member, rows: Sequence[Key]) -> list[schemas.Key]:
    found = withdrawals.described(db, member, rows)
    replies = (schemas.Key.model_validate(row) for row in rows if row.id in found)
    return [reply.model_copy(update={"withdrawal": found[reply.id]}) for reply in replies]
