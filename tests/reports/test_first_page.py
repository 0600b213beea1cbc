"""The first page does not mislead: on deaths, on what a share is of, or on the course of the results."""

from typing import get_args

import pytest

from app.document.blocks import every_block
from app.document.places import SectionTitle
from tests.analysis.supporting.trial import Supported
from tests.support.reviews import BINARY, Reviewed, bounds_rule, counts, csv, plan_with, subjects_of

SURVIVAL = {"label": "Overall survival", "type": "time-to-event", "time": "days", "status": "y", "better": "lower"}
RELIEF = BINARY | {"label": "Relief"}
SAFETY = [{"name": "Safety", "subjects": 60, "tests": "safety"}, {"name": "Final", "subjects": 300}]
DIED = {"died": {"column": "y", "is": 1}}
BY_ARM = "Deaths so far: 14/30 (46.7%) on Treatment, 2/30 (6.7%) on Control"
DEAD = [(arm, n < dead) for arm, dead in (("T", 14), ("C", 2)) for n in range(30)]
SUBJECTS = subjects_of(
    {"arm": arm, "y": int(d), "alive": int(not d), "days": 50 if d else 100, "end": "Death" if d else ""}
    for arm, d in DEAD
)


def deaths(review):
    blocks = review.closed_document.sections[0].blocks
    return next(each for each in blocks if each.type == "verdict" and each.headline.startswith("Deaths"))


def tables(review):
    blocks = every_block(block for section in review.closed_document.sections for block in section.blocks)
    return {each.title.split(" (")[0]: each for each in blocks if each.type == "table"}


def cells(table):
    return [each.cells for each in table.rows]


@pytest.mark.parametrize(
    "sections",
    [
        {"endpoint": SURVIVAL, "conduct": DIED},
        {"endpoints": {}, "conduct": DIED},
        {"endpoint": SURVIVAL},
        {"endpoint": BINARY | {"label": "Alive at day 28", "column": "alive", "better": "higher"}},
        {"endpoint": RELIEF, "conduct": {"discontinuation": {"reason": "end"}}},
        {"endpoint": RELIEF | {"type": "ordinal", "grades": [{"code": 0}, {"code": 1, "label": "Dead"}]}},
        {"endpoint": {"label": "All", "type": "win-ratio", "levels": [SURVIVAL, RELIEF]}},
    ],
)
def test_a_review_of_safety_alone_shows_deaths_by_arm_from_whatever_records_them(sections):
    found = deaths(Reviewed(plan_with(reviews=SAFETY, **sections), SUBJECTS))
    assert (found.headline, found.tone) == (BY_ARM, "notice")
    assert ("known only from" in found.sentences[0]) == (sections.get("conduct") != DIED)


@pytest.mark.parametrize("label", ["Progression-free survival", "Death or stroke", "Graft survival", "Relapse"])
def test_an_endpoint_that_is_not_death_alone_is_not_taken_for_it(label):
    review = Reviewed(plan_with(reviews=SAFETY, endpoint=SURVIVAL | {"label": label}), SUBJECTS)
    assert (deaths(review).headline, review.results.welfare.deaths) == ("Deaths are not known", None)


def test_a_fatal_event_adds_to_the_deaths_of_an_endpoint_and_a_missing_outcome_is_no_death():
    table = csv("subjects.csv", "id,arm,y\n1,T,1\n2,T,\n3,C,0\n4,C,0\n")
    endpoint, events = BINARY | {"missing_as": "event"}, {"term": "term", "fatal": {"column": "fatal", "is": "Y"}}
    alone = deaths(Reviewed(plan_with(endpoint=endpoint), table))
    assert alone.headline == "Deaths so far: 1/1 (100.0%) on Treatment, 0/2 (0.0%) on Control"
    assert "Not counted: 1 subject" in alone.sentences[0]
    fatal = csv("events.csv", "id,term,fatal\n1,Sepsis,Y\n3,Fall,Y\n")
    both = deaths(Reviewed(plan_with(endpoint=endpoint, adverse_events=events), table, fatal))
    assert both.headline == "Deaths so far: 1/2 (50.0%) on Treatment, 1/2 (50.0%) on Control"


