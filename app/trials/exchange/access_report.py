"""For each document, report, snapshot and key: when it came, its label, who could see it, and who did.

Reads come from the audit chains that the asker may see. So an auditor's report has none by the unblinded side.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from pydantic import BaseModel

from app.firewall import audit, gate, memberships
from app.firewall.audit import Action
from app.firewall.policy import AUDIENCES, HOLDERS, LIST_KINDS, Member, Permission
from app.store.additions import Addendum
from app.store.base import Label, Labelled
from app.store.database import Db
from app.store.people import Membership, Role
from app.store.records import Key, Kind, Review, Run, RunState
from app.store.screened import State
from app.store.uploads import Snapshot
from app.trials.additions import addenda
from app.trials.exchange import documents

_EVERYONE = HOLDERS[Permission.SEE_STATUS]


class Access(BaseModel):
    person: str
    role: Role
    since: datetime
    until: datetime | None


class Sighting(BaseModel):
    person: str
    at: datetime


class Entry(BaseModel):
    id: UUID
    name: str
    type: str
    label: Label
    uploaded_at: datetime
    uploaded_by: str
    could_see: list[Access]
    seen: list[Sighting]


@dataclass(frozen=True)
class _Thing:
    row: Labelled
    name: str
    type: str
    label: Label
    kinds: tuple[Kind, ...]
    opened_to: list[tuple[Collection[Role], datetime | None]]
    """Roles, each from a time, or never."""
    is_authors: bool = False
    closed_at: datetime | None = None
    """When it was withdrawn from its audience."""
    drafts: tuple[str, ...] = ()
    """The targets under which it was read before its release, or through its run."""

    @property
    def readings(self) -> list[str]:
        """List the audit entries' targets that count as seeing it. The review's page shows a report's verdicts."""
        verdicts = [audit.reading_verdicts(self.row.id)] if Kind.CLOSED_REPORT in self.kinds else []
        return [*(audit.reading(kind, self.row.id) for kind in self.kinds), *verdicts, *self.drafts]


def access_report(db: Db, member: Member) -> list[Entry]:
    member.require(Permission.READ_ACCESS_REPORT)
    audit.record(db, member, Action.READ, "access report")
    held = memberships.ever_held(db, member.trial_id)
    unblinded_at = held[0].trial.unblinded_at
    things = [*_documents(db, member, unblinded_at), *_reports(db, member, unblinded_at), *_data(db, member)]
    things += _additions(db, member, unblinded_at)
    seen: dict[str, list[Sighting]] = defaultdict(list)
    for read in audit.reads(db, member, [target for each in things for target in each.readings]):
        seen[read.target].append(Sighting(person=read.actor, at=read.created_at))
    names = {row.account_id: _person(row) for row in held}
    return [
        Entry(
            id=thing.row.id,
            name=thing.name,
            type=thing.type,
            label=thing.label,
            uploaded_at=thing.row.created_at,
            uploaded_by=names[thing.row.created_by],
            could_see=[access for row in held if (access := _access(thing, row))],
            seen=sorted((each for target in thing.readings for each in seen[target]), key=lambda each: each.at),
        )
        for thing in sorted(things, key=lambda thing: thing.row.created_at, reverse=True)
    ]


def as_rows(entries: list[Entry]) -> Iterator[list[object]]:
    yield [
        "Identifier",
        "Name",
        "Type",
        "Label",
        "Uploaded at",
        "Uploaded by",
        "Access",
        "Person",
        "Role",
        "From",
        "Until",
    ]
    for entry in entries:
        lead = [entry.id, entry.name, entry.type, entry.label, _iso(entry.uploaded_at), entry.uploaded_by]
        yield from (
            [*lead, "could see", each.person, each.role, _iso(each.since), _iso(each.until)] for each in entry.could_see
        )
        yield from ([*lead, "saw", each.person, None, _iso(each.at), None] for each in entry.seen)


def _documents(db: Db, member: Member, unblinded_at: datetime | None) -> Iterator[_Thing]:
    for item in documents.listed(db, member):
        row = item.row
        released = row.screened_at if row.state is State.RELEASED else None
        opened_to: list[tuple[Collection[Role], datetime | None]] = [
            (HOLDERS[Permission.CONFIRM_DOCUMENT], row.created_at),
            (AUDIENCES[row.audience], released),
            (_EVERYONE, released and unblinded_at and max(released, unblinded_at)),
        ]
        kind = row.category.value + (", withdrawn" if item.withdrawal else "" if released else f", {row.state}")
        files, closed_at = (Kind.UNSCREENED_FILE, Kind.FILE), item.withdrawal.created_at if item.withdrawal else None
        yield _Thing(row, item.words.title, kind, row.audience.label, files, opened_to, True, closed_at)


