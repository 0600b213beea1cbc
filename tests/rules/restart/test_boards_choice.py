"""A restart, or a size, that the board of a diagnostic trial chooses for itself.

Bounds are from rpact 3.3.4. The first review spends `alphaSpent[1]` of the first design, which leaves the second:
    getDesignGroupSequential(typeOfDesign = "asP", alpha = 0.025, informationRates = c(200, 525, 900) / 900)
    getDesignGroupSequential(typeOfDesign = "asP", alpha = 0.025 - 0.008085406, informationRates = c(325 / 800, 1))
"""

import json

import pytest
from pytest import approx

from app.analysis.boards_size import UnworkableSize, boards_size
from app.language.problems import InvalidPlan
from app.ledger.cautions.gathering import cautions_on
from app.plans.loading import load_plan
from app.reports.departures import departure, guidelines_met
from tests.rules.co_primary.cases import STRONG, TOO_HIGH, WEAK
from tests.support.diagnostic import ZONE, plan_of, scored, section_with, table_of
from tests.support.reviews import Reviewed, csv

KEPT = scored({0.9: 71, 0.1: 9}, {0.9: 10, 0.6: 10, 0.1: 100})
NEW = scored({0.9: 112, 0.6: 4, 0.1: 14}, {0.9: 15, 0.6: 20, 0.1: 160})
POCOCK = {"efficacy": {"method": "lan-demets-pocock"}}


def held(subjects, section, others=None, **told):
    table = table_of(A=subjects, **others or {})
    files = (
        csv("subjects.csv", table[["id"]].drop_duplicates().to_csv(index=False)),
        csv("readings.csv", table.to_csv(index=False)),
    )
    return Reviewed(plan_of(section), *files, **told)


def bounds_of(review):
    test = review.closed.diagnostic.pairs[0].tests["sensitivity"]
    return [*(look.used.efficacy_z for look in test.looks), *(later.bound for later in test.ahead)]


def test_a_restart_against_the_guideline_has_new_subjects_and_only_the_unspent_alpha():
    section = section_with(threshold_change={}, promising_zone=ZONE, **POCOCK)
    first = held(KEPT, section)
    assert (first.closed.diagnostic.outcome, first.closed.diagnostic.tests_efficacy) == ("continue", True)
    assert "The thresholds, should the board restart" in first.text
    restart = boards_size(first.plan, first.results, 1000, restart=True)
    assert "the first 200 subjects are set aside, and 800 more" in restart.text
    assert departure(first.plan, first.results, restart).error_holds
    second = held(KEPT + NEW, section, number=2, after=first, adaptations=[restart])
    result, accuracy = second.closed.diagnostic, second.closed.diagnostic.pairs[0].accuracy
    assert (result.set_aside, result.size, accuracy.threshold) == (200, 800, 0.9)
    assert (accuracy.sensitivity.events, accuracy.sensitivity.n) == (112, 130)
    assert bounds_of(second) == approx([2.3674335, 2.3282413], abs=1e-4)
    assert cautions_on(second.state, "A") == []


def test_without_the_boards_choice_the_trial_goes_on_as_planned():
    section = section_with(threshold_change={})
    result = held(KEPT + NEW, section, number=2, after=held(KEPT, section)).closed.diagnostic
    assert (result.set_aside, result.size, result.pairs[0].accuracy.threshold) == (0, 900, 0.5)


def test_the_board_can_size_the_guidelines_restart_even_past_the_plans_maximum():
    section = section_with(threshold_change={}, promising_zone=ZONE)
    first = held(TOO_HIGH, section)
    with pytest.raises(UnworkableSize, match="Adopt the proposal instead"):
        boards_size(first.plan, first.results, 900, restart=True)
    restart = boards_size(first.plan, first.results, 1400, restart=True)
    later = scored({0.9: 109, 0.1: 21}, {0.9: 35, 0.1: 160})
    result = held(TOO_HIGH + later, section, number=2, after=first, adaptations=[restart]).closed.diagnostic
    assert (result.size, result.pairs[0].accuracy.threshold) == (1200, 0.4)
    assert (result.zone.zone, result.proposals) == ("promising", [])


