"""Conduct, deaths, severity, rates and laboratory results, on tables small enough to count by eye."""

import json
from datetime import date, timedelta

import pytest
from pytest import approx

from app.language.problems import InvalidPlan
from app.stats.estimable import NotEstimable
from tests.support.reviews import Reviewed, csv, plan_with, read

CUTOFF = date(2024, 3, 31)
SUBJECTS = """
    id,arm,y,start,seen,last_dose,death,reason,deviation,major
    1,T,0,2024-01-01,2024-03-31,2024-01-10,NA,Completed,Missed visit,N
    2,T,1,2024-01-01,2024-01-30,2024-01-30,2024-01-30,Death,NA,N
    3,T,0,2024-01-02,2024-03-31,,,,Given Control in error,Y
    4,C,0,2024-01-01,2024-01-20,2024-01-05,,lost to follow-up,missed  visit,Y
    5,C,0,2024-01-01,2024-03-31,2024-01-20,,Adverse event,,N
    6,C,0,2024-01-01,2024-03-31,2024-05-01,2024-04-15,,,N
"""
EVENTS = """
    id,term,start,grade,serious,fatal
    1,Rash,2024-01-05,1,N,N
    1,Rash,2024-01-09,,N,N
    2,Stroke,2024-01-29,5,Y,Y
    5,Rash,2024-01-15,,N,N
    4,Sudden death,2023-12,5,N,Y
"""
LABS = """
    id,test,value,low,high,day
    1,ALT,20,5,40,2023-12-20
    1,ALT,50,5,40,2024-01-01
    1,ALT,>500,5,40,2024-01-15
    1,BILI,2.3,0.2,1.1,2024-01-15
    2,ALT,20,5,40,2024-01-01
    2,ALT,120,5,40,2024-01-15
    2,BILI,2.2,0.2,1.1,2024-01-15
    4,ALT,20,5,40,2024-01-01
    4,ALT,2,5,40,2024-01-08
    4,ALT,41,5,40,2024-01-15
    5,ALT,900,5,40,2024-04-15
"""
CONDUCT = {
    "death_date": "death",
    "exposure": {"last_dose": "last_dose"},
    "discontinuation": {"reason": "reason", "completed": {"column": "reason", "is": "Completed"}},
    "deviations": {"category": "deviation", "major": {"column": "major", "is": "Y"}, "open_categories": "Missed visit"},
    "laboratory": {"table": "labs", "test": "test", "value": "value", "lower": "low", "upper": "high", "date": "day"}
    | {"liver": {"alt": "ALT", "bilirubin": "BILI"}},
}
LABORATORY = {"laboratory": CONDUCT["laboratory"]}
SAFETY_ONLY = [{"name": "Safety", "subjects": 4, "tests": "safety"}, {"name": "Final", "subjects": 12}]


def plan(conduct=CONDUCT, **sections):
    flags = {name: {"column": name, "is": "Y"} for name in ("serious", "fatal")}
    return plan_with(
        sizes=(6, 9, 12),
        subjects={"id": "id", "enrolled": "start", "last_seen": "seen"},
        adverse_events={"term": "term", "start": "start", "severity": "grade", **flags},
        tables={"labs": {}},
        conduct=conduct,
        **sections,
    )


def reviewed(chosen=None, subjects=SUBJECTS, events=EVENTS, **options):
    files = csv("subjects.csv", subjects), csv("events.csv", events), csv("labs.csv", LABS)
    return Reviewed(chosen or plan(), *files, cutoff=CUTOFF, **options)


def by_arm(counts):
    return counts.arms["Treatment"], counts.arms["Control"]


@pytest.fixture(scope="module")
def review():
    return reviewed()


