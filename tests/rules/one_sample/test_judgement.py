"""A test of one rate by stages, over a trial's reviews."""

from datetime import date

import pytest
from pytest import approx

from app.language.problems import InvalidPlan
from app.rules.base.which_review import Occasion
from app.rules.one_sample.design.stages import Staged
from app.stats.estimable import NotEstimable
from app.stats.exact.stage_designs import bayesian_stages
from app.stats.exact.stages import Stage, staged_chances
from tests.support.in_r import checked_in_r, needs_r
from tests.support.reviews import BINARY, Reviewed, bounds_rule, plan_with, subjects_of

RESPONSE = BINARY | {"label": "Response", "better": "higher"}
SIMON = {"method": "simon-optimal", "expected_rate": 0.3, "alpha": 0.05, "power": 0.8}


def plan_of(endpoint=RESPONSE, sizes=(10, 20, 29), **fields):
    rule = {"type": "one-sample", "endpoint": "primary", "null_rate": 0.1} | (fields or SIMON)
    return plan_with(sizes=sizes, endpoint=endpoint, arms=[{"name": "Drug"}], rules={"primary": rule})


def review(plan, outcomes, **told):
    """Review subjects whose outcomes, in order of enrolment, are these digits."""
    return Reviewed(plan, subjects_of({"y": list(outcomes)}), **told)


def result(reviewed):
    return reviewed.closed.one_sample["primary"]


PASSED = "1100000000"
SUCCEEDS = PASSED + "1111" + "0" * 15


def test_simons_design_is_followed_to_an_estimate_that_allows_for_its_stages():
    first = review(plan_of(), PASSED)
    final = review(first.plan, SUCCEEDS, number=3, after=first)
    # Simon (1989), table 1: 1/10 and 5/29, with a type I error of 0.047.
    assert [each.stage for each in result(final).judged] == [Stage(10, futility=1), Stage(29, efficacy=6)]
    assert (result(first).outcome, result(final).outcome) == ("continue", "efficacy")
    found = result(final).after_stopping
    # R: x <- 2:10; sum(dbinom(x, 10, 0.1) * pbinom(5 - x, 19, 0.1, FALSE)); weighted.mean(x / 10, dhyper(x, 10, 19, 6))
    assert (found.p, found.unbiased) == approx((0.0470863, 0.2613085), abs=1e-7)
    assert found.interval[0] > 0.1
    assert (final.verdict.tone, final.state.drawn_on["primary"].rejection.review) == ("good", "Review 3")


def test_a_stage_counts_its_first_subjects_however_many_have_come_since():
    late = review(plan_of(), "1000000000" + "1111")
    assert (result(late).outcome, result(late).counts.events) == ("futility", 5)


def test_the_order_is_that_of_enrolment_and_not_of_the_file():
    plan = plan_with(
        **plan_of().model_dump(include={"arms", "rules", "endpoints"}, exclude_unset=True),
        sizes=(10, 29),
        subjects={"id": "id", "enrolled": "day"},
    )
    table = {"y": list("111" + "0" * 10), "day": ["2024-03-01"] * 3 + ["2024-01-01"] * 10}
    assert result(Reviewed(plan, subjects_of(table))).outcome == "futility"


def test_a_review_before_a_stage_judges_nothing_and_spends_nothing():
    early = review(plan_of(), "000")
    assert (result(early).judged, early.looks) == ([], [])
    assert "has not been reached" in early.verdict.headline


def test_a_stage_that_the_outcomes_so_far_decide_is_foretold():
    # The stages fail at 1 of 10 or fewer, and succeed at 6 of 29 or more.
    lost, open_, won = (review(plan_of(), outcomes) for outcomes in ("0" * 9, "0" * 8, PASSED + "1111"))
    assert "will cross its futility bound" in lost.verdict.headline
    assert "has not been reached" in open_.verdict.headline
    assert "will cross its efficacy bound" in won.verdict.headline
    assert (lost.looks, won.state.drawn_on["primary"].rejection) == ([], None)


