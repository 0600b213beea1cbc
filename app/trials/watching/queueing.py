"""Setting off the job. Whoever does may be blinded, so this rests on the plan alone."""

from uuid import UUID

from app.analysis.watching import is_watched
from app.firewall.policy import Member
from app.plans.plan import Plan
from app.store.database import Db
from app.store.queue import Job, enqueue


def queue_watch(db: Db, member: Member, plan: Plan | None, snapshot_id: UUID | None = None) -> None:
    """Have the latest snapshot judged, and the one with `snapshot_id` too, if the plan in force has any such rule.

    Call it after any change to the snapshots, the keys or the plan. The job passes over what it has judged already.
    """
    if plan is not None and is_watched(plan):
        ids = {"trial_id": member.trial_id, "account_id": member.person.account_id, "snapshot_id": snapshot_id or ""}
        enqueue(db, Job.WATCH, **{name: str(value) for name, value in ids.items()})