def test_disposition_takes_na_as_blank_and_a_later_death_as_none(review):
    found = review.results.welfare.disposition
    counts = [by_arm(each) for each in (found.completed, found.ongoing, found.stopped, found.died)]
    assert counts == [(1, 0), (1, 1), (1, 2), (1, 0)]
    deviations = review.results.welfare.deviations
    assert [(by_arm(each.subjects), by_arm(each.major)) for each in deviations.categories] == [
        ((1, 1), (0, 1)),
        ((1, 0), (1, 0)),
    ]


def test_a_fatal_event_is_a_death_even_if_neither_serious_nor_emergent(review):
    assert by_arm(review.results.welfare.deaths.subjects) == (1, 1)
    assert "The event is fatal, but the subject table has no death" in review.text


def test_exposure_stops_at_the_cut_off_and_gives_the_rates(review):
    days = review.results.welfare.exposure.rows[0].summary.arms
    assert (days["Treatment"].mean, days["Control"].maximum) == (approx((10 + 30 + 90) / 3), 91)
    # poisson.test(3, 130 / 365.25 / 100)
    rate = review.results.welfare.rates.kinds[0].rates.arms["Treatment"].rate
    assert (rate.value, *rate.interval) == approx((842.8846154, 173.8230715, 2463.2665298))


def test_a_rate_counts_only_the_events_within_its_time_at_risk():
    # Subject 1's last dose is on 10 January, and subject 3 is still on treatment.
    more = "1,Rash,2024-01-12,1,N,N\n    1,Rash,2024-01-13,1,N,N\n    3,Rash,2024-03-30,1,N,N"
    conduct = CONDUCT | {"exposure": {"last_dose": "last_dose", "days_after": 2}}
    rates = reviewed(plan(conduct), events=f"{EVENTS}    {more}").results.welfare.rates
    assert (rates.kinds[0].rates.arms["Treatment"].events, rates.late) == (5, 1)


def test_treatment_with_no_last_dose_ends_when_the_subject_stops():
    """The subjects have 10 days, 91 with no date of stopping, and 91 since the stop is after the cut-off."""
    table = """
        id,arm,y,start,seen,last_dose,reason,stopped
        1,T,0,2024-01-01,2024-03-31,,Adverse event,2024-01-10
        2,C,0,2024-01-01,2024-03-31,,Adverse event,
        3,C,0,2024-01-01,2024-04-30,,Adverse event,2024-04-10
    """
    conduct = LABORATORY | {"exposure": {"last_dose": "last_dose"}}
    conduct["discontinuation"] = {"reason": "reason", "date": "stopped"}
    events = "id,term,start,grade,serious,fatal\n1,Rash,2024-01-10,1,N,N\n1,Rash,2024-01-11,1,N,N"
    review = reviewed(plan(conduct), subjects=table, events=events)
    rates = review.results.welfare.rates
    assert by_arm(rates.years) == approx((10 / 365.25, 182 / 365.25))
    assert (rates.kinds[0].rates.total.events, rates.late) == (1, 1)
    assert "has discontinued or completed, but has no last dose" in review.text


@pytest.mark.parametrize("conduct", [{}, {"exposure": {"last_dose": "last_dose"}}])
def test_an_event_after_the_last_contact_brings_its_time_at_risk(conduct):
    """In R, poisson.test(1, 60 / 365.25 / 100) gives a rate of 608.75."""
    table = "id,arm,y,start,seen,last_dose\n1,T,0,2024-01-01,2024-01-10,\n2,C,0,2024-01-01,2024-01-10,"
    events = "id,term,start,grade,serious,fatal\n1,Rash,2024-02-29,1,N,N\n2,Rash,2024-04-01,1,N,N"
    rates = reviewed(plan(LABORATORY | conduct), subjects=table, events=events).results.welfare.rates
    assert by_arm(rates.years) == approx((60 / 365.25, 10 / 365.25))
    assert rates.kinds[0].rates.arms["Treatment"].rate.value == approx(608.75)


