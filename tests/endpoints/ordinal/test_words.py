"""What a clinician reads of a grade, and of a margin on a ratio."""

import pytest

from app.endpoints.open import aim_text
from tests.endpoints.ordinal.cases import ORDINAL, graded
from tests.support.reviews import BINARY, Reviewed, bounds_rule, plan_with, subjects_of

COUNTS = {"label": "Attacks", "type": "counts", "column": "y", "time": "days", "better": "lower"}


def test_the_plan_says_what_a_grade_is_called():
    plan = plan_with(endpoint=ORDINAL | {"grade_name": "days ill"}, rules=bounds_rule())
    text = Reviewed(plan, subjects_of(graded([10, 20, 10, 5, 5], [5, 5, 20, 10, 10]))).text
    assert "Median days ill: 1 on Treatment against 2 on Control" in text
    assert "Median grade" not in text


@pytest.mark.parametrize(
    ("endpoint", "margin", "aim"),
    [
        (COUNTS, 1.25, "non-inferiority (rate ratio below 1.25)"),
        (ORDINAL | {"better": "higher"}, 0.8, "non-inferiority (common odds ratio of a better grade above 0.8)"),
        (BINARY | {"measure": "ratio"}, 1.25, "non-inferiority within 1.25"),
    ],
)
def test_a_margin_on_a_ratio_names_the_ratio_and_its_side(endpoint, margin, aim):
    assert aim_text(plan_with(endpoint=endpoint | {"margin": margin}).endpoints["primary"]) == aim
