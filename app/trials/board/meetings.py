"""The schedule of meetings. The blinded side can be told a planned meeting's time, and nothing that is typed."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from uuid import UUID
from zoneinfo import ZoneInfo, available_timezones

from icalendar import Calendar, Event
from pydantic import BaseModel

from app.firewall import audit, gate, memberships
from app.firewall.audit import Action
from app.firewall.policy import HOLDERS, Member, Permission
from app.firewall.refusals import NotVisible, Refused
from app.firewall.text import typed_text
from app.plans.routine import NO_ROUTINE_REVIEWS
from app.store.base import Label, now
from app.store.board import Meeting
from app.store.database import Db
from app.store.people import Role
from app.store.records import Kind
from app.trials import plan_versions

_UNSCHEDULED = "Unscheduled meeting"
_FURTHEST_YEARS = 20


class Agenda(BaseModel):
    place: str
    text: str


@dataclass(frozen=True)
class Scheduled:
    row: Meeting
    agenda: Agenda


def schedule(
    db: Db,
    member: Member,
    *,
    starts_at: datetime,
    zone: str = "UTC",
    minutes: int = 90,
    review: int | None = None,
    is_open: bool = False,
    place: str = "",
    agenda: str = "",
    routine: bool = False,
) -> Meeting:
    """Schedule a meeting of the board.

    `review` numbers a planned review, and `routine` stands for one by the calendar. `zone` applies where `starts_at`
    has none of its own.
    """
    member.require(Permission.SCHEDULE)
    if not 5 <= minutes <= 24 * 60:
        raise Refused("A meeting lasts from 5 to 1,440 minutes.")
    if routine and review is not None:
        raise Refused("Give only one of `review` and `routine`.")
    if is_open and review is None and not routine:
        raise Refused("Only a planned review's meeting is shown to the blinded side. Another would be news.")
    details = Agenda(
        place=typed_text(place, "the place", longest=500, required=False),
        text=typed_text(agenda, "the agenda", longest=10_000, lines=True, required=False),
    )
    name = _routine_name(db, member) if routine else _name(db, member, review)
    row = Meeting(name=name, starts_at=_in_utc(starts_at, zone), minutes=minutes)
    gate.add(db, member, row, Label.OPEN if is_open else Label.CLOSED)
    gate.write(db, member, row, Kind.AGENDA, details.model_dump_json().encode())
    _tell(db, member, row, Action.MEETING_SCHEDULED)
    return row


def cancel(db: Db, member: Member, meeting_id: UUID) -> None:
    member.require(Permission.SCHEDULE)
    db.lock(member.trial_id)
    row = gate.find(db, member, Meeting, meeting_id)
    if row.cancelled_at is None:
        row.cancelled_at = now()
        _tell(db, member, row, Action.MEETING_CANCELLED)


def listed(db: Db, member: Member) -> list[Scheduled]:
    """List the meetings to come, the soonest first, and then those that are past, the latest first."""
    member.require(Permission.ATTEND)
    today = now()
    rows = sorted(gate.rows(db, member, Meeting), key=lambda row: (row.starts_at < today, abs(row.starts_at - today)))
    agendas = gate.read_each(db, member, rows, Kind.AGENDA)
    return [Scheduled(row, Agenda.model_validate_json(agendas[row.id])) for row in rows]


def to_come(db: Db, member: Member) -> list[Meeting]:
    rows = db.scalars(gate.visible(member, Meeting).where(Meeting.cancelled_at.is_(None), Meeting.starts_at > now()))
    return sorted(rows, key=lambda row: row.starts_at)


def calendar_file(db: Db, member: Member, meeting_id: UUID) -> bytes:
    """Write a meeting as an iCalendar file.

    Calendars are shared and synced, so the file has the time and a link, and names no closed meeting's trial.
    """
    member.require(Permission.SEE_STATUS)
    row = gate.find(db, member, Meeting, meeting_id)
    if row.label is Label.CLOSED and not member.can(Permission.ATTEND):
        raise NotVisible
    event, calendar = Event(), Calendar()
    fields = {
        "uid": f"{row.id}@interlock",
        "dtstamp": (row.cancelled_at or row.created_at).astimezone(UTC),
        "dtstart": row.starts_at.astimezone(UTC),
        "dtend": row.starts_at.astimezone(UTC) + timedelta(minutes=row.minutes),
        "summary": f"{member.trial_code}: board meeting, {row.name}" if row.label is Label.OPEN else "Board meeting",
        "url": db.store.settings.base_url,
        "class": "PRIVATE",
        "sequence": int(row.cancelled_at is not None),
        "status": "CANCELLED" if row.cancelled_at else "CONFIRMED",
    }
    for name, value in fields.items():
        event.add(name, value)
    calendar.add("prodid", "-//Interlock//Board meetings//EN")
    calendar.add("version", "2.0")
    calendar.add_component(event)
    return bytes(calendar.to_ical())


def _name(db: Db, member: Member, review: int | None) -> str:
    if review is None:
        return _UNSCHEDULED
    planned = plan_versions.plan_of(plan_versions.required(db, member)).reviews
    if not 1 <= review <= len(planned):
        raise Refused(f"The plan's reviews are numbered from 1 to {len(planned)}.")
    return planned[review - 1].name


def _routine_name(db: Db, member: Member) -> str:
    """Name the meeting with no number, since meetings may be fixed long before it is known which review each has."""
    plan = plan_versions.plan_of(plan_versions.required(db, member))
    if plan.routine_reviews is None:
        raise Refused(NO_ROUTINE_REVIEWS)
    return plan.routine_reviews.name


def _in_utc(time: datetime, zone: str) -> datetime:
    if abs(time.year - now().year) > _FURTHEST_YEARS:
        raise Refused("Check the meeting's year.")
    local = time if time.tzinfo else time.replace(tzinfo=_zone(zone))
    if local.astimezone(UTC).astimezone(local.tzinfo).time() != local.time():
        raise Refused(
            f"There is no {local:%H:%M} on that day in {zone}, since the clocks go forward. Choose another time."
        )
    return local.astimezone(UTC)


def _zone(typed: str) -> ZoneInfo:
    # Only places: EST and GMT have no summer time, so a meeting in July would be an hour out.
    names = {name.lower(): name for name in available_timezones() if "/" in name and not name.startswith("Etc/")}
    name = (names | {"utc": "UTC"}).get(typed.lower().replace(" ", "_"))
    if name is None:
        raise Refused("Give the time zone as UTC, or by its place, such as Europe/London or America/New_York.")
    return ZoneInfo(name)


def _tell(db: Db, member: Member, row: Meeting, action: Action) -> None:
    audit.append(db, member.trial_id, row.label, member.person, action, f"meeting {row.id}")
    memberships.notify(db, member, HOLDERS[Permission.ATTEND] | ({Role.SPONSOR} if row.label is Label.OPEN else set()))
