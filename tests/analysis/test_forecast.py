"""Reviews that fall due by another count, and the forecast of when."""

from datetime import date, timedelta

import pytest

from app.analysis.watching import watch
from app.language.problems import InvalidPlan
from app.ledger.amendments import admit_amendment
from app.plans.terms import adoption_of
from app.reports.progress import progress_in_words
from app.rules.base.which_review import Occasion
from tests.support.reviews import BINARY, Reviewed, bounds_rule, plan_with, read, subjects_of

CUTOFF = date(2024, 7, 1)
TIMED = {"label": "Death", "type": "time-to-event", "time": "days", "status": "y", "better": "lower"}
DATED = {"id": "id", "enrolled": "day"}
ON_CONTROL = {"endpoint": "primary", "arm": "Control", "events": 30}


def snapshot(arms="TC", every=4):
    days = [CUTOFF - timedelta(days=200 - place) for place in range(200)]
    table = {"arm": list(arms) * 100, "day": days, "y": [int(place % every == 1) for place in range(200)]}
    return subjects_of(
        table
        | {
            "days": [(CUTOFF - day).days // (1 + had) + 0.5 for day, had in zip(days, table["y"], strict=True)],
            "old": "Y",
        }
    )


def plan_of(when=None, **sections):
    reviews = [
        {"name": "First", "events": 40},
        {"name": "Second", "events": 100, "when": when},
        {"name": "Final", "events": 200},
    ]
    return plan_with(
        endpoint=TIMED, subjects=DATED, reviews=reviews, enrolment={"target": 500}, rules=bounds_rule(), **sections
    )


def test_a_forecast_of_events_is_open_only_where_their_count_is():
    closed, opened = (Reviewed(plan_of(open=each), snapshot(), cutoff=CUTOFF) for each in ([], ["pooled-outcomes"]))
    assert closed.open.progress is None
    assert closed.closed.progress == [opened.open.progress]
    assert opened.open.progress.reached == 50
    assert CUTOFF < opened.open.progress.forecast.earliest < opened.open.progress.forecast.latest


def test_one_arms_count_is_closed_and_nothing_open_depends_on_it():
    plan = plan_of(ON_CONTROL)
    one, swapped, fewer = (
        Reviewed(plan, data, cutoff=CUTOFF) for data in (snapshot(), snapshot("CT"), snapshot(every=10))
    )
    assert [each.closed.progress[0].reached for each in (one, swapped, fewer)] == [50, 0, 20]
    assert one.open_html == swapped.open_html == fewer.open_html


def test_between_reviews_the_closed_side_learns_that_the_count_is_reached():
    plan = plan_of(ON_CONTROL)
    intake = read(plan, snapshot(), cutoff=CUTOFF)
    assert watch(plan, intake.data, intake.key, 2).review_is_due
    unkeyed = watch(plan, intake.data, None, 2)
    assert (unkeyed.review_is_due, unkeyed.progress.not_judged) == (False, 50)


def test_a_review_by_subjects_is_forecast_from_dates_of_enrolment_alone():
    plan = plan_with(sizes=(100, 190, 400), endpoint=BINARY | {"window_days": 30}, subjects=DATED)
    progress = Reviewed(plan, snapshot(), cutoff=CUTOFF).open.progress
    assert (progress.reached, progress.forecast.expected) == (171, CUTOFF + timedelta(days=19))


@pytest.mark.parametrize("opened", ["pooled-outcomes", "pooled-safety"])
def test_one_arms_count_is_refused_beside_an_open_pooled_one(opened):
    with pytest.raises(InvalidPlan, match="it would know the split"):
        plan_of(ON_CONTROL, open=[opened])


def test_nor_can_an_amendment_bring_the_two_together():
    def refusals(before, after):
        held = [Occasion.planned(before, number).released(None) for number in (1, 2)]
        return admit_amendment([adoption_of(before), *held], adoption_of(after).terms)

    by_arm, opened = plan_of(ON_CONTROL), plan_of(open=["pooled-outcomes"])
    assert all("give away the split" in refusals(*pair)[0] for pair in ((by_arm, opened), (opened, by_arm)))
    assert refusals(plan_of(), opened) == []


def test_a_case_before_the_time_at_risk_does_not_count_toward_a_review():
    cases = {"label": "Fever", "type": "case-split", "time": "days", "status": "y", "at_risk_after_days": 14}
    plan = plan_with(endpoint=cases, unit="events", sizes=(4, 20), rules=bounds_rule(), open=["pooled-outcomes"])
    outcomes = [(1, 3), (1, 14), (1, 15), (1, 40), (0, 5), (0, 60)]
    table = subjects_of({"arm": arm, "y": y, "days": days} for arm in "TC" for y, days in outcomes)
    assert "is due at 20 events of “Fever”, and there are 4." in Reviewed(plan, table).open_text


@pytest.mark.parametrize(
    ("timing", "reached", "counted"),
    [
        (BINARY | {"window_days": 30}, 171, "subjects with 30 days of follow-up"),
        (BINARY | {"window_days": 30, "population": "ill"}, 43, "subjects with 30 days of follow-up among Ill"),
        (
            BINARY | {"type": "counts", "time": "days", "window_days": 30, "count_pending": True},
            200,
            "subjects enrolled",
        ),
    ],
)
def test_subjects_are_counted_as_the_first_rules_endpoint_counts_them(timing, reached, counted):
    plan = plan_with(
        sizes=(20, 300, 400),
        subjects=DATED,
        populations={"ill": {"label": "Ill", "where": {"column": "y", "is": 1}}},
        endpoints={"other": TIMED | {"label": "Other"}, "primary": timing},
        rules=bounds_rule(**({"maximum": 50} if timing["type"] == "counts" else {})),
    )
    progress = Reviewed(plan, snapshot(), cutoff=CUTOFF).open.progress
    assert (progress.reached, progress.counted) == (reached, counted)


AT_100_DAYS = TIMED | {"type": "fixed-time-survival", "horizon": 100, "better": "higher"}
IN_100_DAYS = {"derived": {"in_time": {"type": "within", "event": "died", "since": "day", "days": 100}}}


def progress_of_a_full_trial(endpoint, *, followed, wanted=60, late_deaths=0, **sections):
    """All 200 subjects have enrolled. Of the 180 who did so 300 days ago, 20 died. The rest enrolled 50 days ago."""
    times = [(300, 1, 50)] * 20 + [(300, 1, 200)] * late_deaths + [(300, 0, followed)] * (160 - late_deaths)
    table = [
        {"arm": "TC"[n % 2], "day": CUTOFF - timedelta(ago), "y": y, "days": days}
        | {"died": CUTOFF - timedelta(ago - days) if y else None}
        for n, (ago, y, days) in enumerate(times + [(50, 0, 50)] * 20)
    ]
    plan = plan_with(
        endpoint=endpoint,
        subjects=DATED,
        unit="events",
        sizes=(10, wanted, 200),
        open=["pooled-outcomes"],
        **sections,
    )
    return Reviewed(plan, subjects_of(table), cutoff=CUTOFF).open.progress


@pytest.mark.parametrize(
    ("endpoint", "followed", "sections"),
    [
        (AT_100_DAYS, 100, {}),
        (AT_100_DAYS, 107, {}),
        (TIMED | {"status": "in_time"}, 300, IN_100_DAYS),
        (
            {"label": "Fever", "type": "case-split", "time": "days", "status": "in_time", "at_risk_after_days": 14},
            100,
            IN_100_DAYS,
        ),
    ],
)
def test_twenty_subjects_who_are_still_followed_cannot_give_forty_events(endpoint, followed, sections):
    forecast = progress_of_a_full_trial(endpoint, followed=followed, **sections).forecast
    assert forecast.reason.endswith("may never be reached, with each subject's follow-up ending at 100 days")


def test_a_date_within_the_limit_says_what_it_supposes():
    progress = progress_of_a_full_trial(AT_100_DAYS, followed=100, wanted=21)
    # The hazard is gamma, from 20 events in 18,000 days. None of 20 has an event in t days with the chance
    # (1 + 20 t / 18000)^-20, which is a half at t = 31.7, and still 0.34 when their 50 days are over.
    assert (progress.forecast.expected, progress.forecast.latest) == (CUTOFF + timedelta(32), None)
    assert "rates, with each subject's follow-up ending at 100 days, it will" in progress_in_words(progress)


def test_events_after_a_horizon_count_and_are_forecast_where_follow_up_goes_on():
    past, plain = (progress_of_a_full_trial(each, followed=300, late_deaths=10) for each in (AT_100_DAYS, TIMED))
    assert (past.reached, past.forecast) == (30, plain.forecast)
    assert past.forecast.expected > CUTOFF
