"""What the closed report says of a promising-zone rule. test_judgement.py holds the values behind the words."""

import pytest

from tests.rules.promising_zone.cases import WEIGHTED
from tests.support.reviews import Reviewed, bounds_rule, counts, plan_with

ZONE = {"type": "promising-zone", "boundaries": "primary", "zone": [0.3, 0.9], "target_power": 0.9, "maximum": 1600}


def interim_with(**fields):
    plan = plan_with(sizes=(400, 800), rules=bounds_rule() | {"size": ZONE | fields})
    return Reviewed(plan, counts((50, 200), (66, 200)))


def test_the_proposed_size_is_given():
    interim = interim_with(test="weighted")
    assert f"the rule proposes {interim.rule.promising_zone.decision.new_n:,} subjects" in interim.text


@pytest.mark.parametrize(("low", "holds"), [(0.5, True), (0.01, False)])
def test_a_conventional_test_is_said_to_keep_its_error_or_not(low, holds):
    text = interim_with(zone=[low, 0.5 + low / 2]).text
    assert "type I error" in text
    assert ("does not keep the type I error" in text) != holds


def test_a_review_added_later_says_that_the_rule_has_been_applied():
    first = Reviewed(plan_with(sizes=(150, 300), rules=WEIGHTED), counts((22, 75), (30, 75)))
    reviews = [{"name": f"At {n}", "subjects": n, "tests": "sample-size"} for n in (150, 250)]
    amended = plan_with(sizes=(300,), rules=WEIGHTED, reviews=[*reviews, {"name": "Final", "subjects": 300}])
    second = Reviewed(amended, counts((38, 125), (50, 125)), number=2, after=first)
    assert "promising-zone rule has been applied" in second.text
