"""A promising-zone rule whose plan is amended after its review."""

import pytest

from app.plans.amending import amendment_faults
from app.stats.estimable import NotEstimable
from tests.rules.promising_zone.cases import WEIGHTED, ZONE
from tests.support.reviews import Reviewed, bounds_rule, counts, plan_with


def test_a_promising_zone_is_not_applied_again_at_a_review_added_later():
    first = Reviewed(plan_with(sizes=(150, 300), rules=WEIGHTED), counts((22, 75), (30, 75)))
    reviews = [{"name": f"At {n}", "subjects": n, "tests": "sample-size"} for n in (150, 250)]
    amended = plan_with(sizes=(300,), rules=WEIGHTED, reviews=[*reviews, {"name": "Final", "subjects": 300}])
    second = Reviewed(amended, counts((38, 125), (50, 125)), number=2, after=first)
    assert (len(first.closed.proposals), second.closed.proposals) == (1, [])
    assert isinstance(second.rule, NotEstimable)
    assert [look.review for look in second.looks if look.zone] == ["Review 1"]


@pytest.mark.parametrize("rules", [bounds_rule(), bounds_rule() | {"zone": ZONE}])
def test_a_weighted_final_test_cannot_be_amended_away_once_its_review_is_held(rules):
    before, after = plan_with(rules=WEIGHTED), plan_with(rules=rules)
    [fault] = amendment_faults([before], after, {1})
    assert "Keep the rule, its `test`" in fault
    assert [*amendment_faults([before], after, set()), *amendment_faults([before], before, {1})] == []
