"""What awaits a member, each in one sentence."""

from collections.abc import Iterator
from dataclasses import dataclass

from app.document.numbers import counted
from app.firewall import approvals
from app.firewall.policy import Member, Permission
from app.ledger.scheduling import numbers_to_come
from app.store.database import Db
from app.store.screened import Message, StoredDocument, Unblinding
from app.trials import answers, events, keys, plan_versions, releases, runs, snapshots
from app.trials.board import comments, voting
from app.trials.exchange import screening, unblinding
from app.trials.history import history, recommendation_on
from app.trials.stored_snapshots import on_record
from app.trials.watching import alerts
from app.trials.withdrawals import withdrawn_input


@dataclass(frozen=True)
class NextStep:
    text: str
    path: str
    """Within the trial."""
    is_pressing: bool = True


def next_steps(db: Db, member: Member) -> list[NextStep]:
    return [
        *_between_reviews(db, member),
        *_in_the_review(db, member),
        *_as_second_person(db, member),
        *_news(db, member),
    ]


def _between_reviews(db: Db, member: Member) -> Iterator[NextStep]:
    for text, is_new in alerts.notices(db, member) if member.can(Permission.WATCH) else ():
        yield NextStep(text, "/alerts", is_pressing=is_new)


def _in_the_review(db: Db, member: Member) -> Iterator[NextStep]:
    if plan_versions.in_force(db, member) is None:
        if member.can(Permission.WRITE_PLAN):
            yield NextStep("Load the plan and lock it", "/plan")
    elif member.can(Permission.ANALYSE):
        yield from _for_statistician(db, member)
    elif member.can(Permission.VOTE):
        yield from _for_board(db, member)
    elif member.can(Permission.ANSWER):
        yield from _for_sponsor(db, member)
    elif member.can(Permission.UPLOAD_SNAPSHOT) and not snapshots.listed(db, member):
        which = "a snapshot in place of the withdrawn one" if on_record(db, member) else "the first snapshot"
        yield NextStep(f"Upload {which}", "/snapshots")
    elif member.can(Permission.UPLOAD_KEY) and keys.open_request(db, member):
        yield NextStep("Upload the key, which the chair has asked for", "/keys")


def _for_sponsor(db: Db, member: Member) -> Iterator[NextStep]:
    if member.can(Permission.APPROVE_AMENDMENT) and plan_versions.awaiting_approval(db, member):
        yield NextStep("Answer an amendment to the plan", "/amendment")
    if answers.unanswered(db, member):
        yield NextStep("Answer the board's recommendation", "#recommendations")


def _for_statistician(db: Db, member: Member) -> Iterator[NextStep]:
    last_run = next((run for run in reversed(runs.listed(db, member)) if not run.is_dry), None)
    plan, last = plan_versions.plan_of(plan_versions.required(db, member)), history(db, member).last
    if last_run and releases.why_not_releasable(db, member, last_run) is None:
        yield NextStep(f"Check and release “{last_run.name}”", f"/runs/{last_run.id}")
    elif runs.awaits_comparison(db, member, plan):
        yield NextStep("Compare the arms, now that the board recommends stopping", "/reviews")
    elif numbers_to_come(events.recorded(db, member).state) and any(
        last is None or row.cutoff > last.cutoff for row in snapshots.listed(db, member)
    ):
        yield NextStep("Run a review on the new snapshot", "/reviews")
    if last and (withdrawn := withdrawn_input(db, member, runs.find(db, member, last.run_id))):
        yield NextStep(f"Consider correcting “{last.name}”, whose {withdrawn} has been withdrawn", "/reviews")
    for review_id in dict.fromkeys(request.review_id for request in comments.open_requests(db, member)):
        yield NextStep(
            "Answer a request from the board", f"/reviews/{review_id}#comments" if review_id else "/meetings#comments"
        )


def _for_board(db: Db, member: Member) -> Iterator[NextStep]:
    last = history(db, member).last
    if last is None or recommendation_on(db, member, last) is not None:
        return
    if member.can(Permission.SIGN):
        yield NextStep(f"Read the reports and sign a recommendation for “{last.name}”", f"/reviews/{last.id}")
    elif not voting.has_voted(db, member, last):
        yield NextStep(f"Read the reports and vote on “{last.name}”", f"/reviews/{last.id}")


def _as_second_person(db: Db, member: Member) -> Iterator[NextStep]:
    if roles := approvals.waiting_for(db, member.person, member.trial_id):
        yield NextStep(f"Approve {counted(len(roles), 'unblinded role')}", "/members")
    if waiting := screening.waiting_for(db, member, StoredDocument):
        yield NextStep(f"Confirm the label of {counted(len(waiting), 'document')}", "/documents")
    if unsent := screening.waiting_for(db, member, Message):
        yield NextStep(f"Release or withhold {counted(len(unsent), 'message')}", "/messages")
    if any(unblinding.may_confirm(member, row) for row in screening.waiting_for(db, member, Unblinding)):
        yield NextStep("Confirm or decline an unblinding", "/unblinding")


def _news(db: Db, member: Member) -> Iterator[NextStep]:
    if sent := screening.unseen(db, member, Message):
        yield NextStep(f"Read {counted(len(sent), 'new message')}", "/messages", is_pressing=False)
    if filed := screening.unseen(db, member, StoredDocument):
        yield NextStep(f"See {counted(len(filed), 'new document')}", "/documents", is_pressing=False)
