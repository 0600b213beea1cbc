"""What a run and an addendum have in common: until their release, they take commentary and supplements."""

from collections.abc import Iterable
from uuid import UUID

from app.firewall import gate
from app.firewall.policy import Member, Permission
from app.firewall.refusals import Refused
from app.store.additions import Addendum
from app.store.database import Db
from app.store.records import Kind, Run
from app.trials import masked_words
from app.trials.additions import removals
from app.trials.history import history

Draft = Run | Addendum


def find(db: Db, member: Member, draft_id: UUID) -> Draft:
    member.require(Permission.ANALYSE)
    run = db.scalar(gate.visible(member, Run).where(Run.id == draft_id))
    return run or gate.find(db, member, Addendum, draft_id)


def why_settled(db: Db, member: Member, draft: Draft) -> str | None:
    """Say why a draft takes no more changes, or return None if it does."""
    if isinstance(draft, Run):
        is_released = any(review.run_id == draft.id for review in history(db, member).released)
        return "This run has been released. Add to the review with an addendum." if is_released else None
    if draft.id in removals.removed_at(db, member):
        return "This addendum has been discarded."
    return "This addendum has been released. Write another." if draft.released_at else None


def lock_for_change(db: Db, member: Member, draft: Draft) -> None:
    member.require(Permission.ANALYSE)
    db.lock(member.trial_id)
    db.refresh(draft)
    if reason := why_settled(db, member, draft):
        raise Refused(reason)


def has_two_reports(db: Db, member: Member, draft: Draft) -> bool:
    """Say whether a draft has one report in A and B, and another for when the mask is lifted."""
    return gate.holds(db, member, draft.id, Kind.DRAFT_NAMED_REPORT)


def is_masked(db: Db, member: Member, draft: Draft) -> bool:
    """Say whether the board would now get this draft in A and B."""
    return has_two_reports(db, member, draft) and not gate.mask_is_lifted(db, member)


def arm_named_in(db: Db, member: Member, draft: Draft, texts: Iterable[str]) -> str | None:
    """Return the first arm's name or code in words that a masked board would read, if there is one."""
    return masked_words.arm_named_in(db, member, texts) if is_masked(db, member, draft) else None
