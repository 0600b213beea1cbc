"""Bounds that are stated, limits on power, triangles, and rules that claim no benefit."""

from dataclasses import replace
from math import log, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from app.language.problems import InvalidPlan
from app.ledger.events import LooksAssumed
from app.ledger.folding import Ledger
from app.rules.base.which_review import Occasion
from app.rules.boundaries.design.sequential import sequential_design
from tests.support.in_r import checked_in_r, needs_r
from tests.support.reviews import BINARY, OF, Reviewed, bounds_rule, counts, plan_with

EXPECTING = BINARY | {"measure": "odds-ratio", "expected": {"treatment": 0.4, "control": 0.6}}
THREE = (100, 200, 300)


def plan_of(sizes=(100, 200), endpoint=BINARY, **fields):
    rule = {name: value for name, value in bounds_rule(**fields)["primary"].items() if value is not None}
    return plan_with(sizes=sizes, endpoint=endpoint, rules={"primary": rule})


def stated(**values):
    return {"method": "stated", **values}


def unscheduled(plan, treatment, control, after=None):
    return Reviewed(plan, counts(treatment, control), occasion=Occasion.unscheduled(["efficacy"]), after=after)


def test_stated_bounds_apply_wherever_the_look_falls_and_their_true_error_is_given():
    plan = plan_of(efficacy=stated(z=[2.5, 1.96]))
    first = Reviewed(plan, counts((20, 75), (25, 75)))
    final = Reviewed(plan, counts((20, 100), (35, 100)), number=2, after=first)
    assert final.bounds() == [2.5, 1.96]
    # R: 1 - integrate(function(x) dnorm(x) * pnorm((1.96 - sqrt(.75) * x) / .5), -Inf, 2.5)$value
    assert final.rule.looks[-1].cumulative_alpha == approx(0.0262020661, abs=1e-7)
    assert final.rule.outcome == "efficacy"
    assert final.verdict.tone == "notice"
    assert "more than the plan's 0.025" in final.text


def test_an_adjusted_last_bound_keeps_alpha():
    plan = plan_of(efficacy=stated(p=0.01, final="adjusted"))
    final = Reviewed(plan, counts((20, 100), (35, 100)), number=2, after=Reviewed(plan, counts((12, 50), (15, 50))))
    # rpact: getDesignGroupSequential(typeOfDesign = "asUser", userAlphaSpending = c(0.01, 0.025))$criticalValues
    assert final.bounds() == approx([2.32634787, 2.07583568], abs=1e-5)
    assert final.verdict.tone == "good"


