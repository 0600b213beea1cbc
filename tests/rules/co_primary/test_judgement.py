"""Each outcome of each rule.

Bounds are from rpact 3.3.4, for the fractions t beside them:
    getDesignGroupSequential(typeOfDesign = "asOF", alpha = 0.025, informationRates = t)$criticalValues
Conditional powers are from R, for x right out of n against the goal g, at n1 of N subjects, with the final bound c:
    z <- (x - g * n) / sqrt(n * g * (1 - g))
    pnorm(z * sqrt((N - n1) / n1) - (c * sqrt(N) - z * sqrt(n1)) / sqrt(N - n1))
"""

from math import sqrt

import pytest
from pytest import approx

from app.language.reviews import PlannedReview
from app.stats.estimable import NotEstimable
from tests.rules.co_primary.cases import EARLY, FIRST_LOOK, ORDERED, STRONG, THREE_LOOKS, TOO_HIGH, WEAK, second_review
from tests.support.diagnostic import REVIEWS, ZONE, Reviewed, right, section_with, table_of


def test_each_test_has_its_own_z_and_the_planned_bounds():
    review = Reviewed(section_with(), EARLY)
    assert review.primary.tests["sensitivity"].now.z == approx(sqrt(80) * (70 / 80 - 0.8) / 0.4)
    assert review.primary.tests["specificity"].now.z == approx(sqrt(120) * (80 / 120 - 0.5) / 0.5)
    assert review.bounds("sensitivity") == THREE_LOOKS
    assert review.bounds("specificity") == THREE_LOOKS
    assert review.result.outcome == "continue"


def test_a_stated_prevalence_gives_each_test_its_own_information():
    review = Reviewed(section_with(endpoint={"prevalence": 0.5}), right((60, 70), (80, 130)))
    assert review.bounds("sensitivity")[0] == approx(5.563303, abs=1e-3)  # t = c(70 / 450, 1)
    assert review.bounds("specificity")[0] == approx(4.009402, abs=1e-4)  # t = c(130 / 450, 1)


def test_a_test_that_had_all_its_information_keeps_its_verdict():
    section = section_with(endpoint={"prevalence": 0.2})
    second = Reviewed(section, STRONG, number=2)
    final = Reviewed(section, right((290, 360), (380, 540)), number=3, after=second)
    assert final.primary.tests["sensitivity"].now.z == second.primary.tests["sensitivity"].now.z
    carried = final.primary.tests["sensitivity"]
    assert (carried.is_carried, carried.now.review) == (True, "Review 2")


def test_a_review_that_does_not_test_efficacy_cannot_be_a_tests_last_look():
    section = section_with(endpoint={"prevalence": 0.2})
    reviews = [REVIEWS[0], PlannedReview(name="Futility", subjects=525, tests="futility"), REVIEWS[2]]
    second = Reviewed(section, WEAK, number=2, reviews=reviews)
    final = Reviewed(section, right((315, 360), (380, 540)), number=3, after=second, reviews=reviews)
    assert isinstance(second.primary.tests["sensitivity"], NotEstimable)
    assert (second.result.tests_efficacy, second.bounds("specificity")[0]) == (False, None)
    assert (final.result.outcome, final.bounds()) == ("efficacy", approx([1.959964], abs=1e-4))


def test_a_low_auc_suggests_futility_and_no_restart():
    review = Reviewed(FIRST_LOOK, right((60, 80), (89, 120)))
    assert review.primary.roc.auc == approx((60 / 80 + 89 / 120) / 2)
    assert (review.result.outcome, review.result.threshold, review.result.proposals) == ("futility", None, [])
    assert review.result.auc_is_futile is True


def test_a_review_of_safety_and_harm_is_not_the_first_look():
    reviews = [PlannedReview(name="Safety", subjects=50, tests=("safety", "harm")), *REVIEWS]
    assert Reviewed(FIRST_LOOK, TOO_HIGH, number=2, reviews=reviews).result.outcome == "restart"


def test_an_auc_on_the_limit_is_not_futile():
    assert Reviewed(FIRST_LOOK, right((60, 80), (90, 120))).result.auc_is_futile is False


def test_three_pairs_meet_the_condition_for_an_early_stop():
    review = second_review(ORDERED, table_of(A=STRONG, B=STRONG, C=STRONG, D=WEAK))
    assert (review.result.outcome, review.result.crossed, review.result.zone) == ("efficacy", 3, None)
    assert review.result.memory.stopped_on == ["A", "B", "C"]


def test_the_primary_pair_alone_is_not_enough_and_later_pairs_are_not_reached():
    review = second_review(ORDERED, table_of(A=STRONG, B=WEAK, C=STRONG, D=STRONG))
    assert (review.result.outcome, review.result.crossed) == ("continue", 1)
    assert [pair.shown_at for pair in review.result.pairs] == ["Review 2", None, None, None]
    assert review.result.memory.stopped_on == []


def test_sensitivity_alone_does_not_cross_a_pair():
    assert second_review(section_with(), right((205, 210), (175, 315))).result.crossed == 0


