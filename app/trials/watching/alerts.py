"""What the chair and the statistician see of the snapshots that were judged between reviews."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Literal
from uuid import UUID

from pydantic import BaseModel

from app.analysis.forecast import Progress
from app.analysis.watching import is_watched
from app.document.blocks import Verdict
from app.document.numbers import counted, day
from app.firewall import audit, gate
from app.firewall.policy import Member, Permission
from app.ledger.scheduling import numbers_to_come
from app.reports.progress import progress_in_words
from app.store.database import Db
from app.store.records import Kind
from app.store.uploads import Snapshot
from app.store.watches import StoredWatch
from app.trials import events, plan_versions
from app.trials.watching.outcomes import Outcome, last_watch, latest_key, outcome_of, standing_snapshots
from app.trials.watching.queueing import queue_watch

_FOR_THE_CHAIR = "The statistician can read why."


class WatchedSnapshot(BaseModel):
    snapshot_id: UUID
    cutoff: date
    enrolled: int
    state: Literal["judged", "failed", "waiting"]
    """`waiting` is not judged yet under the latest key and plan. Any verdicts are then those from before."""
    judged_at: datetime | None = None
    has_key: bool = False
    verdicts: list[Verdict] = []
    progress: Progress | None = None
    progress_in_words: str | None = None
    review_is_due: bool = False
    failure: list[str] = []


def listed(db: Db, member: Member) -> list[WatchedSnapshot]:
    """List the latest snapshot and each earlier one that was judged, latest first. None is a withdrawn one."""
    member.require(Permission.WATCH)
    pairs = _with_their_watches(db, member)
    contents = gate.read_each(db, member, [row for _, row in pairs if row], Kind.WATCH)
    return [
        _described(db, member, snapshot, row, Outcome.unpadded(contents[row.id]) if row else None)
        for snapshot, row in pairs
    ]


def judge_again(db: Db, member: Member) -> None:
    """Queue the latest snapshot, if it was not judged or could not be."""
    member.require(Permission.WATCH)
    queue_watch(db, member, plan_versions.plan_in_force(db, member))


def notices(db: Db, member: Member) -> Iterator[tuple[str, bool]]:
    """Yield a sentence on each thing that needs attention, and whether the member has yet to see it.

    Those of the latest snapshot stay while they hold. Those of an earlier one stay until they have been seen.
    """
    member.require(Permission.WATCH)
    pairs = _with_their_watches(db, member)
    seen_at = audit.last_read(db, member, audit.listing(StoredWatch)) if pairs else None
    has_alert = False
    for snapshot, row in pairs:
        is_latest, is_new = snapshot is pairs[0][0], row is not None and (seen_at is None or row.created_at > seen_at)
        which = f"the snapshot of {day(snapshot.cutoff)}"
        if is_latest and _is_waiting(db, member, snapshot, row):
            yield f"The rules between reviews have yet to judge {which}", False
        if row is None or not (is_latest or is_new):
            continue
        watch = outcome_of(db, member, row).watch
        if watch is None:
            yield f"See why {which} could not be judged", is_new
        elif watch.alerts and not has_alert:
            has_alert = True
            yield f"Read {counted(len(watch.alerts), 'alert')} on {which}", is_new
        if is_latest and watch and watch.progress and watch.review_is_due and _is_next(db, member, watch.progress):
            yield f"“{watch.progress.review}” is due by its count", is_new


def _with_their_watches(db: Db, member: Member) -> list[tuple[Snapshot, StoredWatch | None]]:
    plan = plan_versions.plan_in_force(db, member)
    expects_one = plan is not None and is_watched(plan)
    if not (expects_one or gate.rows(db, member, StoredWatch)):
        return []
    pairs = [(each, last_watch(db, member, each)) for each in reversed(standing_snapshots(db, member))]
    return [(each, row) for place, (each, row) in enumerate(pairs) if row or (place == 0 and expects_one)]


def _is_waiting(db: Db, member: Member, snapshot: Snapshot, row: StoredWatch | None) -> bool:
    if row is None:
        return True
    version, key = plan_versions.required(db, member), latest_key(db, member)
    is_kept_current = snapshot is standing_snapshots(db, member)[-1] and is_watched(plan_versions.plan_of(version))
    return is_kept_current and (row.key_id, row.plan_version_id) != (key.id if key else None, version.id)


def _is_next(db: Db, member: Member, progress: Progress) -> bool:
    state = events.recorded(db, member).state
    return any(state.terms.reviews[number - 1] == progress.review for number in numbers_to_come(state))


def _described(
    db: Db, member: Member, snapshot: Snapshot, row: StoredWatch | None, outcome: Outcome | None
) -> WatchedSnapshot:
    entry = WatchedSnapshot(
        snapshot_id=snapshot.id, cutoff=snapshot.cutoff, enrolled=snapshot.enrolled, state="waiting"
    )
    if row is None or outcome is None:
        return entry
    entry.judged_at, entry.has_key = row.created_at, row.key_id is not None
    if not _is_waiting(db, member, snapshot, row):
        entry.state = "judged" if outcome.watch else "failed"
    if watch := outcome.watch:
        entry.verdicts = sorted(watch.verdicts, key=lambda each: each.tone != "alert")
        entry.progress, entry.review_is_due = watch.progress, watch.review_is_due
        entry.progress_in_words = progress_in_words(watch.progress) if watch.progress else None
    else:
        entry.failure = outcome.failure if member.can(Permission.ANALYSE) else [_FOR_THE_CHAIR]
    return entry