def test_the_peto_rule_takes_any_number_of_looks_and_leaves_the_last_bound_alone():
    peto = {"method": "haybittle-peto", "z": 3, "final": "unadjusted"}
    plan, review = plan_of(sizes=(500,), efficacy=peto, sides=2, alpha=0.01), None
    for size in (50, 100, 150, 200):
        review = unscheduled(plan, (size // 5, size), (size // 5, size), after=review)
    final = Reviewed(plan, counts((50, 250), (50, 250)), after=review)
    assert final.bounds() == approx([3, 3, 3, 3, 2.575829])
    assert final.bounds("harm") == approx([-3, -3, -3, -3, -2.575829])
    # rpact: 1 - the chance between the bounds, by getGroupSequentialProbabilities at (1:5) / 5.
    assert final.rule.looks[-1].cumulative_alpha == approx(0.0154586415, abs=1e-6)


def test_an_interim_look_that_passes_the_planned_size_keeps_its_own_stated_bound():
    review = Reviewed(plan_of(efficacy=stated(z=[3, 1.96])), counts((30, 110), (48, 110)))
    assert (review.bounds()[0], review.rule.outcome, review.rule.is_final) == (3, "continue", False)


def test_an_unplanned_look_gets_the_hardest_interim_bound_and_a_planned_one_may_take_its_place():
    plan = plan_of(THREE, efficacy=stated(z=[3.5, 2.5, 2]))
    hidden = unscheduled(plan, (20, 100), (38, 100))
    planned = Reviewed(plan, counts((20, 100), (38, 100)), number=2, after=hidden)
    assert (hidden.bounds()[0], hidden.rule.outcome) == (3.5, "continue")
    assert ([look.used.efficacy_z for look in planned.looks], planned.rule.outcome) == ([2.5], "efficacy")


@pytest.mark.parametrize(("events", "outcome"), [(23, "futility"), (22, "continue")])
def test_a_bound_on_the_effect_is_crossed_just_where_the_reported_estimate_passes_it(events, outcome):
    endpoint = BINARY | {"measure": "ratio", "expected": {"treatment": 0.35, "control": 0.5}}
    review = Reviewed(plan_of(endpoint=endpoint, futility=stated(effect=0.9)), counts((events, 50), (25, 50)))
    assert review.rule.outcome == outcome
    assert review.rule.current.bounds.futility.effect == 0.9


@pytest.mark.parametrize(
    ("futility", "read"),
    [
        ({"method": "conditional-power"}, lambda ahead: ahead.trend.probability),
        ({"method": "conditional-power", "assuming": "expected"}, lambda ahead: ahead.design.probability),
        ({"method": "predictive-power"}, lambda ahead: ahead.predictive),
    ],
)
def test_futility_on_power_is_crossed_just_where_the_reported_power_is_under_its_limit(futility, read):
    data = counts((27, 50), (30, 50))
    power = read(Reviewed(plan_of(THREE, EXPECTING), data).rule.outlook)
    for shift, outcome in ((1e-6, "futility"), (-1e-6, "continue")):
        plan = plan_of(THREE, EXPECTING, futility=futility | {"below": [power + shift, 0.5]})
        assert Reviewed(plan, data).rule.outcome == outcome


def test_the_bound_for_conditional_power_is_the_closed_form_where_only_the_end_tests_efficacy():
    plan = plan_of(efficacy={"method": "final-only"}, futility={"method": "conditional-power", "below": 0.2})
    review = Reviewed(plan, counts((12, 50), (15, 50)))
    assert review.bounds() == [None, approx(norm.ppf(0.975))]
    assert review.bounds("futility")[0] == approx(sqrt(0.5) * (norm.ppf(0.975) + norm.ppf(0.2) * sqrt(0.5)))


def test_a_triangle_follows_its_lines_at_the_observed_variance():
    plan = plan_of((60, 120, 180, 240), EXPECTING, efficacy={"method": "triangular"}, power=0.8)
    review = Reviewed(plan, counts((12, 30), (16, 30)))
    factor, variance = 1 + norm.ppf(0.8) / norm.ppf(0.975), review.comparison.statistic.information
    # The score's mean over its variance is the difference in rates over p(1 - p), a little under the log odds ratio.
    effect = 0.2 / 0.25
    reach, slope = factor * log(20) / effect - 0.583 * sqrt(variance), effect / (2 * factor)
    assert review.bounds()[0] == approx((reach + slope * variance) / sqrt(variance))
    assert review.bounds("futility")[0] == approx((3 * slope * variance - reach) / sqrt(variance))
    assert review.looks[0].is_binding


def test_two_triangles_go_on_testing_harm_inside_the_lower_one():
    plan = plan_of((60, 120, 180, 240), EXPECTING, efficacy={"method": "triangular"}, sides=2, alpha=0.05, power=0.8)
    assert "the test of harm goes on" in Reviewed(plan, counts((19, 30), (12, 30))).verdict.headline
    assert Reviewed(plan, counts((25, 30), (10, 30))).rule.outcome == "harm"


def test_a_rule_for_harm_alone_holds_no_alpha_and_never_claims_benefit():
    plan = plan_of(efficacy=None, harm={"method": "lan-demets-pocock", "alpha": 0.05})
    first = Reviewed(plan, counts((2, 50), (30, 50)))
    final = Reviewed(plan, counts((4, 100), (60, 100)), number=2, after=first)
    assert (final.rule.outcome, final.bounds(), final.state.rejected) == ("continue", [None, None], set())
    # rpact: getDesignGroupSequential(kMax = 2, typeOfDesign = "asP", alpha = 0.05)$criticalValues
    assert final.bounds("harm") == approx([-1.86621386, -1.88487532], abs=1e-5)
    assert final.verdict.headline == "Death: no bound is crossed"
    assert Reviewed(plan, counts((25, 50), (10, 50))).rule.outcome == "harm"


def test_a_review_of_futility_that_no_rule_judges_gets_the_comparison_and_spends_nothing():
    reviews = [{"name": "Interim", "subjects": 100, "tests": "futility"}, {"name": "Final", "subjects": 200}]
    review = Reviewed(plan_with(rules=bounds_rule(), reviews=reviews), counts((30, 50), (17, 50)))
    assert (review.bounds(), review.looks[0].spent) == ([None, approx(norm.ppf(0.975))], 0)
    assert review.rule.outlook.trend.probability < 0.001


def test_sixty_looks_for_harm_leave_efficacy_its_test():
    plan = plan_of(sizes=(400,), harm=stated(z=-3))
    first = Reviewed(plan, counts((5, 20), (5, 20)), occasion=Occasion.unscheduled(["harm"]))
    (look,) = first.looks
    more = [
        look.model_copy(update={"information": n, "used": replace(look.used, information=n)}) for n in range(42, 160, 2)
    ]
    past = Ledger(tuple(first.results.ledger)).plus(LooksAssumed(looks=tuple(more)))
    final = Reviewed(plan, counts((20, 200), (50, 200)), after=first, past=past)
    assert (len(final.looks), final.rule.outcome, final.bounds()[-1]) == (61, "efficacy", approx(norm.ppf(0.975)))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"efficacy": stated(z=[3, 2.5, 2])}, "must be one value, or 2"),
        ({"efficacy": stated(z=-3)}, "lies on the side of harm"),
        ({"efficacy": stated(z=1, final="adjusted")}, "leaves no alpha for the last"),
        ({"efficacy": stated(z=3, p=0.01)}, "exactly one of"),
        ({"harm": stated(z=3)}, "lies on the side of benefit"),
        ({"harm": {"method": "lan-demets-pocock"}}, "alpha"),
        ({"futility": stated(effect=0.01)}, "needs its `expected` effect"),
        ({"futility": {"method": "conditional-power", "below": 0.1, "binding": True}}, "only advises"),
        ({"efficacy": {"method": "conditional-power", "below": 0.1}}, "cannot be conditional-power"),
        ({"efficacy": None, "futility": OF}, "final-only"),
        ({"efficacy": None}, "at least one of"),
        ({"efficacy": {"method": "triangular"}}, "`expected` effect"),
    ],
)
def test_a_bound_that_cannot_work_is_refused_with_the_reason(fields, message):
    with pytest.raises(InvalidPlan, match=message):
        plan_of(**fields)


