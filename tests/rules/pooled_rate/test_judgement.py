"""A limit on the pooled rate, from a plan and raw rows."""

import pytest

from tests.support.reviews import BINARY, Reviewed, counts, plan_with


@pytest.mark.parametrize(("successes", "triggered"), [(38, True), (39, False)])
def test_the_pooled_rate_triggers_at_its_limit(successes, triggered):
    rules = {"low": {"type": "pooled-rate", "endpoint": "primary", "limit": 38 / 64}}
    review = Reviewed(
        plan_with(endpoint=BINARY | {"better": "higher"}, rules=rules), counts((20, 32), (successes - 20, 32))
    )
    assert review.closed.pooled_rates["low"].triggered == triggered
    assert ("is poor enough to consider stopping" in review.text) == triggered
