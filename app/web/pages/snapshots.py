"""Snapshots."""

from datetime import date
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Form, Response, UploadFile

from app.trials import plan_versions, snapshots
from app.web.access import Transaction, Uploader
from app.web.page import ThisPage, go_to
from app.web.uploads import received

router = APIRouter(prefix="/trials/{trial_id}")


@router.get("/snapshots")
def show_snapshots(page: ThisPage, member: Uploader, db: Transaction) -> Response:
    version = plan_versions.in_force(db, member)
    plan = version and plan_versions.plan_of(version)
    return page.show("snapshots", member.side, member, plan=plan, snapshots=snapshots.listed(db, member))


@router.post("/snapshots")
def upload_snapshot(
    page: ThisPage, member: Uploader, db: Transaction, files: list[UploadFile], cutoff: Annotated[date, Form()]
) -> Response:
    with page.attempt(db):
        snapshot = snapshots.upload(db, member, [received(file) for file in files], cutoff=cutoff)
        return go_to(f"/snapshots/{snapshot.id}", member)
    return show_snapshots(page, member, db)


@router.get("/snapshots/{snapshot_id}")
def show_snapshot(page: ThisPage, member: Uploader, db: Transaction, snapshot_id: UUID) -> Response:
    snapshot = snapshots.find(db, member, snapshot_id)
    manifest = snapshots.manifest(db, member, snapshot_id)
    return page.show("snapshot", snapshot.label, member, snapshot=snapshot, manifest=manifest)