def test_a_stage_stands_as_it_was_judged_until_its_review_is_corrected():
    plan, changed = plan_of(), "1000000000"
    first = review(plan, PASSED)
    later = review(plan, changed + "00", number=2, after=first)
    assert (result(later).outcome, result(later).judged[0].successes) == ("continue", 2)
    assert "stands as it was judged" in later.text
    assert result(review(plan, changed, corrected=first.results)).outcome == "futility"


@pytest.mark.parametrize(("responses", "tone"), [(6, "good"), (5, "notice")])
def test_a_success_is_not_green_once_revised_outcomes_fall_short_of_its_bound(responses, tone):
    first = review(plan_of(), "1" * 7 + "0" * 22)
    final = review(plan_of(), "1" * responses + "0" * (29 - responses), number=2, after=first)
    assert (result(final).outcome, final.verdict.tone) == ("efficacy", tone)


@pytest.mark.parametrize(("later", "tone"), [(0, "notice"), (3, "good")])
def test_an_early_success_is_not_green_if_a_later_stage_would_fall_short(later, tone):
    plan = plan_of(method="table", stages=[{"subjects": 10, "efficacy": 5}, {"subjects": 29, "efficacy": 8}])
    first = review(plan, "1" * 5 + "0" * 5)
    final = review(plan, "1" * 5 + "0" * (24 - later) + "1" * later, number=3, after=first)
    assert (result(final).outcome, final.verdict.tone) == ("efficacy", tone)
    assert ("the stage of 29 would have 5, where efficacy takes 8 or more" in final.text) == (tone == "notice")


def test_going_on_past_a_futility_bound_puts_a_caution_on_a_later_success():
    first = review(plan_of(), "0" * 10)
    final = review(first.plan, "0" * 10 + "1" * 8 + "0" * 11, number=3, after=first)
    assert (result(final).outcome, final.verdict.tone) == ("efficacy", "notice")
    assert isinstance(result(final).after_stopping, NotEstimable)


def test_an_accepted_stop_for_futility_stands_whatever_comes_in_later():
    first = review(plan_of(), "0" * 10)
    final = review(first.plan, "0" * 10 + "1" * 19, number=3, after=first, is_stopped=True)
    assert (result(final).outcome, final.state.rejected) == ("futility", set())


@pytest.mark.parametrize("reached", [8, 11, 20, 28])
def test_a_trial_that_ends_short_gets_the_lowest_bound_that_keeps_alpha(reached):
    final = review(plan_of(), SUCCEEDS[:reached], number=3)
    *earlier, last = [each.stage for each in result(final).judged]
    lower = sum(staged_chances([*earlier, Stage(reached, efficacy=last.efficacy - 1)], 0.1).upper)
    assert (last.n, result(final).is_shortened) == (reached, True)
    assert result(final).error <= 0.05 < lower


def test_a_bad_event_mirrors_a_good_one():
    table = [{"subjects": 10, "futility": 9}, {"subjects": 29, "efficacy": 23}]
    plan = plan_of(BINARY, null_rate=0.9, stages=table, alpha=0.05)
    mirrored = result(review(plan, SUCCEEDS.translate(str.maketrans("01", "10")), number=3))
    usual = result(review(plan_of(), SUCCEEDS, number=3))
    assert mirrored.judged == usual.judged
    assert mirrored.after_stopping.interval == approx([1 - each for each in reversed(usual.after_stopping.interval)])


def test_a_predictive_design_has_the_bounds_of_lee_and_liu():
    fields = {"method": "bayesian", "prior": {"events": 0.2, "others": 0.8}, "success": 0.86, "futility_below": 0.001}
    plan = plan_of(sizes=(36,), null_rate=0.2, stages=list(range(10, 37)), **fields)
    stages = Staged.in_plan(plan, plan.rules["primary"]).stages
    first_at = {stage.futility: stage.n for stage in reversed(stages[:-1])}
    # R: the largest x at each n with sum(choose(m, y) * beta(.2 + x + y, .8 + 36 - x - y)) / beta(.2 + x, .8 + n - x)
    # under 0.001, where m is 36 - n and y runs over the further counts that reach 11.
    assert [first_at[count] for count in range(10)] == [10, 17, 21, 24, 27, 29, 31, 33, 34, 35]
    assert stages[-1].efficacy == 11


