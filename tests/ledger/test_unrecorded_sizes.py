"""Trials that took a larger size, of which no acceptance is on record."""

import pytest
from pytest import approx

from tests.ledger.scored_trial import Held, order, plan, scores, zone

GROWN, CHOSEN = "no new size is on record", "The size was chosen from the result"
REESTIMATION = {"type": "unblinded-reestimation", "boundaries": "primary", "target_power": 0.9, "maximum": 1600}


def with_unweighted_tests(sizing, size=400):
    belief = {"type": "bayesian", "endpoint": "w", "success": 0.99, "prior": {"effect": {}}}
    return plan(sizes=(200, size), others={"size": sizing, "belief": belief}, analyses=order("primary", "w"))


@pytest.mark.parametrize("sizing", [zone(), REESTIMATION], ids=["zone", "re-estimation"])
def test_what_cannot_be_weighted_has_a_caution_however_the_proposal_was_taken_up(sizing):
    interim = Held(with_unweighted_tests(sizing), scores(200, 1.5), 1)
    for written, reached, expected in [(400, 420, []), (400, 600, [GROWN]), (600, 600, [CHOSEN])]:
        final = Held(with_unweighted_tests(sizing, written), scores(reached, 3, 3), 2, interim)
        for test in ("belief", "testing order 1, step 2"):
            assert [words for words in (GROWN, CHOSEN) if words in final.cautions(test)] == expected
        assert final.rule.is_weighted
        assert GROWN not in final.cautions()


def test_a_correction_does_not_erase_the_result_that_chose_the_size():
    conventional = {"others": {"size": zone((0.5, 0.9), test="conventional")}}
    wrong = Held(plan(**conventional), scores(200, 1.5), 1)
    corrected = Held(plan(**conventional), scores(200, 0.3), 1, corrected=wrong.results)
    assert (len(wrong.closed.proposals), corrected.closed.proposals) == (1, [])
    grown = Held(plan(**conventional), scores(800, 2.2), 2, corrected)
    # rpact: getDesignGroupSequential(typeOfDesign = "asOF", informationRates = c(0.5, 1)), for the first bound.
    assert (grown.rule.outcome, grown.bounds()[0]) == ("efficacy", approx(2.962588, abs=1e-5))
    assert grown.warns(GROWN)
    assert Held(plan(sizes=(200, 800), **conventional), scores(800, 2.2), 2, corrected).warns(CHOSEN)
    assert Held(plan(**conventional), scores(400, 2.2), 2, corrected).cautions() == ""


def test_growth_after_a_correction_has_a_caution_since_a_size_of_the_boards_own_may_have_been_withdrawn():
    first = Held(plan(), scores(200, 1.5), 1)
    corrected = Held(plan(), scores(200, 1.6), 1, corrected=first.results)
    assert Held(plan(), scores(800, 2.2), 2, corrected).warns(GROWN)
    assert Held(plan(), scores(800, 2.2), 2, first).cautions() == ""
