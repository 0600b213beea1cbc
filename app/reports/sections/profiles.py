"""At most a page for each of the subjects of most concern."""

from collections.abc import Iterator

from app.analysis.cases import Listing, Profile, Result
from app.document.blocks import Block, Bullets, Column, Details, Figure, Paragraph, Table, row, words
from app.document.figures.colours import INK, arm_colours
from app.document.numbers import counted, day, plain
from app.plans.plan import Plan
from app.reports.figures.timeline import timeline_figure
from app.reports.sections.listings import event_cells, event_columns

_CHARACTERISTICS = 10


def profiles(plan: Plan, listing: Listing[Profile]) -> Iterator[Details]:
    if listing.rows:
        has_liver = bool(plan.conduct.laboratory and plan.conduct.laboratory.liver)
        why = "a death, a serious event or possible Hy's law" if has_liver else "a death or a serious event"
        liver = "liver cases, " if has_liver else ""
        order = f"those with something new, then {liver}deaths and those with most serious events"
        intro = (
            f"Of {counted(listing.total, 'subject')} with {why}, this gives the profile of {len(listing.rows):,}. "
            f"Listed first: {order}. Day 1 is that of {_origin(plan)}."
        )
        pages = [
            Details(summary=_headline(each), blocks=list(_page(plan, each)), own_page=True) for each in listing.rows
        ]
        yield Details(summary=f"Profiles of {counted(len(pages), 'subject')}", blocks=[Paragraph(text=intro), *pages])


def _origin(plan: Plan) -> str:
    return "the first dose" if plan.subjects.first_dose else "enrolment"


def _headline(profile: Profile) -> str:
    concerns = {
        "died": profile.death,
        "possible Hy's law": profile.is_liver_case,
        "a serious or fatal event": any(event.serious or event.fatal for event in profile.events.rows)
        and not profile.death,
    }
    return f"Subject {profile.subject}: {', '.join(name for name, applies in concerns.items() if applies) or 'profile'}"


def _page(plan: Plan, profile: Profile) -> Iterator[Block]:
    yield Bullets(items=list(_story(plan, profile)))
    events = sorted(profile.events.rows, key=lambda event: (event.day is None, event.day))
    if profile.days_on_treatment or any(event.day is not None for event in events):
        colour, died = arm_colours(plan.arms).get(profile.arm, INK), profile.death.day if profile.death else None
        yield Figure(
            title=f"The course of subject {profile.subject}",
            description="Treatment and adverse events by study day. The table follows.",
            svg=timeline_figure(events, treated=profile.days_on_treatment, died=died, colour=colour),
        )
    if events:
        rows = [event_cells(plan, event) for event in events]
        yield Table(
            title=f"Adverse events of subject {profile.subject} ({len(events)} of {profile.events.total:,})",
            columns=event_columns(plan),
            rows=[
                row(term + (" (new)" if e.is_new else ""), *rest) for e, (term, *rest) in zip(events, rows, strict=True)
            ],
            notes=(["New, grave and recent events are kept first."] if profile.events.total > len(events) else []),
        )
    if results := profile.results.rows:
        yield Table(
            title=f"Laboratory tests of subject {profile.subject} ({len(results)} of {profile.results.total:,})",
            columns=[words("Test"), *(Column(name=n) for n in ("Normal", "Baseline", "Lowest since", "Highest since"))],
            rows=[
                row(each.test, _normal(each), *map(_value, (each.baseline, each.lowest, each.highest)))
                for each in results
            ],
        )


def _story(plan: Plan, profile: Profile) -> Iterator[str]:
    days = profile.days_on_treatment
    start = [f"Given {profile.arm}"] if plan.arms else []
    start += [f"randomised to {profile.assigned}"] if profile.assigned != profile.arm else []
    start += [f"at {'site ' if 'site' not in profile.site.casefold() else ''}{profile.site}"] if profile.site else []
    start += [f"day 1 was {day(profile.first_dose)}"] if profile.first_dose else []
    start += [f"{_value(days)} day{'s' if days != 1 else ''} on treatment"] if days is not None else []
    if text := "; ".join(start):
        yield f"{text[0].upper()}{text[1:]}."
    if known := list(profile.characteristics.items())[:_CHARACTERISTICS]:
        yield (
            "; ".join(f"{label}: {value if isinstance(value, str) else _value(value)}" for label, value in known) + "."
        )
    if profile.stopped_for and plan.conduct.discontinuation:
        yield f"{plan.conduct.discontinuation.label}: {profile.stopped_for}."
    if death := profile.death:
        when = f" on {day(death.died_on)}" if death.died_on else ""
        yield f"Died{when}{' (new)' if death.is_new else ''}{f': {death.cause}' if death.cause else ''}."


def _normal(result: Result) -> str:
    return (
        f"{_value(result.lower)} to {_value(result.upper)}"
        if result.lower is not None
        else f"Up to {_value(result.upper)}"
    )


def _value(value: float | None) -> str:
    return "" if value is None else plain(value)
