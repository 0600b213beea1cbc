"""The check of plans that have several hypotheses, or rules with their own looks and spending times."""

import pytest

from app.checking.check import check_plan
from app.language.problems import InvalidPlan
from app.reports.checking.text import as_text
from app.reports.plan_summary import plan_summary
from tests.checking.plans import HAZARDS, MEANS, RATES, bounded, checked, column, computed, example, said, small_plan

ARMS = [{"name": "Control", "control": True}, {"name": "Low"}, {"name": "High"}]
DOSES = {"low": bounded(treatment="Low"), "high": bounded(treatment="High")}
TWO_ENDPOINTS = {"y": {"label": "Death", **HAZARDS}, "x": {"label": "Relapse", **HAZARDS, "time": "u", "status": "x"}}
TWO_RULES = {"one": bounded(), "two": bounded(endpoint="x")}
POCOCK = {"method": "lan-demets-pocock"}
WARNING = "Rules that claim benefit share no alpha"


def check_of(rules, sizes=(300, 600), **sections):
    return check_plan(small_plan(HAZARDS, rules, sizes, unit="events", **sections))


def familywise(check):
    """The last row: the error with no benefit, and its upper limit."""
    table = next(table for table in check.tables if "familywise" in table.title)
    return [getattr(cell, "value", None) for cell in table.rows[-1].cells]


def warnings(check):
    return [finding.kind for finding in check.findings if finding.headline == WARNING]


@pytest.mark.parametrize(
    ("sizes", "control", "expected"),
    [
        # R: 1 - integrate(function(x) dnorm(x) * pnorm((qnorm(0.975) - sqrt(r) * x) / sqrt(1 - r))^2, -Inf, Inf)$value
        ((600,), 1, 0.045378),  # r = 1/2
        ((600,), 2, 0.047327),  # r = 1/3
        # 20 million trials of three arms' sums in R, against the bounds 2.96259 and 1.96860. Standard error 0.00005.
        ((300, 600), 1, 0.04544),
    ],
)
def test_two_arms_that_share_a_control_but_no_alpha(sizes, control, expected):
    check = check_of(DOSES, sizes, arms=[ARMS[0] | {"allocation": control}, *ARMS[1:]])
    assert familywise(check) == pytest.approx([expected, 0.05], abs=1.5e-4)
    assert warnings(check) == ["type-one-error"]
    assert "taken to be independent" not in said(check, "type-one-error")


def test_own_looks_that_are_the_reviews_give_the_same_correlation():
    rules = DOSES | {"high": bounded(treatment="High", looks={"Review 1": 200, "Review 2": 400})}
    assert familywise(check_of(rules, arms=ARMS))[0] == pytest.approx(0.04544, abs=1.5e-4)


@pytest.mark.parametrize("fields", [{}, {"futility": POCOCK | {"binding": True}}])
def test_a_copy_of_a_rule_adds_no_error(fields):
    check = check_of({"one": bounded(**fields), "two": bounded(**fields)})
    assert familywise(check)[0] == pytest.approx(0.025, abs=1e-4)


def test_two_endpoints_are_said_to_be_taken_as_independent():
    check = check_of(
        TWO_RULES,
        endpoints=TWO_ENDPOINTS,
        check={"stated": [{"source": "S", "figure": "familywise-error", "value": "4.9%"}]},
    )
    assert familywise(check) == pytest.approx([1 - 0.975**2, 0.05])
    assert "taken to be independent" in said(check, "type-one-error")
    assert "at most 0.0500" in said(check, "type-one-error")
    assert [each.agrees for each in check.stated] == [True]


def test_alpha_that_is_split_by_hand_gets_a_notice_only():
    rules = {name: rule | {"alpha": 0.0125} for name, rule in TWO_RULES.items()}
    assert warnings(check_of(rules, endpoints=TWO_ENDPOINTS)) == ["other-model"]


@pytest.mark.parametrize(
    ("sections", "expected"),
    [
        ({"families": {"main": {"holm": ["one", "two"]}}}, 1 - 0.9875**2),
        ({"families": {"main": {"order": ["one", "two"]}}}, 0.025),
        ({"analyses": [{"type": "testing-order", "steps": [{"rule": "two"}, {"rule": "one"}]}]}, 0.025),
    ],
)
def test_rules_that_share_alpha_get_no_warning(sections, expected):
    rules = TWO_RULES | {"two": bounded(endpoint="x", maximum=600)}
    check = check_of(rules, endpoints=TWO_ENDPOINTS, **sections)
    assert familywise(check) == pytest.approx([expected, 0.025])
    assert check.findings == []


def test_two_orders_that_branch_from_one_rule_share_no_alpha_once_it_succeeds():
    orders = [
        {"type": "testing-order", "steps": [{"rule": "one"}, step]} for step in ({"rule": "two"}, {"endpoint": "x"})
    ]
    check = check_of(TWO_RULES, endpoints=TWO_ENDPOINTS, analyses=orders)
    assert familywise(check) == pytest.approx([0.025, 0.05])
    assert warnings(check) == ["type-one-error"]