def test_another_null_rate_is_another_hypothesis():
    first = review(plan_of(), PASSED)
    amended = plan_of(**SIMON | {"null_rate": 0.05, "expected_rate": 0.25})
    assert len(review(amended, SUCCEEDS, number=3, after=first).state.retired) == 1


def test_the_open_side_of_one_arm_does_not_depend_on_its_outcomes():
    one, other = review(plan_of(), PASSED), review(plan_of(), "0" * 10)
    assert (one.open, one.open_html) == (other.open, other.open_html)


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"open": "pooled-outcomes"}, "the pooled outcome is the trial's result"),
        ({"rules": bounds_rule()}, "compares an arm with control"),
        (
            {"rules": {"primary": {"type": "one-sample", "endpoint": "primary", "null_rate": 0.1, "stages": [20]}}},
            "must end with a bound",
        ),
    ],
)
def test_what_cannot_work_with_one_arm_is_refused(sections, message):
    with pytest.raises(InvalidPlan, match=message):
        plan_with(arms=[{"name": "Drug"}], **sections)


@needs_r
def test_r_agrees(tmp_path):
    bayesian = plan_of(
        method="bayesian", stages=[10, 20, 29], success=0.9, predictive_success=0.99, futility_below=0.05
    )
    reviews = [
        review(plan, outcomes, number=3)
        for plan in (plan_of(), bayesian)
        for outcomes in (SUCCEEDS, "0" * 12, SUCCEEDS[:25])
    ]
    assert "unbiased estimate" in checked_in_r(tmp_path, *reviews)


def test_a_stage_says_whom_it_has_passed_over():
    table = {"y": ["1", "", *"0" * 9, ""], "site": "A"}
    passed = Reviewed(plan_of(), subjects_of(table))
    assert (result(passed).outcome, result(passed).passed_over) == ("futility", 1)
    assert "passes over 1 earlier subject" in passed.text


def test_a_planned_stage_that_decides_the_final_analysis_is_not_taken_for_a_short_trial():
    stages = [{"subjects": 10, "efficacy": 6}, {"subjects": 20, "efficacy": 7}, {"subjects": 29, "efficacy": 8}]
    first = review(plan_of(method="table", stages=stages), PASSED)
    final = review(first.plan, PASSED + "1" * 5 + "0" * 13 + "1", number=3, after=first)
    assert (result(final).outcome, result(final).is_shortened, final.verdict.tone) == ("efficacy", False, "good")
    short = review(first.plan, PASSED + "1" * 5, number=3, after=first)
    assert (result(short).outcome, result(short).is_shortened, short.verdict.tone) == ("efficacy", True, "notice")


def test_a_predictive_probability_that_equals_its_limit_is_not_below_it():
    # By Laplace's rule of succession, the chance of a second success after 1 in 8 is exactly 2 in 10.
    stages = bayesian_stages([8, 9], null_rate=0.2, prior=(1, 1), success=0.6, futility=0.2)
    assert stages == [Stage(8, futility=0), Stage(9, efficacy=2)]


def test_lowering_the_rate_to_beat_after_a_failed_stage_brings_a_caution():
    failed = review(plan_of(), "1" + "0" * 9)
    amended = plan_of(method="table", null_rate=0.05, stages=[{"subjects": 29, "efficacy": 5}])
    final = review(amended, "1" + "0" * 9 + "1111" + "0" * 15, number=3, after=failed)
    assert (result(failed).outcome, result(final).outcome, final.verdict.tone) == ("futility", "efficacy", "notice")
    assert "changed or added this rule after a stage had been judged" in final.text