@needs_r
def test_r_agrees_with_each_method(tmp_path):
    designs = [
        {"efficacy": stated(p=[0.001, 0.01], final="adjusted"), "futility": stated(z=[-0.5, 0], binding=True)},
        {"efficacy": stated(p=[0.002, 0.01, 0.04]), "sides": 2, "alpha": 0.05},
        {"futility": {"method": "conditional-power", "below": 0.1, "assuming": "expected"}, "harm": stated(p=0.01)},
        {"futility": {"method": "predictive-power", "below": [0.05, 0.1]}},
        {"futility": stated(effect=1.1, binding=True)},
        {"efficacy": {"method": "triangular"}},
        {"efficacy": None, "harm": OF | {"alpha": 0.05}, "futility": stated(p=0.6)},
    ]
    reviews = []
    for plan in (plan_of(THREE, EXPECTING, **fields) for fields in designs):
        first = Reviewed(plan, counts((24, 52), (30, 52)))
        second = Reviewed(plan, counts((46, 100), (58, 100)), number=2, after=first)
        is_given = plan.rules["primary"].states_efficacy
        reviews += [
            second,
            *([Reviewed(plan, counts((70, 150), (88, 150)), number=3, after=second)] if is_given else []),
        ]
    printed = checked_in_r(tmp_path, *reviews)
    assert all(what in printed for what in ("true type I error", "power on the futility bound", "upper line"))


