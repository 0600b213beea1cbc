"""Whether a report corrects another, whether it has been superseded, and its trial's code.

These are added as a report is read. What is stored, and so what a signature is bound to, never changes.
The code is also stored at the release, but an older report has none, and the operator may since have corrected it.
"""

from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from app.document.blocks import Correction, Document
from app.firewall import gate
from app.firewall.policy import Member, Permission
from app.store.base import Label
from app.store.database import Db
from app.store.records import Kind, Review
from app.trials.events import accepted_on
from app.trials.history import history


@dataclass(frozen=True)
class Standing:
    correction: Correction | None = None
    superseded_at: datetime | None = None
    trial_code: str = ""

    def marked_on(self, document: Document) -> Document:
        return document.model_copy(update=vars(self))


def of_review(db: Db, member: Member, review: Review, label: Label) -> Standing:
    return of_run(db, member, review.run_id, review.supersedes_id, label)


def of_run(db: Db, member: Member, run_id: UUID, corrects_id: UUID | None, label: Label) -> Standing:
    """Find the standing of a run's open or closed report, released or not, as far as this member may know it.

    The reason for a correction is closed. It stays out of an open report whoever reads that, since they may pass it on.
    """
    past = history(db, member)
    known = [each for each in past.released if each.label is Label.OPEN or member.may_read_closed(each.id)]
    own = {each.id for each in past.released if each.run_id == run_id}
    superseded_at = next((each.created_at for each in known if each.supersedes_id in own), None)
    corrected = next((each for each in known if each.id == corrects_id), None)
    if corrected is None:
        return Standing(None, superseded_at, member.trial_code)
    tells_why = label is Label.CLOSED and member.can(Permission.ATTEND)
    correction = Correction(
        number=len(past.releases_of(corrected)),
        earlier_release=corrected.created_at,
        earlier_cutoff=corrected.cutoff,
        reason=gate.read(db, member, run_id, Kind.CORRECTION_REASON).decode() if tells_why else "",
        withdrawn=tuple(each.text for each in accepted_on(db, member.blinded, corrected)),
    )
    return Standing(correction, superseded_at, member.trial_code)
