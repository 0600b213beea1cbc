"""How near a review's count is, and when it will be reached.

The open analysis calls this with allow-listed data and no key, so an open forecast rests on open counts alone.
"""

from datetime import date, timedelta
from math import inf, isfinite

import pandas as pd
from pydantic import Field

from app.analysis.accrual import accrual, finish_of_enrolment
from app.analysis.follow_up_limits import days_followed, longest_follow_up
from app.endpoints.base.fields import Endpoint, FirstEvent
from app.language.reviews import DueWhen, PlannedReview
from app.plans.plan import Plan
from app.record import Record
from app.stats.binary.counts import Counts
from app.stats.estimable import NotEstimable
from app.stats.forecast import Enrolling, Wait, wait_for_outcomes, wait_for_timed_events
from app.tables.outcomes import DAYS_IN
from app.tables.trial_data import TrialData

# A subject with no event who has not been seen for this long is taken to be lost.
_LOST_AFTER_DAYS = 365
_NO_DATES = NotEstimable("the plan names no date of enrolment")


class Reaching(Record):
    """The median date for reaching a count, and a 95% prediction interval. `latest` is None if it may never be."""

    expected: date
    earliest: date
    latest: date | None
    follow_up_days: float | None = Field(default=None, exclude_if=lambda days: days is None)
    """The limit on each subject's follow-up that the forecast supposes, if there is one."""


class Progress(Record):
    review: str
    counted: str
    """What is counted, to follow a number."""
    wanted: int
    reached: int
    not_judged: int = 0
    """Events of subjects whom the key lacks, where one arm is counted."""
    forecast: Reaching | NotEstimable | None = None
    """None once the count is reached."""


def due_count(plan: Plan, review: PlannedReview) -> DueWhen | None:
    """Return the events that make a review due. Without `when`, they are those of the first endpoint that has any."""
    if review.when or review.events is None:
        return review.when
    name = plan.timing_endpoint("events")
    return DueWhen(endpoint=name, events=review.events) if name else None


def what_is_counted(plan: Plan, due: DueWhen) -> str:
    """Say which events make a review due, in words that follow a number. It rests on the plan alone."""
    among = f" among {plan.population(due.population).label}" if due.population else ""
    return f"events of “{plan.endpoints[due.endpoint].label}”{among}{f' on {due.arm}' if due.arm else ''}"


def population_counted(plan: Plan, progress: Progress) -> str | None:
    """Name the population whose subjects or events are counted, if it is not everyone enrolled."""
    due = due_count(plan, next(review for review in plan.reviews if review.name == progress.review))
    endpoint = plan.endpoints.get(due.endpoint if due else plan.timing_endpoint("subjects") or "")
    return (due.population if due else None) or (endpoint.population if endpoint else None)


def open_progress(plan: Plan, data: TrialData, number: int) -> Progress | None:
    """Return the progress toward a numbered review, if all that it counts is open. `plan` has its adaptations."""
    review = plan.reviews[number - 1]
    if (due := due_count(plan, review)) is None:
        return _of_subjects(plan, data, review) if review.subjects and plan.compares_arms else None
    # A subgroup, or those outside it, may be only a few clusters, and so be in one arm.
    may_be_by_arm = due.arm is not None or (plan.clusters is not None and due.population is not None)
    is_open = not may_be_by_arm and "pooled-outcomes" in plan.open and due.endpoint in data.outcomes
    return of_events(plan, data, review, None) if is_open else None


def of_events(plan: Plan, data: TrialData, review: PlannedReview, assigned: pd.Series | None) -> Progress | None:
    """Return the progress of a review that is due by events. `assigned` has the arms of some subjects, or all."""
    if (due := due_count(plan, review)) is None:
        return None
    endpoint = plan.endpoints[due.endpoint]
    population = due.population or endpoint.population
    rows = data.outcomes[due.endpoint][data.in_population(population)]
    if "is_at_risk" in rows:
        # An event before the time at risk brings no review nearer, and its subject can have no other.
        rows = rows[rows["is_at_risk"] | (rows["value"] != 1)]
    arms = (pd.Series(dtype="str") if assigned is None else assigned).reindex(rows.index)
    own, unknown = (rows[arms == due.arm], rows[arms.isna()]) if due.arm else (rows, rows[:0])
    reached = _events(own)
    return Progress(
        review=review.name,
        counted=what_is_counted(plan, due),
        wanted=due.events,
        reached=reached,
        not_judged=_events(unknown),
        forecast=_forecast(plan, data, endpoint, own, due.events - reached) if reached < due.events else None,
    )


def _events(rows: pd.DataFrame) -> int:
    return int(rows["value"][~rows["pending"]].sum())


