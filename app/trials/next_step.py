"""What awaits a member, in one sentence."""

from dataclasses import dataclass

from app.firewall.policy import Member, Permission
from app.store.database import Db
from app.trials import answers, keys, plan_versions, reviews, runs, snapshots
from app.trials.history import history, recommendation_on


@dataclass(frozen=True)
class Step:
    text: str
    path: str
    """Within the trial."""


def next_step(db: Db, member: Member) -> Step | None:
    if plan_versions.in_force(db, member) is None:
        return Step("Load the plan and lock it", "/plan") if member.can(Permission.WRITE_PLAN) else None
    if member.can(Permission.ANALYSE):
        return _for_statistician(db, member)
    if member.can(Permission.READ_CLOSED_REPORT):
        return _for_board(db, member)
    if member.can(Permission.APPROVE_AMENDMENT) and plan_versions.awaiting_approval(db, member):
        return Step("Answer an amendment to the plan", "/amendment")
    if member.can(Permission.ANSWER) and answers.unanswered(db, member):
        return Step("Answer the board's recommendation", "#recommendations")
    if member.can(Permission.UPLOAD_SNAPSHOT) and not snapshots.listed(db, member):
        return Step("Upload the first snapshot", "/snapshots")
    if member.can(Permission.UPLOAD_KEY) and not keys.uploaded(db, member):
        return Step("Upload the key when you are asked for it", "/keys")
    return None


def _for_statistician(db: Db, member: Member) -> Step | None:
    last_run = next(reversed(runs.listed(db, member)), None)
    if last_run and reviews.why_not_releasable(db, member, last_run) is None:
        return Step(f"Check and release “{last_run.name}”", f"/runs/{last_run.id}")
    if runs.awaits_comparison(db, member, plan_versions.plan_of(plan_versions.required(db, member))):
        return Step("Compare the arms, now that the board recommends stopping", "/reviews")
    last = history(db, member).last
    if any(last is None or snapshot.cutoff > last.cutoff for snapshot in snapshots.listed(db, member)):
        return Step("Run a review on the new snapshot", "/reviews")
    return None


def _for_board(db: Db, member: Member) -> Step | None:
    last = history(db, member).last
    if last is None or recommendation_on(db, member, last) is not None:
        return None
    task = "Read the reports and sign a recommendation" if member.can(Permission.SIGN) else "Read the reports"
    return Step(f"{task} for “{last.name}”", f"/reviews/{last.id}")
