"""The alpha that a look outside the plan may spend."""

from pytest import approx

from app.rules.base.which_review import Occasion
from tests.support.reviews import Reviewed, bounds_rule, counts, plan_with


def test_an_unscheduled_look_is_held_to_the_next_review_even_if_its_information_has_passed_that():
    # In R: gsDesign(k = 3, test.type = 1, sfu = sfLDOF, timing = c(1/3, 1/2))$upper$bound
    plan = plan_with(sizes=(100, 200, 300), rules=bounds_rule(spending_time="lesser"))

    def bound_at_half(after):
        review = Reviewed(plan, counts((20, 75), (25, 75)), occasion=Occasion.unscheduled(["efficacy"]), after=after)
        return review.closed.boundaries["primary"].current.bounds.efficacy.z

    assert bound_at_half(None) == approx(3.710303, abs=1e-4)
    assert bound_at_half(Reviewed(plan, counts((10, 50), (15, 50)))) == approx(2.969736, abs=1e-4)