@pytest.mark.parametrize("control_is_a", [True, False])
def test_under_a_mask_an_excess_of_deaths_stands_out_on_either_arm_and_is_pooled_afterwards(control_is_a):
    plan = plan_with(reviews=[SAFETY[0] | {"masked": True}, SAFETY[1]], endpoint=SURVIVAL)
    masked = Reviewed(plan, SUBJECTS, control_is_a=control_is_a)
    assert deaths(masked).sentences[0].startswith(f"More have died on Arm {'B' if control_is_a else 'A'} than")
    later = Reviewed(plan, SUBJECTS, number=2, after=masked, control_is_a=control_is_a)
    assert cells(tables(later)["Enrolment and safety at each review"])[1::2] == [
        ["Died", "", "", "16/60 (26.7%)"],
        ["Died", "2/30 (6.7%)", "14/30 (46.7%)", "16/60 (26.7%)"],
    ]


def test_only_the_plans_own_words_pool_the_deaths():
    plan = plan_with(reviews=SAFETY, endpoint=SURVIVAL, conduct={"withhold_deaths": True})
    found = deaths(Reviewed(plan, SUBJECTS))
    assert (found.headline, found.tone) == ("Deaths so far: 16/60 (26.7%)", "plain")
    assert deaths(Reviewed(plan, SUBJECTS, number=2)).headline == BY_ARM


@pytest.mark.parametrize(
    ("label", "line"),
    [
        ("Overall survival", ["still free of the event", "93.3% of 30", "53.3% of 30", "−40.0"]),
        ("Relapse", ["had the event", "6.7% of 30", "46.7% of 30", "40.0"]),
    ],
)
def test_a_share_over_time_says_what_it_is_of(label, line):
    review = Reviewed(plan_with(endpoint=SURVIVAL | {"label": label}), SUBJECTS)
    name, *seen, difference = cells(tables(review)["Benefit, as absolute differences from Control"])[1]
    assert [name, *seen, difference.split()[0]] == [f"{label}, by 100 days: {line[0]} (Kaplan-Meier)", *line[1:]]
    assert [each.title for each in review.closed_document.sections] == list(get_args(SectionTitle))


def test_a_rank_test_on_a_tied_score_gives_the_effect_that_it_sees():
    scores = {"T": [0] * 20 + [1] * 75 + [2] * 5, "C": [0] * 5 + [1] * 75 + [2] * 20}
    analysis = {"type": "comparison", "endpoint": "primary", "method": "ranks"}
    plan = plan_with(endpoint=RELIEF | {"type": "continuous"}, analyses=[analysis])
    review = Supported(plan, subjects_of({"arm": arm, "y": y} for arm in scores for y in scores[arm]), number=2)
    # wilcox.test(control, treatment)$statistic is 6312.5, of 10,000 pairs.
    assert "Median shift 0 (0 to 0); Treatment does better in 63.1% of pairs" in review.text
    assert "1.00 (n = 100) 1.00 (n = 100)" in review.text


def test_the_course_of_an_endpoint_is_recalled_only_where_efficacy_is_shown():
    reviews = [{"name": "One", "subjects": 100}, SAFETY[0] | {"subjects": 150}, SAFETY[1]]
    plan = plan_with(reviews=reviews, endpoint=RELIEF, rules=bounds_rule())
    first = Reviewed(plan, counts((10, 50), (15, 50)))
    second = Reviewed(plan, counts((15, 75), (20, 75)), number=2, after=first)
    assert "Relief at each review" not in tables(second)
    last = Reviewed(plan, counts((30, 150), (45, 150)), number=3, after=second)
    assert [line[:3] for line in cells(tables(last)["Relief at each review"])] == [
        ["One", "15/50 (30.0%)", "10/50 (20.0%)"],
        ["Final", "45/150 (30.0%)", "30/150 (20.0%)"],
    ]


def test_a_median_names_its_rule():
    review = Reviewed(plan_with(endpoint=SURVIVAL), csv("s.csv", "id,arm,days,y\n1,T,2,1\n2,T,4,0\n3,C,4,0\n"))
    assert "The median is the first time at which the curve is at or below one half" in review.text


def test_a_listing_of_deaths_with_no_dates_does_not_claim_to_begin_with_the_latest():
    review = Reviewed(plan_with(reviews=SAFETY, conduct=DIED | {"longest_listing": 10}), SUBJECTS)
    assert tables(review)["Deaths, one by one"].notes == ["The other 6 are left out."]
