"""What the closed report says of a restart. test_judgement.py holds the values behind the words."""

import pytest

from tests.rules.co_primary.cases import FIRST_LOOK, LATER, TOO_HIGH, UNSCHEDULED
from tests.support.diagnostic import Reviewed, scored, section_with


@pytest.mark.parametrize(("found", "words"), [(67, "keeping the thresholds"), (66, "less than 80% power")])
def test_the_words_for_keeping_the_threshold_and_for_a_weak_restart(found, words):
    assert words in Reviewed(FIRST_LOOK, scored({0.9: found, 0.1: 80 - found}, {0.9: 10, 0.6: 10, 0.1: 100})).text


def test_the_detail_gives_the_new_threshold():
    assert "≥ 0.4" in Reviewed(FIRST_LOOK, TOO_HIGH).report()


def test_an_unscheduled_review_says_that_efficacy_waits_for_an_open_offer():
    section = section_with(threshold_change={})
    first = Reviewed(section, TOO_HIGH)
    between = Reviewed(section, TOO_HIGH + LATER, after=first, accept=False, tests=("efficacy",), **UNSCHEDULED)
    assert "efficacy waits for the next planned review" in between.text
