"""What an amendment takes out of the open report."""

import pytest

from app.plans.closed_since import closed_since
from tests.support.reviews import BINARY, plan_with

DEVIATIONS = {"category": "kind", "categories": {"D": "Wrong dose"}}
BLEEDING = {"bleeding": BINARY | {"label": "Bleeding", "column": "bled"}}


@pytest.mark.parametrize(
    ("older", "later", "expected"),
    [
        ({"baseline": [{"column": "dose", "type": "number"}]}, {}, ["the column `dose`"]),
        (
            {"populations": {"some": {"label": "Some", "where": {"column": "y", "is": 1}, "open": True}}},
            {"populations": {"some": {"label": "Some", "where": {"column": "dosed", "is": 1}}}},
            ["the column `y`"],
        ),
        (
            {"conduct": {"deviations": DEVIATIONS | {"open_categories": "D"}}},
            {"conduct": {"deviations": DEVIATIONS}},
            ["the deviation “Wrong dose”"],
        ),
        (
            {"conduct": {"deviations": DEVIATIONS | {"open_categories": "D"}}},
            {"conduct": {"deviations": DEVIATIONS | {"open_categories": "wrong dose"}}},
            [],
        ),
        (
            {"conduct": {"screening": {"reason": "why", "open": True}}},
            {"conduct": {"screening": {"reason": "why"}}},
            ["the screen failures"],
        ),
        (
            {"open": "pooled-outcomes", "endpoints": {"primary": BINARY} | BLEEDING},
            {"open": "pooled-outcomes", "supporting_endpoints": BLEEDING},
            ["“Bleeding”"],
        ),
        ({}, {"open": "pooled-outcomes", "baseline": [{"column": "age", "type": "number"}]}, []),
    ],
)
def test_all_that_an_amendment_closes_is_named(older, later, expected):
    assert closed_since(plan_with(**older), plan_with(**later)) == expected