def by_the_calendar(test, **bounds):
    rule = {"type": "boundaries", "endpoint": "primary", **bounds}
    routine = {"every_months": 6, "first": "2024-06-01", "tests": [test]}
    return plan_with(sizes=(400,), rules={"primary": rule}, routine_reviews=routine)


@pytest.mark.parametrize("others", [{}, {"efficacy": OF}])
def test_a_stated_harm_bound_applies_where_every_interim_review_is_routine(others):
    plan = by_the_calendar("harm", harm=stated(z=-2.5), **others)
    for occasion in (Occasion.routine(plan, 1), Occasion.unscheduled(["harm"])):
        review = Reviewed(plan, counts((30, 50), (10, 50)), occasion=occasion)
        assert (review.rule.outcome, review.looks[-1].used.harm_z) == ("harm", -2.5)


def test_one_efficacy_value_is_for_the_routine_reviews_and_the_last_look_has_the_rest():
    plan = by_the_calendar("efficacy", efficacy=stated(p=0.001))
    first = Reviewed(plan, counts((20, 100), (25, 100)), occasion=Occasion.routine(plan, 1))
    final = Reviewed(plan, counts((40, 200), (55, 200)), after=first)
    assert final.bounds()[0] == approx(norm.isf(0.001))
    assert 1.96 < final.bounds()[1] < 1.97
    assert final.rule.looks[-1].cumulative_alpha == approx(0.025)


def test_an_interim_look_just_past_the_planned_size_is_judged_as_one_just_short_of_it():
    plan = plan_of((200, 400), efficacy={"method": "final-only"}, futility={"method": "predictive-power", "below": 0.1})
    short, past = (Reviewed(plan, counts((50, n), (60, n))) for n in (198, 210))
    assert (short.rule.outcome, past.rule.outcome) == ("futility", "futility")
    assert "At 105.0% of the planned information" in past.text


def test_a_look_may_have_no_limit_on_power():
    plan = plan_of(THREE, futility={"method": "conditional-power", "below": [None, 0.2]})
    first = Reviewed(plan, counts((25, 50), (25, 50)))
    second = Reviewed(plan, counts((50, 100), (50, 100)), number=2, after=first)
    assert (first.rule.outcome, second.rule.outcome) == ("continue", "futility")


def test_a_difference_in_rates_that_is_typed_in_points_is_refused():
    with pytest.raises(InvalidPlan, match="percentage points"):
        plan_of(endpoint=EXPECTING | {"measure": "difference"}, futility=stated(effect=-2))


def test_a_triangle_is_projected_from_the_variance_that_the_trial_has():
    plan = plan_of(THREE, EXPECTING, efficacy={"method": "triangular", "intercept": 5, "slope": 0.2})
    review = Reviewed(plan, counts((8, 50), (12, 50)))
    now, following = review.rule.looks[:2]
    # The upper line is 5 + 0.2 V, drawn in by 0.583 times the root of the step in V.
    v = next(v for v in np.arange(1, 20, 1e-4) if (5 + 0.2 * v - 0.583 * sqrt(v)) / sqrt(v) <= now.bounds.efficacy.z)
    assert following.bounds.efficacy.z == approx((5 + 0.4 * v - 0.583 * sqrt(v)) / sqrt(2 * v), abs=1e-3)


def test_two_triangles_go_on_for_harm_without_a_caution():
    plan = plan_of(THREE, EXPECTING, efficacy={"method": "triangular"}, sides=2, alpha=0.05)
    first = Reviewed(plan, counts((29, 50), (20, 50)))
    second = Reviewed(plan, counts((65, 100), (40, 100)), number=2, after=first)
    assert "the test of harm goes on" in first.verdict.headline
    assert second.rule.outcome == "harm"
    assert "went on past a binding" not in second.text


