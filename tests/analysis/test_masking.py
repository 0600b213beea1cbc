import pytest

from app.intake.arrangement import Upload
from app.rules.base.which_review import Occasion
from tests.support import diagnostic
from tests.support.reviews import Reviewed, bounds_rule, counts, plan_with

SAFETY = {"safety": {"type": "fisher", "events": [{"label": "Death", "endpoint": "primary", "background": 0.2}]}}
REVIEWS = [{"name": "Safety", "subjects": 100, "tests": "safety", "masked": True}, {"name": "Final", "subjects": 200}]


def test_a_masked_report_is_the_same_when_both_the_arms_and_the_mask_are_swapped():
    plan, data = plan_with(rules=SAFETY, reviews=REVIEWS), counts((14, 52), (9, 48))
    swapped = Upload(data.name, data.content.replace(b"T,", b"X,").replace(b"C,", b"T,").replace(b"X,", b"C,"))
    one, other = Reviewed(plan, data, control_is_a=True), Reviewed(plan, swapped, control_is_a=False)
    assert (one.closed_html, one.results) == (other.closed_html, other.results)
    assert one.closed_html != Reviewed(plan, data, control_is_a=False).closed_html


@pytest.mark.parametrize(
    ("first", "is_assumed", "mask"),
    [
        ({"held": {"information": 50}}, False, "weak"),
        ({}, True, "weak"),
        ({"tests": "safety", "masked": True}, True, "masked"),
        # It was skipped.
        ({}, False, "masked"),
    ],
)
def test_a_review_with_no_result_here_may_have_named_the_arms(first, is_assumed, mask):
    plan = plan_with(rules=SAFETY | bounds_rule(), reviews=[{"name": "First", "subjects": 50} | first, *REVIEWS])
    occasion, rosters = Occasion.planned(plan, 2, assumes_earlier_reviews=is_assumed), []
    review = Reviewed(plan, counts((14, 52), (9, 48)), occasion=occasion, keep_roster=rosters.append)
    assert (review.results.mask, bool(rosters)) == (mask, mask == "masked")


@pytest.mark.parametrize(
    ("rule", "when", "mask"),
    [
        ({"type": "pause", "at_least": 2}, None, "masked"),
        ({"type": "pause", "at_least": 2, "arms": "Treatment"}, None, "weak"),
        ({"type": "pause", "at_least": 2, "in_any_arm": True}, None, "weak"),
        ({"type": "toxicity", "rate": 0.2, "alpha": 0.05, "arms": "Treatment"}, None, "weak"),
        ({"type": "pause", "at_least": 2}, {"endpoint": "primary", "events": 9, "arm": "Control"}, "weak"),
    ],
)
def test_an_earlier_version_of_the_plan_may_have_counted_by_arm_between_reviews(rule, when, mask):
    rules = SAFETY | {"watch": rule | {"events": {"label": "Death", "endpoint": "primary"}}}
    earlier = plan_with(rules=rules, reviews=[REVIEWS[0] | {"masked": False, "when": when}, REVIEWS[1]])
    plan, rosters = plan_with(rules=SAFETY, reviews=REVIEWS), []
    review = Reviewed(plan, counts((14, 52), (9, 48)), earlier_plans=[earlier], keep_roster=rosters.append)
    assert (review.results.mask, bool(rosters)) == (mask, mask == "masked")


@pytest.mark.parametrize(
    "unequal",
    [
        {"arms": [{"name": "Control", "control": True}, {"name": "Treatment", "allocation": 2}]},
        {"subjects": {"id": "id", "safety_only": {"column": "lead_in", "is": "Y"}}},
    ],
)
def test_an_amendment_to_equal_arms_leaves_them_unequal(unequal):
    earlier, plan, rosters = plan_with(reviews=REVIEWS, **unequal), plan_with(reviews=REVIEWS), []
    review = Reviewed(plan, counts((14, 64), (9, 36)), earlier_plans=[earlier], keep_roster=rosters.append)
    assert (review.results.mask, rosters, "were once of unequal size" in review.text) == ("weak", [], True)


def test_a_significant_safety_test_names_the_arms():
    review = Reviewed(plan_with(rules=SAFETY, reviews=REVIEWS), counts((25, 50), (5, 50)))
    assert review.results.mask == "released"
    assert [test.worse_in for test in review.closed.safety_tests["safety"].tests] == ["treatment"]
    assert "Treatment does worse" in review.text
    # prop.test(25, 50, correct = FALSE)$conf.int is 0.3664 to 0.6336
    assert "Death 20.0% 10.0% (4.3% to 21.4%) 50.0% (36.6% to 63.4%)" in review.text


def test_unequal_allocation_defeats_a_mask_and_the_report_says_so():
    arms = [{"name": "Control", "code": "C", "control": True}, {"name": "Treatment", "code": "T", "allocation": 2}]
    review = Reviewed(plan_with(rules=SAFETY, reviews=REVIEWS, arms=arms), counts((14, 66), (7, 34)))
    assert review.results.mask == "impossible"
    assert "a mask needs just two arms, of one size" in review.text


def test_lead_in_subjects_defeat_a_mask():
    plan = plan_with(rules=SAFETY, reviews=REVIEWS, subjects={"id": "id", "safety_only": {"column": "id", "is": 1}})
    assert Reviewed(plan, counts((14, 52), (9, 48))).results.mask == "impossible"


def test_an_unscheduled_review_is_masked_unless_it_compares_efficacy():
    plan, data = plan_with(rules=SAFETY, reviews=REVIEWS), counts((14, 52), (9, 48))
    for tests, mask in ((["safety", "harm"], "masked"), (["safety", "efficacy"], "none")):
        assert Reviewed(plan, data, occasion=Occasion.unscheduled(tests)).results.mask == mask


def test_a_correction_that_tests_a_bound_is_not_masked_by_a_later_amendment():
    amended, as_held = plan_with(rules=bounds_rule(), reviews=REVIEWS), Occasion.planned(plan_with(), 1)
    review = Reviewed(amended, counts((15, 50), (20, 50)), occasion=as_held, control_is_a=True)
    # sqrt(prop.test(c(15, 20), c(50, 50), correct = FALSE)$statistic)
    assert (review.results.mask, round(review.rule.z, 3)) == ("none", 1.048)


def test_an_unscheduled_review_of_one_arm_asks_for_the_mask_unless_it_tests_efficacy():
    first, *later = diagnostic.REVIEWS
    plan = diagnostic.plan_of(diagnostic.section_with(), [first.model_copy(update={"masked": True}), *later])
    assert [Occasion.unscheduled([test]).is_masked(plan) for test in ("futility", "efficacy")] == [True, False]
