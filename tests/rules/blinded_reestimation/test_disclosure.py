"""What a new size gives away, against running the rule forwards on every result that there could have been."""

from math import inf

import numpy as np
import pytest

from app.reports.disclosure import what_the_sponsor_learns
from app.rules.blinded_reestimation.design.sizing import reestimated_size
from app.rules.blinded_reestimation.report.disclosure import pooled_ranges
from app.stats.sizing.blinded import Reestimate
from tests.support.results import results_of
from tests.support.reviews import BINARY, counts, plan_with, subjects_of

BLINDED = {"type": "blinded-reestimation", "endpoint": "primary"}


def ranges_told(plan, results):
    (proposal,) = results.closed.proposals
    return pooled_ranges(plan, results.closed.reestimations[proposal.rule], proposal)


@pytest.mark.parametrize(
    ("endpoint", "rule", "ranges"),
    [
        ({"margin": 0.1}, {"step": 20}, 2),
        ({"margin": 0.1}, {"maximum": 400}, 1),
        ({"measure": "ratio", "expected": {"treatment": 0.2, "control": 0.3}}, {"step": 100}, 1),
        ({"measure": "odds-ratio", "expected": {"treatment": 0.2, "control": 0.3}}, {"step": 50}, 2),
    ],
)
def test_a_blinded_size_tells_exactly_these_pooled_rates(endpoint, rule, ranges):
    plan = plan_with(endpoint=BINARY | endpoint, rules={"size": BLINDED | rule})
    results = results_of(plan, counts((12, 50), (16, 50)))
    (proposal,) = results.closed.proposals
    told = ranges_told(plan, results)
    assert len(told) == ranges
    for rate in np.arange(101) / 100:
        size = reestimated_size(plan, plan.rules["size"], rate, number=1, reached=100)
        is_same = isinstance(size, Reestimate) and size.evaluable == proposal.size
        assert is_same == any(low <= rate <= high for low, high in told)
    assert "tells nothing of the treatment's effect" in what_the_sponsor_learns(plan, results)[0]


@pytest.mark.parametrize(("rule", "words"), [({"step": 100}, "between 2.76 and 3.09"), ({"maximum": 300}, "at least")])
def test_a_blinded_size_tells_a_range_of_the_standard_deviation(rule, words):
    endpoint = BINARY | {"type": "continuous", "expected": {"difference": -0.895, "sd": 2}}
    plan = plan_with(endpoint=endpoint, rules={"size": BLINDED | rule})
    results = results_of(plan, subjects_of({"arm": ["T", "C"] * 50, "y": [0, 0, 6, 6] * 25}))
    (told,) = ranges_told(plan, results)
    # The size is 4 (1.959964 + 1.281552)^2 (sd / 0.895)^2: about 477 here.
    ends = [0.895 * size**0.5 / 2 / 3.241516 for size in ((400, 500) if "step" in rule else (298, inf))]
    assert told == pytest.approx(ends, rel=1e-5)
    assert words in what_the_sponsor_learns(plan, results)[1]