def _reports(db: Db, member: Member, unblinded_at: datetime | None) -> Iterator[_Thing]:
    for row in gate.rows(db, member, Review):
        closed: list[tuple[Collection[Role], datetime | None]] = [
            (HOLDERS[Permission.ATTEND], row.created_at),
            (_EVERYONE, unblinded_at and max(row.created_at, unblinded_at)),
        ]
        is_planned = row.label is Label.OPEN
        yield _Thing(
            row,
            row.name,
            "open report",
            row.label,
            (Kind.OPEN_REPORT,),
            [(_EVERYONE, row.created_at)] if is_planned else closed,
            drafts=(audit.reading(Kind.DRAFT_OPEN_REPORT, row.run_id),),
        )
        if Label.CLOSED in member.labels:
            kinds = (Kind.CLOSED_REPORT, Kind.NAMED_REPORT, Kind.RESULTS, Kind.NAMED_RESULTS)
            drafts = tuple(
                audit.reading(kind, row.run_id) for kind in (Kind.DRAFT_CLOSED_REPORT, Kind.DRAFT_NAMED_REPORT)
            )
            yield _Thing(row, row.name, "closed report", Label.CLOSED, kinds, closed, drafts=drafts)
            if gate.has_any(db, member, row.id, LIST_KINDS):
                board: list[tuple[Collection[Role], datetime | None]] = [(HOLDERS[Permission.ATTEND], row.created_at)]
                yield _Thing(row, row.name, "lists and profiles", Label.CLOSED, LIST_KINDS, board)


def _additions(db: Db, member: Member, unblinded_at: datetime | None) -> Iterator[_Thing]:
    names = {review.id: review.name for review in gate.rows(db, member, Review)}
    for row in gate.rows(db, member, Addendum):
        if at := row.released_at:
            opened_to: list[tuple[Collection[Role], datetime | None]] = [
                (HOLDERS[Permission.ATTEND], at),
                (_EVERYONE, unblinded_at and max(at, unblinded_at)),
            ]
            name = f"{names[row.review_id]}, addendum {row.number}"
            yield _Thing(row, name, "addendum", row.label, addenda.CONTENTS, opened_to)
    runs = [run for run in gate.rows(db, member, Run) if run.state is RunState.DONE]
    taken = {
        read.target for read in audit.reads(db, member, [audit.reading(Kind.ANALYSIS_DATA, run.id) for run in runs])
    }
    for run in (each for each in runs if audit.reading(Kind.ANALYSIS_DATA, each.id) in taken):
        kind = "analysis data" + (", of a dry run" if run.is_dry else "")
        yield _Thing(
            run, run.name, kind, run.label, (Kind.ANALYSIS_DATA,), [(HOLDERS[Permission.ANALYSE], run.created_at)]
        )


def _data(db: Db, member: Member) -> Iterator[_Thing]:
    analysts = HOLDERS[Permission.ANALYSE]
    for row in gate.rows(db, member, Snapshot):
        yield _Thing(
            row,
            f"Cut-off {row.cutoff}",
            "snapshot",
            row.label,
            (Kind.SNAPSHOT_FILE,),
            [(analysts, row.created_at)],
            True,
        )
    for key in gate.rows(db, member, Key):
        yield _Thing(key, "Key", "key", key.label, (Kind.KEY, Kind.KEY_FILE), [(analysts, key.created_at)], True)


def _access(thing: _Thing, row: Membership) -> Access | None:
    times = [time for roles, time in thing.opened_to if time and row.role in roles]
    times += [thing.row.created_at] if thing.is_authors and thing.row.created_by == row.account_id else []
    times += [row.shown_at] if row.shown_at and row.shown_review_id == thing.row.id else []
    if not times or row.approved_at is None:
        return None
    since = max(min(times), row.approved_at)
    keeps_it = row.role in HOLDERS[Permission.CONFIRM_DOCUMENT] or thing.row.created_by == row.account_id
    until = min(filter(None, [row.revoked_at, None if keeps_it else thing.closed_at]), default=None)
    return None if until and until <= since else Access(person=_person(row), role=row.role, since=since, until=until)


def _person(row: Membership) -> str:
    return f"{row.account.name} <{row.account.email}>"


def _iso(time: datetime | None) -> str | None:
    return time.isoformat(timespec="seconds") if time else None