def test_a_claim_has_a_caution_where_the_trial_was_cut_short_after_a_stage_that_could_only_fail():
    first = review(plan_of(), PASSED + "11100")
    final = review(first.plan, PASSED + "1110000", number=3, after=first, is_stopped=True)
    # R: x <- 2:10; sum(dbinom(x, 10, 0.1) * pbinom(4 - x, 7, 0.1, FALSE))
    assert (result(final).outcome, result(final).after_stopping.p) == ("efficacy", approx(0.02103, abs=1e-5))
    assert final.verdict.tone == "notice"
    assert "“Review 1” had no part in ending the trial" in final.text


def test_a_claim_has_a_caution_where_the_trial_ended_on_results_seen_before_its_first_stage():
    seen = review(plan_of(), "0110100", occasion=Occasion.unscheduled(["efficacy"]))
    final = review(seen.plan, "0110100", number=3, after=seen, is_stopped=True)
    assert (result(final).outcome, final.verdict.tone) == ("efficacy", "notice")


def test_a_failed_stage_that_the_board_went_past_is_not_the_verdict_at_a_later_stop():
    outcomes, safety = "0" * 10 + "1" * 8 + "0" * 11, Occasion.unscheduled(["safety"])
    first = review(plan_of(), outcomes[:10], cutoff=date(2024, 1, 1))
    later = review(first.plan, outcomes, occasion=safety, after=first, cutoff=date(2024, 2, 1))
    final = review(first.plan, outcomes, number=3, after=later, is_stopped=True, cutoff=date(2024, 3, 1))
    assert (result(final).outcome, "went on past a binding futility bound" in final.text) == ("efficacy", True)


@pytest.mark.parametrize(
    ("outcomes", "undated", "outcome", "is_doubted"),
    [
        ("110000000000", [0], "futility", True),
        ("010000000010", [0], "continue", True),
        ("111100000000", [0], "continue", False),
        ("1100000000", [0], "continue", False),
        ("110000000000", range(12), "continue", False),
    ],
)
def test_a_stage_that_hangs_on_the_place_of_an_undated_subject_says_so(outcomes, undated, outcome, is_doubted):
    plan = plan_with(
        **plan_of().model_dump(include={"arms", "rules", "endpoints"}, exclude_unset=True),
        sizes=(10, 29),
        subjects={"id": "id", "enrolled": "day"},
    )
    days = ["" if place in undated else f"2024-01-{place + 1:02}" for place in range(len(outcomes))]
    reviewed = Reviewed(plan, subjects_of({"y": list(outcomes), "day": days}), cutoff=date(2024, 2, 1))
    assert result(reviewed).outcome == outcome
    assert ("another place could change a stage's result" in " ".join(reviewed.verdict.sentences)) == is_doubted


def test_a_final_analysis_speaks_of_no_next_stage():
    first = review(plan_of(), PASSED)
    final = review(first.plan, PASSED, number=3, after=first, is_stopped=True)
    assert ["The next stage is at" in each.text for each in (first, final)] == [True, False]


@pytest.mark.parametrize(("outcomes", "bound"), [("1" * 5 + "0" * 7, 18), ("1" * 4 + "0" * 11 + "1" * 5 + "0" * 6, 22)])
def test_a_trial_that_ends_short_succeeds_with_a_count_that_already_meets_a_later_bound(outcomes, bound):
    """Whitehead's lines give 18 of 60 and 22 of 75. By R's dbinom, the first four stages already spend 0.0639."""
    triangle = {"method": "triangular", "null_rate": 0.2, "expected_rate": 0.4, "alpha": 0.05, "power": 0.9}
    plan = plan_of(sizes=(45, 75), stages=[15, 30, 45, 60, 75], **triangle)
    final = review(plan, ("1" * 4 + "0" * 11) * 2 + "1" * 5 + "0" * 10 + outcomes, number=2)
    last = result(final).judged[-1]
    assert (last.stage.efficacy, last.successes, last.outcome) == (bound, bound, "efficacy")
    assert final.verdict.tone == "notice"
