"""Looks that were held under one plan, and carried into another."""

from app.stats.estimable import NotEstimable
from tests.support.reviews import Reviewed, bounds_rule, counts, plan_with

ZONE = {"type": "promising-zone", "boundaries": "primary", "zone": [0.2, 0.9], "target_power": 0.9, "maximum": 900}
WEIGHTED = bounds_rule() | {"zone": ZONE | {"test": "weighted"}}


def test_a_promising_zone_is_not_applied_again_at_a_review_added_later():
    first = Reviewed(plan_with(sizes=(150, 300), rules=WEIGHTED), counts((22, 75), (30, 75)))
    reviews = [{"name": f"At {n}", "subjects": n, "tests": "sample-size"} for n in (150, 250)]
    amended = plan_with(sizes=(300,), rules=WEIGHTED, reviews=[*reviews, {"name": "Final", "subjects": 300}])
    second = Reviewed(amended, counts((38, 125), (50, 125)), number=2, after=first)
    assert (len(first.closed.proposals), second.closed.proposals) == (1, [])
    assert isinstance(second.rule.promising_zone, NotEstimable)
    assert "was applied at “Review 1”" in second.text
