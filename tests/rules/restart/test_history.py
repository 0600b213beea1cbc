"""A restart in a trial whose course is not the planned one."""

import pytest
from pytest import approx
from scipy.stats import norm

from app.language.reviews import PlannedReview
from app.stats.estimable import NotEstimable
from app.tables.findings import UnusableData
from tests.rules.co_primary.cases import EARLY, LATER, TOO_HIGH, UNSCHEDULED
from tests.support.diagnostic import REVIEWS, Reviewed, section_with, table_of


def restarting(**endpoint):
    return section_with(threshold_change={}, endpoint=endpoint)


def test_an_amended_threshold_replaces_that_of_a_restart():
    first = Reviewed(restarting(), TOO_HIGH)
    second = Reviewed(restarting(threshold=0.7), TOO_HIGH + LATER, number=2, after=first)
    assert (second.primary.accuracy.threshold, second.primary.accuracy.sensitivity.events) == (0.7, 90)
    assert second.result.set_aside == 200
    with pytest.raises(UnusableData, match="state a new `threshold`"):
        Reviewed(restarting(positive="low"), TOO_HIGH + LATER, number=2, after=first)


def test_a_withdrawn_restart_does_not_live_on_through_an_unscheduled_review():
    first = Reviewed(restarting(), TOO_HIGH)
    between = Reviewed(restarting(), TOO_HIGH + LATER[::2], after=first, tests=("efficacy",), **UNSCHEDULED)
    assert (between.result.set_aside, between.result.tests_efficacy) == (200, True)
    between.adaptations = []
    second = Reviewed(restarting(), TOO_HIGH + LATER, number=2, after=between)
    assert (second.primary.accuracy.threshold, second.result.subjects) == (0.5, 525)
    state = second.ledger.state
    assert state.level(state.drawn_on["A"]).held == approx(0.025 - norm.sf(between.bounds()[0]), abs=1e-9)


def test_the_old_threshold_is_not_tested_while_a_restart_can_be_accepted():
    first = Reviewed(restarting(), TOO_HIGH)
    between = Reviewed(restarting(), TOO_HIGH + LATER, after=first, accept=False, tests=("efficacy",), **UNSCHEDULED)
    assert between.bounds()[:2] == [None, None]
    assert (between.result.tests_efficacy, between.result.memory.offered.review) == (False, 1)


def test_an_amendment_cannot_make_a_later_review_the_one_that_restarts():
    reviews = [PlannedReview(name="Review 1", subjects=200, tests="safety"), *REVIEWS[1:]]
    second = Reviewed(restarting(), TOO_HIGH * 3, number=2, after=Reviewed(restarting(), EARLY), reviews=reviews)
    assert isinstance(second.result.threshold, NotEstimable)
    assert second.result.proposals == []


def test_subjects_set_aside_do_not_come_back_under_other_identifiers():
    first, table = Reviewed(restarting(), TOO_HIGH), table_of(A=TOO_HIGH + LATER)
    second = Reviewed(restarting(), table.assign(id=table["id"].str.lower()), number=2, after=first)
    assert second.result.subjects == 325
    with pytest.raises(UnusableData, match="lacks 200 of the 200 subjects set aside"):
        Reviewed(restarting(), table.assign(id="01-" + table["id"]), number=2, after=first)
