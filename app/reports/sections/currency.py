"""How fresh the data is."""

from collections.abc import Iterator
from datetime import date

from app.analysis.follow_up import OVERDUE_DAYS, Currency
from app.analysis.lists.names import FOLLOWED
from app.analysis.open_analysis import OpenResults
from app.document.blocks import Column, Fact, Table, row, words
from app.document.columns import cells, shares, sized_columns
from app.document.counts import by_arm, in_words
from app.document.numbers import counted, day, fixed, whole
from app.document.places import section_number
from app.plans.plan import Plan
from app.stats.estimable import NotEstimable


def freshness(results: OpenResults, currency: Currency | None = None) -> Iterator[Fact]:
    latest, cutoff = results.latest, results.cutoff
    if currency and not isinstance(median := currency.days_since_contact.total.median, NotEstimable):
        overdue = f"{currency.overdue.total:,} of {currency.followed.total:,}"
        fact = Fact(
            name="Median time since contact",
            value=f"{median:,g} day{'s' if median != 1 else ''}",
            note=f"Over {OVERDUE_DAYS} days in {overdue}",
        )
        yield in_words(fact, f"in {overdue}", FOLLOWED.flagged("overdue"), of=FOLLOWED)
    elif cutoff and (newest := latest.contact or latest.enrolment):
        gap = (cutoff - newest).days
        note = f"{counted(gap, 'day')} before the cut-off" if gap else "On the day of the cut-off"
        yield Fact(name="Latest contact" if latest.contact else "Latest enrolment", value=day(newest), note=note)


def latest_dates(plan: Plan, results: OpenResults) -> Iterator[Table]:
    cutoff, latest = results.cutoff, results.latest
    dates: dict[str, date | None] = {"Latest enrolment": latest.enrolment, "Latest contact": latest.contact}
    rows = [row(name, day(each), whole((cutoff - each).days)) for name, each in dates.items() if each and cutoff]
    if rows:
        undated = {
            "enrolment": results.accrual.undated,
            "contact": latest.without_contact * bool(plan.subjects.last_seen),
        }
        notes = [f"No date of {what}: {counted(n, 'subject')}." for what, n in undated.items() if n]
        if results.accrual.cumulative and results.accrual.cumulative[-1][0] != latest.enrolment:
            notes.append(
                f"A partial date of enrolment counts here as its last day, and in section {section_number('Subjects')} "
                "as its first."
            )
        yield Table(
            title=f"Data currency (All enrolled subjects; N = {results.enrolled:,})",
            columns=[words("Record"), Column(name="Date"), Column(name="Days before the cut-off")],
            rows=rows,
            notes=notes,
        )


def contact(currency: Currency | None) -> Iterator[Table]:
    if currency and currency.followed.total:
        days = currency.days_since_contact
        notes = ["In follow-up means alive as far as the data says, with an outcome still to come."]
        if currency.without_contact:
            notes.append(f"Counted from enrolment, for want of a date: {counted(currency.without_contact, 'subject')}.")
        yield Table(
            title="Time since the last contact (Subjects still in follow-up)",
            columns=[words("At the cut-off"), *sized_columns(currency.followed, FOLLOWED)],
            rows=[
                row("Median, in days", *cells(days, lambda each: fixed(each.median, 1))),
                row("Longest, in days", *cells(days, lambda each: whole(each.maximum))),
                by_arm(
                    row(f"More than {OVERDUE_DAYS} days", *shares(currency.overdue, currency.followed)),
                    days.arms,
                    FOLLOWED.flagged("overdue"),
                ),
            ],
            notes=notes,
        )