def test_a_gated_bayesian_rule_adds_no_error_but_leaves_the_limit_unknown():
    rule = {"type": "bayesian", "endpoint": "y", "success": 0.975}
    gated = check_plan(small_plan(RATES, {"primary": rule, "next": rule | {"after": "primary"}}, [60]))
    assert familywise(gated) == [pytest.approx(column(gated, "Type I error", "Success")["no-benefit"]), None]
    assert warnings(gated) == []
    assert warnings(check_plan(small_plan(RATES, {"primary": rule, "next": rule}, [60]))) == ["type-one-error"]


def test_the_examples_bounds_at_first_and_at_most_are_rpacts():
    # rpact 3.3.4, getDesignGroupSequential(typeOfDesign = "asUser"), with each function read at its spending times.
    check = checked("oncology-graph")
    table = next(table for table in check.tables if "family “efficacy”" in table.title)
    first, most = ([row.cells[index].value for row in table.rows] for index in (2, 5))
    assert first == pytest.approx([3.43603, 2.69235, 2.27823, 2.87951, 2.47398, 2.69282, 2.78474], abs=1e-4)
    assert most == pytest.approx([3.04542, 2.37786, 2.01059, 2.47626, 1.99615, 2.10346, 2.16084], abs=1e-4)
    # The response rate is summed exactly, and its counts move in steps.
    assert [each.headline for each in check.findings] == [
        "The type I error of “response” is slightly above its one-sided alpha of 0.005"
    ]


def test_a_rule_with_its_own_looks_has_the_power_of_its_own_events():
    # rpact 3.3.4: getPowerSurvival(that design, hazardRatio = 0.68, maxNumberOfEvents = 470, directionUpper = FALSE)
    check, title = checked("oncology-graph"), "expected size of “progression-free-survival”"
    assert column(check, title, "Success") == pytest.approx({"no-benefit": 0.0075, "expected": 0.9573157}, abs=1e-5)
    assert column(check, title, "Expected size")["expected"] == pytest.approx(362.6526, abs=0.01)


@pytest.mark.parametrize("endpoint", [RATES, MEANS])
def test_a_rule_that_ends_early_is_not_run_to_the_size_of_the_final_analysis(endpoint):
    stated = [
        {"source": "S", "figure": "power-by-formula", "scenario": "expected", "value": "1%"},
        {"source": "S", "figure": "required-size", "value": 1},
    ]
    early = bounded(looks={"Review 1": 30, "Review 2": 60})
    checks = [
        check_plan(small_plan(endpoint, {"primary": rule}, sizes, check={"stated": stated}))
        for rule, sizes in ((early, [30, 60, 150]), (bounded(), [30, 60]))
    ]
    assert computed(checks[0], "power-by-formula") == pytest.approx(computed(checks[1], "power-by-formula"))
    for name in ("Success", "Expected size"):
        assert column(checks[0], "Type I error", name) == pytest.approx(column(checks[1], "Type I error", name))


def test_a_rule_with_its_own_looks_is_not_followed_through_a_reestimation():
    rules = {"primary": bounded(looks={"Review 2": 100}), "size": {"type": "blinded-reestimation", "endpoint": "y"}}
    assert "its own `looks` is not followed" in said(check_plan(small_plan(RATES, rules, [50, 100])), "not-computed")


def test_the_exact_sum_spends_by_the_stated_times():
    # Kim and DeMets's linear function read at 0.2 spends 0.005, and so does a listed amount.
    timed = bounded(efficacy={"method": "kim-demets", "rho": 1}, spending_time=[0.2, 1])
    listed = bounded(efficacy={"method": "user", "cumulative": [0.005, 0.025]})
    one, other = (check_plan(small_plan(RATES, {"primary": rule}, [40, 80])) for rule in (timed, listed))
    assert column(one, "Type I error", "Success") == pytest.approx(column(other, "Type I error", "Success"))


def test_a_bound_stated_for_a_late_look_spends_by_the_planned_fraction():
    # rpact 3.3.4, "asUser" at the information 0.7 and 1, with Pocock's function read at 0.5 and 1.
    stated = [{"source": "S", "figure": "bound-z", "review": 2, "information": [0.7], "value": "2.1220"}]
    check = check_of({"primary": bounded(efficacy=POCOCK, spending_time="lesser")}, check={"stated": stated})
    assert computed(check, "bound-z") == pytest.approx([2.12201], abs=1e-4)


def test_other_sizes_of_the_reviews_are_refused_for_a_rule_that_would_ignore_them():
    scenarios = {"late": {"hazard_ratio": 0.7, "interims": [400]}}
    with pytest.raises(InvalidPlan, match="Remove `interims`"):
        check_of({"primary": bounded(spending_time="planned")}, check={"scenarios": scenarios})


def test_the_plans_page_gives_each_member_the_alpha_that_it_holds():
    blocks = plan_summary(example("oncology-graph"), checked("oncology-graph"))
    words = " ".join(item for block in blocks for item in getattr(block, "items", ()))
    assert "(0.0075 at first, and at most 0.025)" in words
    assert "320 at “First interim analysis”, then 470 at “Second interim analysis”, which is its last" in words
    assert "spent by the stated times (0.6, 1)" in words
    assert "If “Response by week 18” is rejected, its alpha passes 100% to “Progression or death”." in words
    assert "efficacy at one-sided" not in words
    assert "of 0.025" not in as_text(blocks).replace("alpha of 0.025", "")
