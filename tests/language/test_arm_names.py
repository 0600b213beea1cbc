"""No column that the open report reads may be named like an arm."""

import pytest

from app.language.problems import InvalidPlan
from app.plans.loading import load_plan
from tests.support.site import EXAMPLE


@pytest.mark.parametrize("column", ["arm", "ARM", "TRT01PN"])
def test_the_open_report_cannot_be_pointed_at_the_arm(column):
    with pytest.raises(InvalidPlan, match=r"holds the key|named like an arm"):
        load_plan("plan.yaml", EXAMPLE.plan_text.replace("column: infection", f"column: {column}"))
