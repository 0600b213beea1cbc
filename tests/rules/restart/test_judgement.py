"""When a restart is proposed, and what follows from accepting or declining it.

Bounds are from rpact 3.3.4, for the fractions t beside them:
    getDesignGroupSequential(typeOfDesign = "asOF", alpha = 0.025, informationRates = t)$criticalValues
Powers are from R, for x right out of n against the goal g, at n1 of N subjects, with the final bound c:
    z <- (x - g * n) / sqrt(n * g * (1 - g))
    pnorm(z * sqrt((N - n1) / n1) - (c * sqrt(N) - z * sqrt(n1)) / sqrt(N - n1))
and the power of a restart with N subjects is pnorm(z * sqrt(N / n1) - c).
"""

import pytest
from pytest import approx

from app.ledger.folding import Ledger
from app.tables.findings import UnusableData
from tests.rules.co_primary.cases import FIRST_LOOK, STRONG, THREE_LOOKS, TOO_HIGH, first_review
from tests.support.diagnostic import Reviewed, right, scored, section_with, table_of


def test_the_threshold_stays_when_the_gain_is_within_the_margin():
    review = Reviewed(FIRST_LOOK, scored({0.9: 67, 0.1: 13}, {0.9: 10, 0.6: 10, 0.1: 100}))
    advice = review.result.threshold
    powers = advice.going_on.product, advice.remaining.product, advice.full.product
    assert powers == approx((0.4104439, 0.3456951, 0.4276665), abs=1e-5)
    assert (review.result.outcome, review.result.proposals) == ("continue", [])
    assert review.bounds() == THREE_LOOKS
    assert advice.clause is None


def test_a_restart_at_the_full_size_needs_the_margin():
    review = Reviewed(FIRST_LOOK, scored({0.9: 66, 0.1: 14}, {0.9: 10, 0.6: 10, 0.1: 100}))
    advice = review.result.threshold
    powers = advice.going_on.product, advice.remaining.product, advice.full.product
    assert powers == approx((0.1844011, 0.1788173, 0.2190974), abs=1e-5)
    assert (advice.clause, review.result.proposals[0].size) == ("full", 1100)


def test_a_threshold_that_sorts_the_subjects_alike_is_no_change():
    review = Reviewed(FIRST_LOOK, right((66, 80), (110, 120)))
    assert review.result.threshold.full.product > review.result.threshold.going_on.product + 0.025
    assert review.result.outcome == "continue"


def test_a_restart_is_proposed_without_a_test_of_efficacy_or_a_result_in_its_text():
    review = Reviewed(FIRST_LOOK, TOO_HIGH)
    (proposal,) = review.result.proposals
    assert review.result.threshold.remaining.product == approx(0.879355, abs=1e-5)
    assert (proposal.kind, proposal.review, proposal.size, proposal.replaces) == ("restart", 1, 900, 900)
    assert [word for word in proposal.text.split() if word[0].isdigit()] == ["200", "700", "900"]
    assert (review.result.tests_efficacy, review.bounds()[0]) == (False, None)
    assert review.result.memory.offered.thresholds == {"A": 0.4}


def test_the_plan_can_fix_the_size_of_a_restart():
    assert Reviewed(section_with(threshold_change={"size": "full"}), TOO_HIGH).result.proposals[0].size == 1100


def test_the_optimum_can_follow_the_goals():
    subjects = scored({0.9: 60, 0.4: 16, 0.1: 4}, {0.1: 85, 0.4: 33, 0.9: 2})
    best = {
        optimum: Reviewed(section_with(threshold_change={"optimum": optimum}), subjects).primary.roc.best.threshold
        for optimum in ("youden", "goals")
    }
    assert best == {"youden": 0.9, "goals": 0.4}


def test_an_accepted_restart_is_a_new_two_look_trial_at_the_new_threshold():
    later = scored({0.9: 90, 0.4: 22, 0.1: 18}, {0.1: 180, 0.4: 15})
    review = Reviewed(FIRST_LOOK, TOO_HIGH + later, number=2, after=Reviewed(FIRST_LOOK, TOO_HIGH))
    accuracy = review.primary.accuracy
    assert (accuracy.threshold, accuracy.sensitivity.events, accuracy.sensitivity.n) == (0.4, 112, 130)
    assert review.bounds() == approx([3.089127, 1.965707], abs=1e-4)  # t = c(325, 700) / 700
    assert 950 <= review.result.proposals[0].size == 200 + review.result.zone.increased.subjects <= 1300


def test_a_declined_restart_keeps_the_subjects_the_threshold_and_the_alpha():
    later = right((120, 130), (180, 195))
    review = Reviewed(FIRST_LOOK, TOO_HIGH + later, number=2, after=Reviewed(FIRST_LOOK, TOO_HIGH), accept=False)
    assert (review.primary.accuracy.threshold, review.primary.accuracy.subjects) == (0.5, 525)
    assert review.bounds()[1:] == approx([2.712502, 1.978447], abs=1e-5)  # t = c(525, 900) / 900


def test_a_restart_without_its_record_is_refused():
    first = Reviewed(FIRST_LOOK, TOO_HIGH)
    first.ledger = Ledger()
    with pytest.raises(UnusableData, match="no record of its thresholds"):
        Reviewed(FIRST_LOOK, STRONG, number=2, after=first)


def test_a_renamed_pair_keeps_its_looks_unless_a_restart_knows_it_by_name():
    renamed = section_with(endpoint={"name": "B", "series": "A"})
    table = table_of(A=STRONG)
    assert Reviewed(renamed, table, key=table, number=2, after=first_review(section_with())).bounds() == THREE_LOOKS
    with pytest.raises(UnusableData, match="chose a threshold for “A”, but the plan now has “B”"):
        Reviewed(renamed, table, key=table, number=2, after=Reviewed(FIRST_LOOK, TOO_HIGH))
