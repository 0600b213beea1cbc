"""Each outcome of each rule.

Bounds are from rpact 3.3.4, for the fractions t beside them:
    getDesignGroupSequential(typeOfDesign = "asOF", alpha = 0.025, informationRates = t)$criticalValues
Conditional powers are from R, for x right out of n against the goal g, at n1 of N subjects, with the final bound c:
    z <- (x - g * n) / sqrt(n * g * (1 - g))
    pnorm(z * sqrt((N - n1) / n1) - (c * sqrt(N) - z * sqrt(n1)) / sqrt(N - n1))
and the power of a restart with N subjects is pnorm(z * sqrt(N / n1) - c).
"""

from functools import cache
from math import sqrt

import pytest
from pytest import approx

from app.language.reviews import PlannedReview
from app.ledger.state import Ledger
from app.stats.estimable import NotEstimable
from app.tables.findings import UnusableData
from tests.support.diagnostic import REVIEWS, ZONE, Reviewed, right, scored, section_with, table_of

THREE_LOOKS = approx([4.612728, 2.712576, 1.978450], abs=1e-4)  # t = c(200, 525, 900) / 900
EARLY = right((70, 80), (80, 120))
STRONG, WEAK = right((195, 210), (220, 315)), right((170, 210), (220, 315))
TOO_HIGH = scored({0.9: 60, 0.4: 10, 0.1: 10}, {0.1: 115, 0.9: 5})
FIRST_LOOK = section_with(auc_futility_below=0.75, threshold_change={}, promising_zone=ZONE)
ORDERED = section_with(pairs="ABCD", early_stop_needs=3, promising_zone=ZONE)


@cache
def first_review(section):
    return Reviewed(section, table_of(**{each.name: EARLY for each in section.endpoints}))


def second_review(section, table):
    return Reviewed(section, table, number=2, after=first_review(section))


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
    assert "at “Review 2”, which had all the planned information" in final.text


def test_a_review_that_does_not_test_efficacy_cannot_be_a_tests_last_look():
    section = section_with(endpoint={"prevalence": 0.2})
    reviews = [REVIEWS[0], PlannedReview(name="Futility", subjects=525, tests="futility"), REVIEWS[2]]
    second = Reviewed(section, WEAK, number=2, reviews=reviews)
    final = Reviewed(section, right((315, 360), (380, 540)), number=3, after=second, reviews=reviews)
    assert "its bound" not in second.text
    assert (final.result.outcome, final.bounds()) == ("efficacy", approx([1.959964], abs=1e-4))


def test_a_low_auc_suggests_futility_and_no_restart():
    review = Reviewed(FIRST_LOOK, right((60, 80), (89, 120)))
    assert review.primary.roc.auc == approx((60 / 80 + 89 / 120) / 2)
    assert (review.result.outcome, review.result.threshold, review.result.proposals) == ("futility", None, [])
    assert "suggests futility" in review.text


def test_a_review_of_safety_and_harm_is_not_the_first_look():
    reviews = [PlannedReview(name="Safety", subjects=50, tests=("safety", "harm")), *REVIEWS]
    assert Reviewed(FIRST_LOOK, TOO_HIGH, number=2, reviews=reviews).result.outcome == "restart"


def test_an_auc_on_the_limit_is_not_futile():
    assert Reviewed(FIRST_LOOK, right((60, 80), (90, 120))).result.auc_is_futile is False


def test_the_threshold_stays_when_the_gain_is_within_the_margin():
    review = Reviewed(FIRST_LOOK, scored({0.9: 67, 0.1: 13}, {0.9: 10, 0.6: 10, 0.1: 100}))
    advice = review.result.threshold
    powers = advice.going_on.product, advice.remaining.product, advice.full.product
    assert powers == approx((0.4104439, 0.3456951, 0.4276665), abs=1e-5)
    assert (review.result.outcome, review.result.proposals) == ("continue", [])
    assert review.bounds() == THREE_LOOKS
    assert "keeping the thresholds" in review.text


def test_a_restart_at_the_full_size_needs_the_margin():
    review = Reviewed(FIRST_LOOK, scored({0.9: 66, 0.1: 14}, {0.9: 10, 0.6: 10, 0.1: 100}))
    advice = review.result.threshold
    powers = advice.going_on.product, advice.remaining.product, advice.full.product
    assert powers == approx((0.1844011, 0.1788173, 0.2190974), abs=1e-5)
    assert (advice.clause, review.result.proposals[0].size) == ("full", 1100)
    assert "less than 80% power" in review.text


def test_a_threshold_that_sorts_the_subjects_alike_is_no_change():
    review = Reviewed(FIRST_LOOK, right((66, 80), (110, 120)))
    assert review.result.threshold.full.product > review.result.threshold.going_on.product + 0.025
    assert review.result.outcome == "continue"


