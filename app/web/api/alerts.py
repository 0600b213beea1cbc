"""What the rules found between reviews."""

from fastapi import APIRouter

from app.trials.watching import alerts
from app.web.access import Transaction, Watcher

router = APIRouter(prefix="/trials/{trial_id}/alerts", tags=["reviews"])


@router.get("")
def list_judged_snapshots(member: Watcher, db: Transaction) -> list[alerts.WatchedSnapshot]:
    """Latest first. An alert is a verdict whose `tone` is `alert`. Only the state `judged` can mean there is none."""
    return alerts.listed(db, member)


@router.post("/judge", status_code=204)
def judge_the_latest_snapshot_again(member: Watcher, db: Transaction) -> None:
    """It is queued. Nothing is done if it has been judged under the latest key and plan."""
    alerts.judge_again(db, member)