def test_a_subject_with_no_first_dose_is_not_still_on_treatment():
    subjects = {"id": "id", "enrolled": "start", "first_dose": "first"}
    table = "id,arm,y,start,first,last\n1,T,0,2024-03-01,2024-03-02,\n2,C,0,2024-01-01,,\n"
    chosen = plan_with(subjects=subjects, conduct={"exposure": {"last_dose": "last"}})
    days = Reviewed(chosen, csv("subjects.csv", table), cutoff=CUTOFF).results.welfare.exposure.rows[0].summary.total
    assert (days.n, days.missing, days.maximum) == (1, 1, 30)


def test_a_blank_grade_is_missing_only_for_a_subject_with_no_other(review):
    worst = {level.name: by_arm(level.subjects) for level in review.closed.adverse_events.severities[0].worst}
    assert {name: n for name, n in worst.items() if any(n)} == {"Grade 1": (1, 0), "Grade 5": (1, 0), "Missing": (0, 1)}


def test_shifts_run_from_the_last_result_before_the_first_dose(review):
    alt = review.results.welfare.laboratory.tests[0]
    assert {(each.before, each.after): by_arm(each.subjects) for each in alt.shifts} == {
        ("Normal", "High"): (1, 0),
        ("Normal", "Low and high"): (0, 1),
        ("High", "High"): (1, 0),
    }
    assert (by_arm(alt.rose.subjects), by_arm(alt.rose.of)) == ((1, 1), (1, 1))


def test_an_enzyme_must_exceed_its_limit_and_a_result_off_the_scale_counts(review):
    assert [(case.subject, case.peaks["alt"], case.both) for case in review.results.welfare.cases.liver.rows] == [
        ("1", 12.5, True)
    ]
    assert "1 subject may meet Hy's law" in review.text


def test_bilirubin_of_exactly_twice_its_limit_may_meet_hys_law():
    files = csv("subjects.csv", SUBJECTS), csv("events.csv", EVENTS), csv("labs.csv", LABS.replace(",120,", ",200,"))
    assert Reviewed(plan(), *files, cutoff=CUTOFF).results.welfare.laboratory.liver.both.subjects.total == 2


def test_a_late_report_or_an_upgrade_is_new_whatever_its_date(review):
    later = EVENTS.replace("5,Rash,2024-01-15,,N", "5,Rash,2024-01-15,,Y") + "    3,Cough,2024-01-03,1,N,N\n"
    second = reviewed(events=later, number=2, after=review)
    news = second.results.welfare.news
    assert (news.events, news.serious, news.deaths) == (2, 1, 0)
    assert [(each.subject, each.is_new) for each in second.results.welfare.cases.serious.rows] == [
        ("5", True),
        ("2", False),
    ]
    assert "2 adverse events, 1 of them serious; 0 deaths" in second.text
    assert "(new)" not in review.text


def test_listings_and_profiles_are_bounded_and_say_so():
    bounded = reviewed(plan(CONDUCT | {"longest_listing": 1, "profiles": 1}))
    cases, text = bounded.results.welfare.cases, bounded.text
    assert [(len(each.rows), each.total) for each in (cases.deaths, cases.profiles)] == [(1, 2), (1, 3)]
    for words in ("Deaths: a listing of 1 of 2", "The other 1 are left out", "Of 3 subjects with a death"):
        assert words in text
    assert text.count("The course of subject") == 1


def test_the_open_report_takes_no_notice_of_what_is_closed(review):
    other = SUBJECTS.replace("Adverse event", "").replace("2024-01-30,2024-01-30,Death", "2024-01-02,,Completed")
    other = other.replace("Given Control in error,Y", ",N")
    assert reviewed(subjects=other).open == review.open
    assert "lost to follow-up 1 (16.7%)" in review.open_text
    assert not any(word in review.open_text for word in ("Adverse event", "in error", "Completed", "Died", "ALT"))


def test_opening_outcomes_and_safety_adds_totals_but_no_further_reason_or_subject():
    opened = reviewed(plan(open=["pooled-outcomes", "pooled-safety"]))
    for words in ("Discontinued 3 (50.0%)", "Another reason 2 (33.3%)", "Died 1 (16.7%)", "Worst severity"):
        assert words in opened.open_text
    assert not any(word in opened.open_text for word in ("in error", "Subject 2", "one by one", "Days on treatment"))


