"""The statistician's commentary on a run, or the text of an addendum, saved before its release."""

from dataclasses import dataclass
from datetime import datetime

from app.firewall import audit, gate
from app.firewall.audit import Action
from app.firewall.policy import Member
from app.firewall.text import typed_text
from app.store.additions import SavedCommentary
from app.store.base import Label
from app.store.database import Db
from app.store.records import Kind, Run
from app.trials import masked_words
from app.trials.additions import drafts
from app.trials.additions.drafts import Draft

LONGEST = 4000
# A text that is too long to release is still saved, so that it can be shortened at leisure.
_LONGEST_SAVED = 100_000


@dataclass(frozen=True)
class Saved:
    text: str = ""
    author: str = ""
    saved_at: datetime | None = None


def save(db: Db, member: Member, draft: Draft, text: str) -> Saved:
    drafts.lock_for_change(db, member, draft)
    text = typed_text(text, "the commentary", longest=_LONGEST_SAVED, lines=True, required=False)
    if text == (before := saved(db, member, draft)).text:
        return before
    row = gate.add(db, member, SavedCommentary(draft_id=draft.id), Label.CLOSED)
    gate.write(db, member, row, Kind.COMMENTARY, text.encode())
    audit.record(db, member, Action.ADDITION_MADE, f"commentary {row.id}")
    return Saved(text, member.person.name, row.created_at)


def saved(db: Db, member: Member, draft: Draft) -> Saved:
    return _latest(db, member, [draft])


def left_on_another_run(db: Db, member: Member, run: Run) -> Saved:
    """Return what was last saved on an earlier run of the same review, as when that one could not be released."""
    which = (run.name, run.follows_id, run.corrects_id)
    runs = [each for each in gate.rows(db, member, Run) if (each.name, each.follows_id, each.corrects_id) == which]
    return _latest(db, member, [each for each in runs if each.created_at < run.created_at])


def why_not_releasable(db: Db, member: Member, draft: Draft, text: str) -> str | None:
    if len(text) > LONGEST:
        return f"Shorten the commentary to at most {LONGEST:,} characters. It has {len(text):,}."
    if arm := drafts.arm_named_in(db, member, draft, [text]):
        return f"{masked_words.objection('the commentary', arm)} Reword it."
    return None


def _latest(db: Db, member: Member, among: list[Run] | list[Draft]) -> Saved:
    ids = {each.id for each in among}
    row = next((each for each in reversed(gate.rows(db, member, SavedCommentary)) if each.draft_id in ids), None)
    if row is None:
        return Saved()
    return Saved(gate.read(db, member, row.id, Kind.COMMENTARY).decode(), row.author.name, row.created_at)