@pytest.mark.parametrize(("treated", "controls", "outcome"), [(20, 35, "efficacy"), (30, 20, "harm")])
def test_an_estimate_exactly_on_a_stated_effect_crosses_it(treated, controls, outcome):
    endpoint = BINARY | {"expected": {"treatment": 0.2, "control": 0.35}}
    plan = plan_of((200, 400), endpoint, efficacy=stated(effect=-0.15), harm=stated(effect=0.1))
    assert Reviewed(plan, counts((treated, 100), (controls, 100))).rule.outcome == outcome


def test_a_last_bound_that_spends_what_is_left_is_not_said_to_be_stated():
    plan = plan_of(endpoint=EXPECTING, efficacy=stated(effect=0.3))
    first = Reviewed(plan, counts((20, 50), (25, 50)))
    final = Reviewed(plan, counts((40, 100), (50, 100)), number=2, after=first)
    assert ["The plan states the efficacy bound" in each.text for each in (first, final)] == [True, False]


@pytest.mark.parametrize("test", ["harm", "futility"])
def test_a_line_of_a_triangle_is_drawn_in_for_the_gap_since_it_was_itself_tested(test):
    plan = plan_of(THREE, EXPECTING, efficacy={"method": "triangular"}, harm=stated(z=-3))
    data = counts((20, 50), (28, 50))
    between = Reviewed(plan, counts((19, 48), (27, 48)), occasion=Occasion.unscheduled([test]))
    alone, after = Reviewed(plan, data).looks[0].used, Reviewed(plan, data, after=between).looks[-1].used
    assert after.efficacy_z == approx(alone.efficacy_z)
    # On z, Whitehead's correction is 0.583 times the root of the share of V that is new: here 4%, in place of all.
    assert alone.futility_z - after.futility_z == approx(0.583 * (1 - 0.2) if test == "futility" else 0)


def test_the_plan_draws_a_triangle_in_as_if_a_review_of_harm_were_not_there():
    rules = bounds_rule(efficacy={"method": "triangular"}, harm=stated(z=-3))
    usual = [{"name": "Interim", "subjects": 100}, {"name": "Final", "subjects": 300}]
    with_harm, without = (
        sequential_design(plan_with(endpoint=EXPECTING, rules=rules, reviews=reviews), "primary").design.schedule[-2]
        for reviews in ([{"name": "Harm", "subjects": 90, "tests": "harm"}, *usual], usual)
    )
    assert with_harm.tests.stated == without.tests.stated


def test_a_planned_review_has_its_own_stated_harm_bound_after_an_unscheduled_one_on_the_same_data():
    plan, data = plan_of(THREE, harm=stated(z=[-3, -2.5, -2])), counts((38, 100), (20, 100))
    hidden = Reviewed(plan, data, occasion=Occasion.unscheduled(["harm"]))
    planned = Reviewed(plan, data, number=2, after=hidden)
    # R: sqrt(prop.test(c(38, 20), c(100, 100), correct = FALSE)$statistic)
    assert planned.rule.z == approx(-2.804977, abs=1e-6)
    assert (hidden.rule.outcome, planned.rule.outcome, planned.looks[-1].used.harm_z) == ("continue", "harm", -2.5)


def test_a_harm_bound_on_the_effect_follows_the_estimate_where_there_is_no_new_information():
    plan = plan_of(THREE, EXPECTING | {"measure": "difference"}, harm=stated(effect=0.15))
    first = Reviewed(plan, counts((10, 50), (5, 50)))
    second = Reviewed(plan, counts((29, 50), (21, 50)), number=2, after=first)
    # The difference is 0.16, although z is short of the bound that the first look had.
    assert second.rule.z > first.looks[-1].used.harm_z
    assert second.rule.outcome == "harm"
