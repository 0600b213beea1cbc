"""Planned safety tests, from a plan and raw rows. R calls are for R 4.2.2."""

import pytest
from pytest import approx

from app.stats.estimable import NotEstimable
from tests.support.reviews import Reviewed, counts, plan_with, rows, subjects_of


@pytest.mark.parametrize(("divisor", "worse_in"), [(1, "treatment"), (7, None)])
def test_fisher_tests_are_judged_at_the_divided_level(divisor, worse_in):
    rule = {"type": "fisher", "divisor": divisor, "events": [{"label": "Death", "endpoint": "primary"}]}
    [test] = (
        Reviewed(plan_with(rules={"safety": rule}), counts((12, 100), (3, 100))).closed.safety_tests["safety"].tests
    )
    # fisher.test(matrix(c(12, 88, 3, 97), 2))$p.value
    assert (test.p, test.worse_in) == (approx(0.02867131497), worse_in)


def test_a_test_without_outcomes_has_no_p():
    rule = {"type": "fisher", "events": [{"label": "Death", "endpoint": "primary"}]}
    review = Reviewed(plan_with(rules={"safety": rule}), subjects_of(rows((0, 5), (0, 5), y=None)))
    [test] = review.closed.safety_tests["safety"].tests
    assert (isinstance(test.p, NotEstimable), test.worse_in) == (True, None)