def _of_subjects(plan: Plan, data: TrialData, review: PlannedReview) -> Progress | None:
    """Count by dates of enrolment alone: a subject has an outcome once the timing endpoint's window is over."""
    endpoint = plan.endpoints.get(plan.timing_endpoint("subjects") or "")
    window, population = (endpoint.days_until_counted, endpoint.population) if endpoint else (0, None)
    enrolled = data.subjects["enrolled"][data.in_population(population)]
    counted = f"subjects with {window:,} days of follow-up" if window else "subjects enrolled"
    counted += f" among {plan.population(population).label}" if population else ""
    found = Progress(review=review.name, counted=counted, wanted=review.size, reached=len(enrolled))
    if data.cutoff is None or data.subjects["enrolled"].isna().all():
        return found.model_copy(update={"forecast": _NO_DATES if len(enrolled) < review.size else None})
    complete = (enrolled.dropna().sort_values() + pd.Timedelta(days=window)).dt.date.tolist()
    reached = sum(each <= data.cutoff for each in complete)
    forecast: Reaching | NotEstimable | None = None
    if reached < review.size <= len(complete):
        forecast = Reaching(**dict.fromkeys(("expected", "earliest", "latest"), complete[review.size - 1]))
    elif reached < review.size:
        pace = _enrolling(plan, data, share=len(enrolled) / data.enrolled)
        finish = finish_of_enrolment(data.cutoff, pace.days, pace.recent, review.size - len(complete))
        forecast = (
            finish
            if isinstance(finish, NotEstimable)
            else Reaching(**{name: day + timedelta(window) for name, day in finish})
        )
    return found.model_copy(update={"reached": reached, "forecast": forecast})


def _forecast(
    plan: Plan, data: TrialData, endpoint: Endpoint, rows: pd.DataFrame, needed: int
) -> Reaching | NotEstimable:
    cutoff, enrolled = data.cutoff, data.subjects["enrolled"].loc[rows.index]
    if cutoff is None or enrolled.isna().all():
        return _NO_DATES
    since, enrolling = (
        (pd.Timestamp(cutoff) - enrolled).dt.days,
        _enrolling(plan, data, share=len(rows) / data.enrolled),
    )
    longest = inf
    if (first := endpoint.first_event) and endpoint.gives("censored-times"):
        longest = longest_follow_up(plan, endpoint, rows, since)
        wait = _wait_at_risk(first, rows, needed, since=since, longest=longest, enrolling=enrolling)
    elif endpoint.gives("shares"):
        known, window = int((rows["value"].notna() & ~rows["pending"]).sum()), endpoint.window or 0
        due_in = (window - since[rows["pending"]]).to_numpy(dtype=float)
        wait = wait_for_outcomes(
            needed, counts=Counts(_events(rows), known), due_in=due_in, window=window, enrolling=enrolling
        )
    else:
        return NotEstimable(f"events are not forecast for a {endpoint.type} endpoint")
    limit = longest if isfinite(longest) else None
    if isinstance(wait, NotEstimable):
        return NotEstimable(f"{wait.reason}, with {follow_up_in_words(limit)}") if limit and _events(rows) else wait
    dates = {name: None if days is None else cutoff + timedelta(round(days)) for name, days in vars(wait).items()}
    return Reaching.model_validate(dates | {"follow_up_days": limit})


def follow_up_in_words(days: float) -> str:
    return f"each subject's follow-up ending at {round(days, 2):,g} {'day' if days == 1 else 'days'}"


def _wait_at_risk(
    first: FirstEvent,
    rows: pd.DataFrame,
    needed: int,
    *,
    since: pd.Series,
    longest: float,
    enrolling: Enrolling,
) -> Wait | NotEstimable:
    """Forecast from the time at risk so far, where nobody is followed for more than `longest` days."""
    most = max(longest - first.days_before_risk, 0)
    days = (rows["time"] * DAYS_IN[first.unit]).clip(upper=most)
    is_unfinished = (rows["value"] != 1) & ~days_followed(first, rows).ge(longest)
    is_lost = is_unfinished & (since - days > _LOST_AFTER_DAYS)
    return wait_for_timed_events(
        needed,
        events=_events(rows),
        lost=int(is_lost.sum()),
        exposure=float(days.sum()),
        at_risk=days[is_unfinished & ~is_lost].fillna(0).to_numpy(dtype=float),
        enrolling=enrolling,
        longest=most,
    )


def _enrolling(plan: Plan, data: TrialData, *, share: float) -> Enrolling:
    """Return the recent pace and the room left, for this share of the subjects."""
    pace = accrual(plan, data).pace
    assert pace is not None
    room = round(share * (plan.enrolment.target - data.enrolled))
    return Enrolling(recent=round(share * pace.subjects), days=pace.days, room=room)