def test_a_plan_that_withholds_deaths_leaves_no_way_to_them_by_arm():
    safety = reviewed(plan(CONDUCT | {"withhold_deaths": True}, reviews=SAFETY_ONLY))
    welfare = safety.results.welfare
    assert (welfare.deaths.subjects.arms, welfare.deaths.subjects.total, welfare.cases.deaths.rows) == ({}, 2, [])
    assert (welfare.disposition.died, welfare.disposition.completed) == (None, None)
    assert "Death" not in [reason.name for reason in welfare.disposition.reasons]
    assert "so the arms are pooled" in safety.text
    assert "Efficacy" not in safety.closed_document.model_dump_json()


def test_a_column_that_the_open_report_reads_for_conduct_cannot_be_the_arm():
    with pytest.raises(InvalidPlan, match="named like an arm"):
        plan({"discontinuation": {"reason": "TRT01A"}})


@pytest.mark.parametrize(
    ("conduct", "remedy"),
    [
        ({"deviations": {"category": "c", "table": "lab"}}, "Did you mean `labs`"),
        ({"exposure": {"days": "a", "last_dose": "b"}}, "not both"),
        ({"cause_of_death": "cause"}, "say who has died"),
        ({"laboratory": CONDUCT["laboratory"] | {"tests": {"ALT": "ALT"}}}, "`BILI` is not among"),
        ({"laboratory": CONDUCT["laboratory"] | {"date": None}}, "Give `date` or `baseline`"),
    ],
)
def test_a_mistaken_section_is_refused_with_its_remedy(conduct, remedy):
    with pytest.raises(InvalidPlan, match=remedy):
        plan(conduct)


def test_an_unknown_grade_is_a_finding_with_its_row():
    files = csv("subjects.csv", SUBJECTS), csv("events.csv", EVENTS.replace(",1,N", ",bad,N")), csv("labs.csv", LABS)
    assert any(
        str(each).startswith("events.csv, row 2, column grade: Unknown severity")
        for each in read(plan(), *files).findings
    )


def test_tables_with_no_rows_give_a_report():
    files = csv("subjects.csv", SUBJECTS), csv("events.csv", EVENTS[: EVENTS.index("1,")].rstrip() + "\n")
    empty = Reviewed(plan(), *files, csv("labs.csv", "id,test,value,low,high,day\n"), cutoff=CUTOFF)
    assert "No subject has a laboratory result after the baseline" in empty.text
    assert json.loads(empty.results.model_dump_json())["welfare"]["cases"]["serious"] == {"total": 0, "rows": []}


def test_the_projected_finish_allows_for_the_uncertain_pace():
    starts = [CUTOFF - timedelta(days=days) for days in [*range(0, 160, 4), *range(200, 240)]]
    rows = "".join(f"{n},{'CT'[n % 2]},0,{start}\n" for n, start in enumerate(starts))
    chosen = plan_with(sizes=(80, 140), subjects={"id": "id", "enrolled": "start"})
    finish = Reviewed(chosen, csv("s.csv", "id,arm,y,start\n" + rows), cutoff=CUTOFF).open.accrual.pace.finish
    # 182 * (60 / 40) * qf(c(.5, .025, .975), 120, 80) is 273.8, 184.0, 411.7
    assert [(each - CUTOFF).days for each in (finish.expected, finish.earliest, finish.latest)] == [274, 184, 412]
    stalled = Reviewed(chosen, csv("s.csv", "id,arm,y,start\n" + rows), cutoff=date(2025, 1, 1))
    assert (stalled.open.accrual.pace.subjects, isinstance(stalled.open.accrual.pace.finish, NotEstimable)) == (0, True)
    assert "no subject has enrolled in the last 182 days" in stalled.open_text
