"""A supplied estimate as evidence for the rules, and in the ledger."""

from math import exp, sqrt

import pytest
from pytest import approx

from app.analysis.dummy_key import dummy_key
from app.analysis.supplied import estimate_faults, made_up_estimates
from app.endpoints.base.supplied import SuppliedEstimate
from app.rules.base.which_review import Occasion
from app.stats.estimable import NotEstimable
from app.tables.findings import UnusableData
from tests.endpoints.supplied.cases import DIFFERENCE, RATIO, enrolled, given, plan_of, reviewed
from tests.support.reviews import BINARY, OF, Reviewed, bounds_rule, counts, read

HALF = 0.3 * sqrt(2)
FIRST = given(difference=-0.9, standard_error=HALF)
SAFETY_FIRST = [
    {"name": "Safety", "subjects": 100, "masked": True, "tests": "safety"},
    {"name": "End", "subjects": 200},
]


def test_two_looks_agree_with_rpact():
    first = reviewed(FIRST)
    last = reviewed(given(difference=-0.75, standard_error=0.3, subjects=200), number=2, after=first)
    # getDesignGroupSequential(typeOfDesign = "asOF", informationRates = c(0.5, 1))
    assert first.bounds() == last.bounds() == approx([2.9626, 1.9686], abs=1e-4)
    assert (first.rule.z, first.rule.information, first.rule.outcome) == (approx(2.12132), approx(HALF**-2), "continue")
    # pnorm((2.12132 / sqrt(0.5) - 1.968596) / sqrt(0.5))
    assert first.rule.outlook.trend.probability == approx(0.92767, abs=1e-4)
    assert (last.rule.z, last.rule.outcome) == (approx(2.5), "efficacy")
    # getAnalysisResults(design, getDataset(cumulativeEvents = c(100, 200), cumulativeLogRanks = c(2.1213203, 2.5))),
    # whose log hazard ratios have a standard error of 1 / sqrt(50), and so are multiplied by -0.3 * sqrt(50).
    after = last.rule.after_stopping
    assert (after.median_unbiased, *after.interval) == approx((-0.744907, -1.334884, -0.150701), abs=1e-5)


def test_a_ratio_with_degrees_of_freedom_and_a_margin():
    plan = plan_of(RATIO | {"margin": 1.2})
    review = reviewed(given(ratio=0.8, standard_error_of_log=0.2, degrees_of_freedom=25), plan=plan)
    # -qnorm(pt((log(0.8) - log(1.2)) / 0.2, 25)); exp(log(0.8) + c(-1, 1) * qt(0.975, 25) * 0.2)
    assert review.rule.z == approx(1.9315347, abs=1e-6)
    assert review.comparison.estimate.interval == approx((0.5299082, 1.2077561))
    bound = review.rule.current.bounds.efficacy
    at_the_bound = reviewed(given(ratio=bound.effect, standard_error_of_log=0.2, degrees_of_freedom=25), plan=plan)
    assert at_the_bound.rule.z == approx(bound.z)


def test_a_model_that_gave_no_estimate_spends_no_alpha():
    none = reviewed(SuppliedEstimate(endpoint="primary", arm="Treatment", not_estimable="It did not converge"))
    assert (isinstance(none.rule, NotEstimable), none.looks) == (True, [])
    assert "It did not converge" in none.text
    last = reviewed(given(difference=-0.6, standard_error=0.3, subjects=200), number=2, after=none)
    assert last.bounds() == approx([1.959964])


def test_the_same_figures_are_one_look_whatever_their_note():
    extra = reviewed(FIRST, occasion=Occasion.unscheduled(["efficacy"]))
    planned = reviewed(given(difference=-0.9, standard_error=HALF, model="Reworded"), after=extra)
    assert [look.review for look in planned.looks] == ["Review 1"]
    second_try = reviewed(given(difference=-1.4, standard_error=HALF), after=extra)
    assert second_try.state.drawn_on["primary"].rejection is None
    assert [look.review for look in second_try.looks] == ["Unscheduled review"]


def test_a_correction_withdraws_the_verdict_of_a_wrong_figure():
    wrong = reviewed(given(difference=-1.9, standard_error=HALF))
    right = reviewed(FIRST, corrected=wrong.results)
    assert (wrong.rule.outcome, right.rule.outcome, len(right.looks)) == ("efficacy", "continue", 1)