@pytest.mark.parametrize(
    ("found", "cleared", "power", "zone", "outcome", "size"),
    [
        (174, 220, 0.1671625, "futility", "futility", None),
        (176, 220, 0.3952795, "unfavorable", "continue", None),
        (177, 220, 0.5336078, "promising", "increase", 1300),
        (179, 220, 0.7835376, "promising", "increase", 1280),
        (180, 220, 0.8716286, "promising", "increase", 1005),
        (180, 175, 0.8251054, "promising", "increase", 1155),
        (181, 220, 0.9311023, "favorable", "continue", None),
    ],
)
def test_the_promising_zone(found, cleared, power, zone, outcome, size):
    result = second_review(section_with(promising_zone=ZONE), right((found, 210), (cleared, 315))).result
    assert min(result.zone.planned.sensitivity, result.zone.planned.specificity) == approx(power, abs=1e-5)
    assert (result.zone.zone, result.outcome) == (zone, outcome)
    assert [proposal.size for proposal in result.proposals] == ([size] if size else [])


def test_an_increase_is_never_smaller_than_the_plan_allows():
    section = section_with(promising_zone=ZONE | {"min_increase": 150})
    assert second_review(section, right((180, 210), (220, 315))).result.proposals[0].size == 1050


@pytest.mark.parametrize(("cleared", "outcome"), [(220, "continue"), (175, "increase")])
def test_the_plan_can_ask_for_both_powers_in_the_zone(cleared, outcome):
    section = section_with(promising_zone=ZONE | {"judged_on": "both"})
    assert second_review(section, right((180, 210), (cleared, 315))).result.outcome == outcome


@pytest.mark.parametrize("test", ["conventional", "weighted"])
def test_after_an_increase_the_final_bound_is_the_one_planned(test):
    section = section_with(promising_zone=ZONE | {"test": test})
    second = second_review(section, right((177, 210), (220, 315)))
    final = Reviewed(section, right((440, 520), (500, 780)), number=3, after=second)
    stages = sqrt(525 / 900) * 9 / sqrt(210 * 0.16) + sqrt(375 / 900) * 15 / sqrt(310 * 0.16)
    assert final.primary.tests["sensitivity"].now.z == approx(stages if test == "weighted" else 24 / sqrt(520 * 0.16))
    assert final.bounds() == THREE_LOOKS
    assert (final.result.basis, final.result.outcome) == ("increased", "efficacy")


def test_the_overrun_is_tested_at_the_level_of_its_information():
    second = second_review(ORDERED, table_of(A=STRONG, B=STRONG, C=STRONG, D=WEAK))
    more = right((13, 14), (14, 21))
    table = table_of(A=STRONG + more, B=STRONG + more, C=STRONG + more, D=WEAK + more)
    final = Reviewed(ORDERED, table, number=3, after=second)
    assert (final.result.basis, final.result.outcome, final.result.crossed) == ("overrun", "efficacy", 3)
    assert final.bounds() == approx([4.612728, 2.612853], abs=1e-4)  # t = c(200, 560, 900) / 900
    assert final.bounds(pair=3) == approx([4.612728, 2.712576, 2.689567], abs=1e-4)  # t = c(200, 525, 560, 900) / 900


def test_an_early_stop_without_overrun_keeps_its_bound():
    final = Reviewed(section_with(), STRONG, number=3, after=second_review(section_with(), STRONG))
    assert (final.result.outcome, final.bounds()[-1]) == ("efficacy", approx(2.712576, abs=1e-4))


def test_a_short_final_analysis_spends_what_is_left():
    # typeOfDesign = "asUser", informationRates = c(200, 525, 800) / 800, with the first two amounts as planned.
    final = Reviewed(section_with(), right((262, 320), (300, 480)), number=3, after=second_review(section_with(), WEAK))
    assert (final.result.outcome, final.bounds()[-1]) == ("not-shown", approx(1.973147, abs=1e-4))


def test_a_final_analysis_with_no_new_case_still_tests_sensitivity():
    second = Reviewed(section_with(), right((180, 210), (220, 315)), number=2)
    final = Reviewed(section_with(), right((180, 210), (230, 330)), number=3, after=second)
    assert (second.result.outcome, final.result.outcome) == ("continue", "efficacy")
    assert final.bounds() == approx([1.959964], abs=1e-4)


def test_an_unscheduled_review_spends_alpha_and_adapts_nothing():
    first = Reviewed(FIRST_LOOK, EARLY)
    table = right((100, 120), (120, 180))
    review = Reviewed(FIRST_LOOK, table, number=None, after=first, name="Unscheduled", tests=("efficacy", "futility"))
    assert review.bounds() == approx(
        [4.612728, 3.712056, 2.716089, 1.978575], abs=1e-4
    )  # t = c(200, 300, 525, 900) / 900
    assert (review.result.auc_is_futile, review.result.threshold, review.result.zone) == (None, None, None)


def test_earlier_reviews_can_be_assumed_or_held_elsewhere():
    assumed = Reviewed(section_with(), WEAK, number=2, assumes_earlier_reviews=True)
    held = [PlannedReview(name="Elsewhere", subjects=150, held={"information": 200}), *REVIEWS[1:]]
    assert assumed.bounds() == THREE_LOOKS
    assert Reviewed(section_with(), WEAK, number=2, reviews=held).bounds() == THREE_LOOKS
    assert [look.is_assumed for look in assumed.primary.tests["sensitivity"].looks] == [True, False]


def test_no_new_information_is_no_look():
    first = Reviewed(FIRST_LOOK, EARLY)
    review = Reviewed(FIRST_LOOK, EARLY, number=2, after=first)
    assert isinstance(review.result.zone, NotEstimable)
    assert review.result.memory.looks == first.result.memory.looks
    assert isinstance(review.primary.tests["sensitivity"], NotEstimable)
