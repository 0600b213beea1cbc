"""What a new kind of rule on a comparison gets without asking."""

import pytest

from app.rules.base.design import ComparisonDesign
from app.rules.base.fields import ComparisonRule
from tests.support.reviews import plan_with


class AdviceOfFutility(ComparisonDesign):
    def tests_at(self, number):
        return self._among(number, "futility")

    def in_words(self, beside):
        yield "Advice."


@pytest.mark.parametrize("number", [1, None], ids=["planned", "unscheduled"])
@pytest.mark.parametrize(("tests", "compares"), [(["safety", "futility"], True), (["safety"], False)])
def test_a_review_at_which_it_tests_shows_efficacy(number, tests, compares):
    design = AdviceOfFutility(plan_with().outline, "advice", ComparisonRule(endpoint="primary"))
    assert design.compares_efficacy(tests, number) is compares
