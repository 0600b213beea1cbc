"""Reviews of the example plans on data that sits just where their documents' tables do. Figures are as recomputed."""

import pytest
from pytest import approx

from app.rules.blinded_reestimation.design.sizing import reestimated_size
from app.rules.boundaries.design.sequential import sequential_design
from app.synthetic.examples import load_example
from tests.support.reviews import BINARY, Reviewed, bounds_rule, counts, plan_with


@pytest.mark.parametrize(
    ("percent", "total"),
    list(zip(range(90, 79, -1), [310, 332, 352, 374, 394, 414, 434, 454, 474, 492, 510], strict=True)),
)
def test_the_powder_trials_sizes(percent, total):
    plan = load_example("noninferiority-bssr").plan
    assert reestimated_size(plan, plan.rules["size"], percent / 100, number=2, reached=162).evaluable == total


@pytest.mark.parametrize(("pooled", "size", "limited_by"), [(0.88, 400, None), (0.95, 400, "floor"), (0.8, 460, "cap")])
def test_the_device_trials_recalculation_holds_its_power(pooled, size, limited_by):
    plan = load_example("noninferiority-sequential").plan
    found = reestimated_size(plan, plan.rules["size"], pooled, number=1, reached=240)
    assert (found.evaluable, found.limited_by) == (size, limited_by)
    if limited_by is None:
        assert found.power == approx(0.80070, abs=1e-5)
    assert (found.power < 0.8) == (limited_by == "cap")


def test_the_harm_trials_bounds_as_differences():
    example = load_example("harm-monitoring").plan
    assert sequential_design(example, "primary").numbers == (1, 2, 3)
    endpoint = BINARY | {"measure": "odds-ratio", "expected": {"treatment": 0.40, "control": 0.57}}
    rule = example.rules["primary"].model_dump(exclude_unset=True) | {"endpoint": "primary"}
    reviews = [review.model_dump(exclude_unset=True) for review in example.reviews]
    review = Reviewed(
        plan_with(endpoint=endpoint, rules=bounds_rule(**rule), reviews=reviews), counts((35, 92), (20, 73))
    )
    assert [look.bounds.harm.effect for look in review.rule.looks] == approx([0.1105, 0.0735, 0.0552], abs=1e-4)
    # This z lies 0.0004 past the bound, so it has the figures that the document gives at the bound.
    assert (review.rule.outcome, review.rule.z) == ("harm", approx(-1.44084, abs=1e-5))
    after = review.rule.after_stopping
    assert (review.rule.bias_adjusted_mean, after.p_harm, *after.interval) == approx(
        (0.0948, 0.1233, -0.0613, 0.2372), abs=2e-4
    )


@pytest.mark.parametrize(
    ("treated", "zone"), [(66, "futility"), (58, "unfavorable"), (50, "promising"), (44, "favorable")]
)
def test_each_zone_of_a_promising_zone_rule(treated, zone):
    rule = load_example("survival-promising-zone").plan.rules["size"].model_dump() | {"maximum": 1600}
    review = Reviewed(
        plan_with(sizes=(400, 800), rules=bounds_rule() | {"size": rule}), counts((treated, 200), (66, 200))
    )
    assert review.rule.promising_zone.decision.zone == zone
    assert len(review.closed.proposals) == (zone == "promising")
