"""A hierarchy in a plan, and in a review."""

import pytest
from pytest import approx

from app.endpoints.open import design_of
from app.language.problems import InvalidPlan
from app.plans.terms import adoption_of
from app.stats.estimable import NotEstimable
from tests.endpoints.win_ratio.cases import DEATH, SCORE, STAYS, dated_plan, hierarchy, reviewed
from tests.support.reviews import bounds_rule, plan_with

EXPECTED = {"win_ratio": 1.5, "tied_pairs": 0.1}
ROWS = [f"{'TC'[n % 2]},01-01,{100 - 9 * (n % 5)},{int(n % 5 > 2)},{n % 3},{n * 7 % 23}" for n in range(40)]


@pytest.mark.parametrize(
    ("endpoint", "named"),
    [
        (hierarchy(covariates=["age"]), "strata"),
        (hierarchy(margin=1.2), "below 1"),
        (hierarchy(better="lower"), "better"),
        (hierarchy(DEATH, DEATH), "own `label`"),
        (hierarchy(DEATH | {"status": None}), "`status`"),
        (hierarchy(DEATH | {"table": "nowhere"}), "nowhere"),
        (hierarchy(STAYS, window_days=50), "longer"),
    ],
)
def test_an_unsound_plan_is_refused(endpoint, named):
    with pytest.raises(InvalidPlan, match=named):
        dated_plan(endpoint)


def test_a_levels_window_needs_a_date_of_enrolment():
    with pytest.raises(InvalidPlan, match="add `subjects"):
        plan_with(endpoint=hierarchy())


def test_an_interim_with_more_information_than_the_formula_foresaw_leaves_alpha_for_the_end():
    endpoint = hierarchy(expected=EXPECTED | {"tied_pairs": 0.6})
    review = reviewed(*ROWS, endpoint=endpoint, sizes=(40, 80), rules=bounds_rule())
    assert review.rule.information > 80 * 3 * 0.25 * 0.4 / (4 * 1.6)
    # rpact: getDesignGroupSequential(informationRates = c(0.5, 1), typeOfDesign = "asOF")$criticalValues
    assert review.bounds() == approx([2.962588, 1.968596], abs=1e-5)


def test_subjects_are_the_information_only_once_follow_up_is_over():
    rules = bounds_rule(information="subjects")
    assert dated_plan(hierarchy(window_days=100), rules=rules).rules["primary"].information == "subjects"
    with pytest.raises(InvalidPlan, match="window_days"):
        dated_plan(rules=rules)


@pytest.mark.parametrize(
    ("levels", "is_same"),
    [
        ([DEATH | {"label": "Died"}, SCORE], True),
        ([SCORE, DEATH], False),
        ([DEATH, SCORE | {"least_difference": 4}], False),
        ([DEATH, SCORE | {"better": "lower"}], False),
        ([DEATH, SCORE | {"column": "stays"}], False),
        ([DEATH, SCORE | {"window_days": 30}], False),
    ],
)
def test_the_hypothesis_is_the_levels_in_their_order(levels, is_same):
    def hypothesis(levels):
        plan = dated_plan(hierarchy(*levels, expected=EXPECTED), rules=bounds_rule())
        return adoption_of(plan).terms.test("primary").hypothesis

    assert (hypothesis(levels) == hypothesis([DEATH, SCORE])) == is_same


def test_the_size_is_that_of_yu_and_ganjus_formula():
    # 4 * 1.1 / (3 * (2 / 9) * 0.9) * (qnorm(0.975) + qnorm(0.9))^2 / log(1.5)^2
    signal = design_of(dated_plan(hierarchy(expected=EXPECTED)).endpoints["primary"]).signal(2)
    assert signal.size(power=0.9) == approx(468.6953771)


def test_a_blinded_re_estimation_reads_the_ties_of_those_who_await_no_level():
    rows = [f"{arm},01-01,9,0,,{score}" for arm, score in zip("TCTC", (0, 3, 6, 20), strict=True)]
    endpoint = hierarchy(DEATH, SCORE | {"window_days": 90}, expected=EXPECTED)
    rules = {"size": {"type": "blinded-reestimation", "endpoint": "primary"}}
    review = reviewed(*rows, "T,12-01,9,0,,", endpoint=endpoint, rules=rules)
    assert review.closed.reestimations["size"].pooled == approx(2 / 6)
    assert "33.3%" in review.text


@pytest.mark.parametrize(
    "rows",
    [
        ["T,01-01,9,0,0,1", "C,01-01,,,,"],
        ["T,01-01,,,,", "C,01-01,,,,"],
        ["T,01-01,100,0,0,1", "C,01-01,100,0,0,1"] * 3,
        ["T,01-01,100,0,0,1", "C,01-01,50,1,0,1"],
        ["T,01-01,50,1,0,1", "C,01-01,100,0,0,1"],
    ],
)
def test_without_both_wins_and_losses_the_report_says_why(rows):
    review = reviewed(*rows, endpoint=hierarchy(expected=EXPECTED), rules=bounds_rule(), open="pooled-outcomes")
    assert isinstance(review.comparison.statistic, NotEstimable)
    assert review.comparison.statistic.reason in review.text
    assert "did better" not in review.open_text


def test_the_shares_of_stratified_pairs_give_the_ratio_and_the_net_benefit():
    review = reviewed(*ROWS, endpoint=hierarchy(DEATH, SCORE, strata="stays"))
    contrast = review.closed.endpoints["primary"].contrasts["Treatment"]
    won, lost = (sum(contrast.figures[f"share_{side}_{n}"] for n in (1, 2)) for side in ("won", "lost"))
    assert (won / lost, won - lost) == approx(
        (review.comparison.estimate.value, contrast.estimates["net_benefit"].value)
    )


def test_each_of_several_arms_has_its_own_figure():
    arms = [
        {"name": "Control", "code": "C", "control": True},
        {"name": "Low", "code": "T"},
        {"name": "High", "code": "H"},
    ]
    review = reviewed(*ROWS, *(f"H{row[1:]}" for row in ROWS[:9]), arms=arms)
    assert review.text.count("and Control were decided") == 2


def test_a_supporting_hierarchy_is_compared_as_a_planned_one():
    analyses = [{"type": "subgroups", "endpoint": "again", "by": ["died"], "at": "every"}]
    review = reviewed(*ROWS, supporting_endpoints={"again": hierarchy(label="Again")}, analyses=analyses)
    assert review.text.count(f"n = 20 n = 20 {review.comparison.estimate.value:.3g}") > 0
