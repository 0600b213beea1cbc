"""The number of responders in each arm is a result of efficacy."""

import pytest

from tests.support.reviews import Reviewed, plan_with, rows, subjects_of


@pytest.mark.parametrize("column", ["y", "copy"])
def test_a_review_of_safety_alone_does_not_count_them(column):
    plan = plan_with(
        derived={"copy": {"type": "cases", "cases": [{"column": "y"}]}},
        populations={"all": {"label": "All"}, "some": {"label": "Responders", "where": {"column": column, "is": 1}}},
        analyses=[
            {
                "type": "description",
                "title": "Age",
                "columns": {"column": "age", "type": "number"},
                "population": "some",
                "at": "every",
            }
        ],
        reviews=[{"name": "Safety", "subjects": 40, "tests": "safety"}, {"name": "Final", "subjects": 80}],
    )
    data = subjects_of(rows((12, 20), (5, 20), age=50))
    early, final = Reviewed(plan, data), Reviewed(plan, data, number=2)
    assert (list(early.closed.populations), early.results.supporting.found) == (["all"], {})
    assert "the counts would tell of efficacy: “Responders”" in early.text
    assert final.closed.populations["some"].arms == {"Control": 5, "Treatment": 12}
    assert list(final.results.supporting.found) == [0]