def test_a_restart_is_proposed_without_a_test_of_efficacy_or_a_result_in_its_text():
    review = Reviewed(FIRST_LOOK, TOO_HIGH)
    (proposal,) = review.result.proposals
    assert review.result.threshold.remaining.product == approx(0.879355, abs=1e-5)
    assert (proposal.kind, proposal.review, proposal.size, proposal.replaces) == ("restart", 1, 900, 900)
    assert [word for word in proposal.text.split() if word[0].isdigit()] == ["200", "700", "900"]
    assert (review.result.tests_efficacy, review.bounds()[0]) == (False, None)
    assert "≥ 0.4" in review.report()


def test_the_plan_can_fix_the_size_of_a_restart():
    assert Reviewed(section_with(threshold_change={"size": "full"}), TOO_HIGH).result.proposals[0].size == 1100


def test_the_optimum_can_follow_the_goals():
    subjects = scored({0.9: 60, 0.4: 16, 0.1: 4}, {0.1: 85, 0.4: 33, 0.9: 2})
    best = {
        optimum: Reviewed(section_with(threshold_change={"optimum": optimum}), subjects).primary.roc.best.threshold
        for optimum in ("youden", "goals")
    }
    assert best == {"youden": 0.9, "goals": 0.4}


def test_an_accepted_restart_is_a_new_two_look_trial_at_the_new_threshold():
    later = scored({0.9: 90, 0.4: 22, 0.1: 18}, {0.1: 180, 0.4: 15})
    review = Reviewed(FIRST_LOOK, TOO_HIGH + later, number=2, after=Reviewed(FIRST_LOOK, TOO_HIGH))
    accuracy = review.primary.accuracy
    assert (accuracy.threshold, accuracy.sensitivity.events, accuracy.sensitivity.n) == (0.4, 112, 130)
    assert review.bounds() == approx([3.089127, 1.965707], abs=1e-4)  # t = c(325, 700) / 700
    assert 950 <= review.result.proposals[0].size == 200 + review.result.zone.increased.subjects <= 1300


def test_a_declined_restart_keeps_the_subjects_the_threshold_and_the_alpha():
    later = right((120, 130), (180, 195))
    review = Reviewed(FIRST_LOOK, TOO_HIGH + later, number=2, after=Reviewed(FIRST_LOOK, TOO_HIGH), accept=False)
    assert (review.primary.accuracy.threshold, review.primary.accuracy.subjects) == (0.5, 525)
    assert review.bounds()[1:] == approx([2.712502, 1.978447], abs=1e-5)  # t = c(525, 900) / 900


def test_a_restart_without_its_record_is_refused():
    first = Reviewed(FIRST_LOOK, TOO_HIGH)
    first.ledger = Ledger()
    with pytest.raises(UnusableData, match="no record of its thresholds"):
        Reviewed(FIRST_LOOK, STRONG, number=2, after=first)


def test_three_pairs_meet_the_condition_for_an_early_stop():
    review = second_review(ORDERED, table_of(A=STRONG, B=STRONG, C=STRONG, D=WEAK))
    assert (review.result.outcome, review.result.crossed, review.result.zone) == ("efficacy", 3, None)
    assert "meets the plan's condition for an early stop" in review.text


def test_the_primary_pair_alone_is_not_enough_and_later_pairs_are_not_reached():
    review = second_review(ORDERED, table_of(A=STRONG, B=WEAK, C=STRONG, D=STRONG))
    assert (review.result.outcome, review.result.crossed) == ("continue", 1)
    assert "not enough for an early stop" in review.text
    assert review.report().count("Not reached") == 2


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
    assert "no record of “Review 1”" in assumed.text


def test_no_new_information_is_no_look():
    first = Reviewed(FIRST_LOOK, EARLY)
    review = Reviewed(FIRST_LOOK, EARLY, number=2, after=first)
    assert isinstance(review.result.zone, NotEstimable)
    assert review.result.memory.looks == first.result.memory.looks
    assert "no more subjects with the condition (80)" in review.text


def test_a_trial_without_a_case_says_what_it_cannot_compute():
    review = Reviewed(FIRST_LOOK, right((0, 0), (8, 10)))
    assert review.result.outcome == "continue"
    assert "there are no subjects with the condition" in review.text
    assert "has no ROC curve" in review.report()


def test_a_constant_score_claims_no_certainty_and_says_what_is_missing():
    review = Reviewed(FIRST_LOOK, right((20, 20), (0, 30)))
    assert "(AUC) is 0.500 (95% interval not estimable)" in review.text
    assert "the device calls no subject negative" in review.report()


def test_a_renamed_pair_keeps_its_looks_unless_a_restart_knows_it_by_name():
    renamed = section_with(endpoint={"name": "B", "series": "A"})
    table = table_of(A=STRONG)
    assert Reviewed(renamed, table, key=table, number=2, after=first_review(section_with())).bounds() == THREE_LOOKS
    with pytest.raises(UnusableData, match="chose a threshold for “A”, but the plan now has “B”"):
        Reviewed(renamed, table, key=table, number=2, after=Reviewed(FIRST_LOOK, TOO_HIGH))
