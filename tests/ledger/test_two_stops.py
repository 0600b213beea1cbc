"""The final analysis of a trial that had one reason to stop and then another, or no more to go on than at its stop.

The bound of 2.157 is from rpact 3.3.4: getDesignGroupSequential(typeOfDesign = "asP", informationRates = c(0.5, 1)).
"""

import pytest
from pytest import approx

from tests.ledger.scored_trial import POCOCK, Held, plan, rule, scores

WATCHED = plan(rule(efficacy=POCOCK, harm={"method": "stated", "z": -2.5}), sizes=(200, 300, 400))


def said(review):
    return " ".join(review.verdict.sentences)


@pytest.mark.parametrize("z", [-2.3, 2.6])
def test_a_stop_for_harm_stands_although_efficacy_was_crossed_before_it(z):
    stop = Held(WATCHED, scores(300, -2.6), 2, Held(WATCHED, scores(200, 2.3), 1, day=1), day=2)
    final = Held(WATCHED, scores(320, z), 3, stop, day=3, is_stopped=True)
    assert (final.rule.outcome, final.verdict.tone) == ("harm", "alert")
    assert "the harm bound was crossed at the stop" in final.verdict.headline
    assert "The earlier verdict of efficacy stays on record" in said(final)


@pytest.mark.parametrize(("first", "is_stopped"), [(2.3, True), (2.3, False), (1, True)])
def test_harm_at_an_unscheduled_review_is_the_verdict_and_is_dated(first, is_stopped):
    interim = Held(WATCHED, scores(200, first), 1, day=1)
    harmed = Held(WATCHED, scores(300, -2.6), ["harm"], interim, day=2, is_stopped=is_stopped)
    final = Held(WATCHED, scores(320, -2.3), 3, harmed, day=3, is_stopped=True)
    assert (final.rule.outcome, final.verdict.tone) == ("harm", "alert")
    assert "the harm bound was crossed at “Unscheduled review”" in final.verdict.headline


def test_harm_that_a_later_look_did_not_find_again_is_recalled():
    stop = Held(WATCHED, scores(200, 2.3), 1, day=1)
    harmed = Held(WATCHED, scores(240, -2.6), ["harm"], stop, day=2, is_stopped=True)
    final = Held(WATCHED, scores(320, 1), 3, Held(WATCHED, scores(300, 0), ["harm"], harmed, day=3), day=4)
    assert (final.rule.outcome, final.bounds()[-1]) == ("efficacy", approx(2.156999, abs=1e-5))
    assert "The harm bound was crossed at “Unscheduled review”." in said(final)


@pytest.mark.parametrize(("size", "advice"), [(200, "no further alpha is due"), (100, "snapshot is complete")])
@pytest.mark.parametrize("design", [WATCHED, plan(rule(efficacy=POCOCK), sizes=(200, 300, 400))])
def test_a_stopped_trial_with_no_more_information_ends_on_its_last_test(design, size, advice):
    final = Held(design, scores(size, 2.4), 3, Held(design, scores(200, 1), 1, day=1), day=2, is_stopped=True)
    assert "the efficacy bound was not crossed at “Review 1”" in final.verdict.headline
    assert advice in said(final)