@pytest.mark.parametrize(
    "section",
    [
        section_with(),
        section_with(threshold_change={}, auc_futility_below=0.99),
        section_with(threshold_change={}, endpoint={"keeps_threshold": True}),
    ],
)
def test_there_is_no_restart_where_the_review_has_no_new_thresholds(section):
    first = held(KEPT, section)
    with pytest.raises(UnworkableSize, match="only at the review that compares the thresholds"):
        boards_size(first.plan, first.results, 1000, restart=True)


def test_the_boards_size_sets_the_information_of_later_tests():
    section = section_with()
    first = held(KEPT, section)
    size = boards_size(first.plan, first.results, 1000)
    second = held(STRONG, section, number=2, after=first, adaptations=[size])
    # typeOfDesign = "asUser", at c(200, 525, 1000) / 1000, with the first look's alpha as it was spent.
    assert bounds_of(second) == approx([4.6127285, 2.8817019, 1.9710844], abs=1e-4)
    assert "The board chose the size of 1,000" in cautions_on(second.state, "A")[0]


@pytest.mark.parametrize(("primary", "second", "met"), [(WEAK, STRONG, 0), (STRONG, WEAK, 0), (STRONG, STRONG, 2)])
def test_a_guideline_is_met_only_when_all_that_an_early_stop_needs_has_crossed(primary, second, met):
    review = held(primary, section_with(pairs="AB", early_stop_needs=2), {"B": second}, number=2)
    assert len(guidelines_met(review.plan, review.results)) == met


TESTED = {"threshold_change": {"tests_efficacy": True}, **POCOCK}


def test_a_plan_can_test_the_present_thresholds_beside_a_proposal_and_the_test_stands_if_that_is_declined():
    section = section_with(**TESTED)
    first, kept = held(TOO_HIGH, section), held(KEPT, section)
    assert (first.closed.diagnostic.outcome, first.closed.diagnostic.tests_efficacy) == ("restart", True)
    # qnorm(1 - 0.008085406)
    assert bounds_of(first)[0] == approx(2.405039, abs=1e-4)
    assert "stands if they are kept" in first.text
    assert "Bounds of the primary pair" in first.text
    declined = held(TOO_HIGH + NEW, section, number=2, after=first)
    assert bounds_of(declined)[0] == bounds_of(first)[0]
    assert bounds_of(declined) == approx(bounds_of(held(KEPT + NEW, section, number=2, after=kept)), abs=1e-9)


def test_a_restart_that_follows_such_a_test_has_only_the_unspent_alpha_and_its_power_allows_for_that():
    section = section_with(**TESTED)
    first, untested = held(TOO_HIGH, section), held(TOO_HIGH, section_with(threshold_change={}, **POCOCK))
    assert first.closed.diagnostic.threshold.remaining.product < untested.closed.diagnostic.threshold.remaining.product
    restart = boards_size(first.plan, first.results, 1000, restart=True)
    second = held(TOO_HIGH + NEW, section, number=2, after=first, adaptations=[restart])
    assert bounds_of(second) == approx([2.3674335, 2.3282413], abs=1e-4)


def test_a_primary_pair_that_crosses_is_not_restarted():
    subjects = scored({0.9: 73, 0.4: 6, 0.1: 1}, {0.9: 10, 0.1: 110})
    assert held(subjects, section_with(threshold_change={}, **POCOCK)).closed.diagnostic.outcome == "restart"
    result = held(subjects, section_with(**TESTED)).closed.diagnostic
    assert (result.outcome, result.proposals) == ("efficacy", [])


@pytest.mark.parametrize(
    ("tests", "fault"), [(["futility"], "does not test efficacy"), (["efficacy", "sample-size"], "both a restart and")]
)
def test_such_a_test_needs_a_review_of_efficacy_that_does_not_judge_the_promising_zone(tests, fault):
    reviews = [{"name": "First", "subjects": 200, "tests": tests}, {"name": "Final", "subjects": 900}]
    zone = {"promising_zone": ZONE} if "sample-size" in tests else {}
    written = plan_of(section_with(**TESTED, **zone)).model_dump(mode="json", by_alias=True, exclude_unset=True)
    with pytest.raises(InvalidPlan, match=fault):
        load_plan("plan.json", json.dumps(written | {"reviews": reviews}))