def test_each_arm_of_a_family_has_its_own_estimate():
    arms = [
        {"name": "Control", "code": "C", "control": True},
        {"name": "Low", "code": "L"},
        {"name": "High", "code": "H"},
    ]
    rules = {
        arm: {"type": "boundaries", "endpoint": "primary", "treatment": arm, "efficacy": OF} for arm in ("Low", "High")
    }
    family = {"alpha": 0.025, "weights": {"High": 1, "Low": 0}, "transitions": {"High": {"Low": 1}}}
    plan = plan_of(arms=arms, rules=rules, families={"doses": family})
    both = [given(arm="Low", difference=-0.4, standard_error=0.5), given(arm="High", difference=-2, standard_error=0.5)]
    found = Reviewed(plan, enrolled(arms="LHC"), supplied=both).closed.boundaries
    assert {arm: (each.z, each.outcome, each.is_funded) for arm, each in found.items()} == {
        "Low": (approx(0.8), "continue", True),
        "High": (approx(4), "efficacy", True),
    }
    assert len(list(estimate_faults(plan, Occasion.planned(plan, 1), both[:1]))) == 1


def test_an_order_tests_superiority_after_non_inferiority_on_the_same_figures():
    order = {"type": "testing-order", "steps": [{"rule": "primary"}, {"endpoint": "primary", "test": "superiority"}]}
    plan = plan_of(DIFFERENCE | {"margin": 0.5}, analyses=[order])
    review = reviewed(given(difference=-0.45, standard_error=0.3, subjects=200), plan=plan, number=2)
    steps = review.results.supporting.found[0].steps
    assert [(each.effect.z, each.status) for each in steps] == [
        (approx(0.95 / 0.3), "shown"),
        (approx(1.5), "not-shown"),
    ]
    assert "Decline (supplied)" in review.text


@pytest.mark.parametrize(
    ("supplied", "words"),
    [
        ([], "is due at"),
        ([FIRST, FIRST], "given twice"),
        ([given(ratio=0.8, standard_error_of_log=0.1)], "is a difference in the plan"),
        ([given(difference=-9, standard_error=0.09)], "30 standard errors"),
        ([FIRST, given(difference=-1, standard_error=1, arm="Control")], "no treatment arm"),
        ([FIRST, given(difference=-1, standard_error=1, endpoint="primery")], "Did you mean `primary`"),
        ([given(difference=-1, standard_error=1, subjects=201)], "has 200 in that arm and control"),
    ],
)
def test_estimates_that_do_not_fit_stop_the_review(supplied, words):
    with pytest.raises(UnusableData, match=words):
        reviewed(*supplied)


def test_a_masked_review_takes_no_estimate_and_shows_none():
    fisher = {"safety": {"type": "fisher", "events": [{"label": "Death", "endpoint": "death"}]}}
    plan = plan_of(
        endpoints={"primary": DIFFERENCE, "death": BINARY}, reviews=SAFETY_FIRST, rules=bounds_rule() | fisher
    )
    data = counts((9, 50), (12, 50))
    with pytest.raises(UnusableData, match="does not show efficacy"):
        Reviewed(plan, data, supplied=[FIRST])
    masked = Reviewed(plan, data)
    assert (masked.results.mask, list(masked.closed.endpoints)) == ("masked", ["death"])


def test_a_standard_error_far_from_the_plans_is_doubted():
    assert reviewed(FIRST).comparison.caution is None
    variance = reviewed(given(difference=-0.9, standard_error=HALF**2))
    assert variance.comparison.caution in variance.verdict.sentences


def test_a_dry_run_makes_up_figures_with_the_noise_that_the_plan_expects():
    plan = plan_of(RATIO)
    data, occasion = read(plan, enrolled(100)).data, Occasion.planned(plan, 1)
    [made] = made_up_estimates(plan, data, dummy_key(plan, data, seed=1), occasion, seed=1)
    assert (made.subjects, made.standard_error_of_log) == (100, approx(0.15 * sqrt(2)))
    assert exp(-1) < made.ratio < exp(1)
    assert list(estimate_faults(plan, occasion, [made])) == []
