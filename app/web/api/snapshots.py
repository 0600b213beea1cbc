"""Snapshots."""

from datetime import date
from typing import Annotated, Any
from uuid import UUID

from fastapi import APIRouter, Form, UploadFile

from app.trials import snapshots
from app.web.access import Transaction, Uploader
from app.web.api import schemas
from app.web.uploads import received

router = APIRouter(prefix="/trials/{trial_id}", tags=["data"])


@router.get("/snapshots", response_model=list[schemas.Snapshot])
def list_snapshots(member: Uploader, db: Transaction) -> Any:
    return snapshots.listed(db, member)


@router.post("/snapshots", response_model=schemas.Snapshot, status_code=201)
def upload_snapshot(member: Uploader, db: Transaction, files: list[UploadFile], cutoff: Annotated[date, Form()]) -> Any:
    """A data manager's files must be blinded. A statistician's may hold the key, which is split off."""
    return snapshots.upload(db, member, [received(file) for file in files], cutoff=cutoff)


@router.get("/snapshots/{snapshot_id}")
def get_snapshot_files_and_checks(member: Uploader, db: Transaction, snapshot_id: UUID) -> snapshots.Manifest:
    return snapshots.manifest(db, member, snapshot_id)
