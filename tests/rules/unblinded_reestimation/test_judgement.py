"""A size from the interim effect, the final test that follows, and a size that the board chooses."""

from datetime import date
from math import ceil, sqrt

import pytest
from pytest import approx
from scipy.stats import norm

from app.checking.check import check_plan
from app.language.problems import InvalidPlan
from app.ledger.adaptations import BOARD, Adaptation
from app.ledger.cautions.gathering import cautions_on
from app.reports.disclosure import what_the_sponsor_learns
from tests.support.in_r import checked_in_r, needs_r
from tests.support.reviews import BINARY, Reviewed, bounds_rule, counts, plan_with, rows, subjects_of

EXPECTING = BINARY | {"expected": {"treatment": 0.3, "control": 0.5}}
INTERIM = counts((19, 50), (25, 50))
SIZE = {"type": "unblinded-reestimation", "boundaries": "primary", "target_power": 0.8, "maximum": 800}
SUMMED = {"efficacy": {"method": "stated", "p": 0.01, "final": "adjusted"}}


def plan_of(bounds=None, **fields):
    return plan_with(endpoint=EXPECTING, rules=bounds_rule(**bounds or {}) | {"size": SIZE | fields})


def result(review):
    return review.closed.unblinded_reestimation["size"]


def final_after(first, treatment, control, adaptations=None):
    adaptations = first.closed.proposals if adaptations is None else adaptations
    return Reviewed(first.plan, counts(treatment, control), number=2, after=first, adaptations=adaptations)


def second_stage_z(first, final):
    ordinary, size = final.comparison.statistic.z, final.rule.information
    return (ordinary * sqrt(size) - first.rule.z * 10) / sqrt(size - 100)


def test_the_size_gives_the_conditional_power_and_the_stages_keep_their_weights():
    first = Reviewed(plan_of(), INTERIM)
    z, bound = first.rule.z, first.bounds()[-1]
    assert result(first).size == ceil(100 + 100 * ((bound * sqrt(2) - z + norm.ppf(0.8)) / z) ** 2)
    final = final_after(first, (85, 230), (112, 230))
    assert final.rule.z == approx((z + second_stage_z(first, final)) / sqrt(2))
    assert (final.bounds()[-1], final.rule.outcome, final.verdict.tone) == (approx(bound), "efficacy", "good")
    low, high = final.rule.after_resizing.interval
    assert low < final.rule.after_resizing.median_unbiased < high < 0
    assert final.rule.after_resizing.p_benefit == approx(final.rule.after_stopping.p_benefit)


@pytest.mark.parametrize("events", [97, 99, 101, 103, 105])
def test_the_sum_of_p_values_decides_and_its_interval_agrees(events):
    first = Reviewed(plan_of(SUMMED, test="sum-of-p"), INTERIM)
    final = final_after(first, (events, 250), (122, 250))
    is_under = norm.sf(first.rule.z) + norm.sf(second_stage_z(first, final)) <= 0.01 + sqrt(0.03)
    assert (final.rule.outcome == "efficacy") == is_under == (final.rule.after_resizing.interval[1] < 0)
    assert final.looks[-1].spent == approx(0.025)


def cut_on_a_large_expected_effect():
    endpoint = BINARY | {"test": "wald", "expected": {"treatment": 0.2, "control": 0.5}}
    rules = bounds_rule(efficacy={"method": "final-only"}) | {"size": SIZE | {"minimum": 130, "assuming": "expected"}}
    return Reviewed(plan_with(sizes=(100, 400), endpoint=endpoint, rules=rules), counts((24, 50), (25, 50)))


def test_a_size_well_short_of_the_plan_has_the_power_to_pass_both_tests():
    # se <- sqrt((0.48 * 0.52 + 0.25) / 50); h <- function(n) (qnorm(0.975) * sqrt(n) - 0.2 / se) / sqrt(n - 100)
    # The conditional power is pnorm(0.03 / se * sqrt(n - 100) - max(h(n), h(400))).
    found = result(cut_on_a_large_expected_effect())
    assert (found.needed, found.size, found.power) == approx((221.4054, 222, 0.8029431))


@pytest.mark.parametrize(("first_events", "events", "needed"), [(15, 15, "2.462"), (26, 34, "1.969")])
def test_a_check_of_a_short_trial_must_pass_both_tests_as_the_rule_must(first_events, events, needed):
    # R: z <- sqrt(prop.test(c(15, 28), c(50, 50), correct = FALSE)$statistic); b <- 1.9686
    # max(b, (z * 10 + (b * sqrt(2) - z) * sqrt(20)) / sqrt(120)), and the same for 26.
    check = {"type": "comparison", "endpoint": "primary", "method": "linear"}
    analyses = [check, {"type": "testing-order", "steps": [{"rule": "primary"}]}]
    plan = plan_with(endpoint=EXPECTING, rules=bounds_rule() | {"size": SIZE | {"minimum": 120}}, analyses=analyses)
    final = final_after(Reviewed(plan, counts((first_events, 50), (28, 50))), (events, 60), (34, 60))
    assert f"z must reach {needed} for benefit" in final.text
    assert f"{abs(final.rule.z):.3f}, needs 1.969" in final.text


def test_the_size_may_fall_and_a_hopeless_result_suggests_futility():
    plan = plan_of(
        {"efficacy": {"method": "final-only"}}, aim="power", minimum=120, maximum=300, futile_above_maximum=True
    )
    strong, weak = Reviewed(plan, counts((12, 50), (26, 50))), Reviewed(plan, counts((23, 50), (25, 50)))
    assert (result(strong).size, strong.closed.proposals[0].size) == (120, 120)
    assert (result(weak).is_futile, weak.closed.proposals) == (True, [])


def test_the_chair_is_told_what_the_size_gives_away():
    def told(step):
        review = Reviewed(plan_of(step=step), INTERIM)
        return " ".join(what_the_sponsor_learns(review.plan, review.results))

    assert "all but gives away" in told(1)
    assert "all but gives away" not in told(300)


def boards_choice(size):
    return [Adaptation(rule=BOARD, kind="size", review=1, text="Another size.", size=size, target=size, replaces=200)]


def test_a_combined_test_holds_at_a_size_of_the_boards_own():
    final = final_after(Reviewed(plan_of(), INTERIM), (50, 150), (80, 150), boards_choice(300))
    assert (final.verdict.tone, cautions_on(final.state, "primary")) == ("good", [])
    assert "its type I error still holds" in final.text


@pytest.mark.parametrize(
    "zone",
    [
        {},
        {
            "zone": {
                "type": "promising-zone",
                "boundaries": "primary",
                "zone": [0.3, 0.8],
                "target_power": 0.8,
                "maximum": 400,
            }
        },
    ],
)
def test_any_other_test_is_cautioned_after_a_size_of_the_boards_own(zone):
    first = Reviewed(plan_with(rules=bounds_rule() | zone), INTERIM)
    final = final_after(first, (50, 150), (80, 150), boards_choice(300))
    assert (final.rule.outcome, final.verdict.tone) == ("efficacy", "notice")
    assert "The board chose the size of 300" in final.text


@pytest.mark.parametrize(
    ("bounds", "fields"), [({}, {}), (SUMMED, {"test": "sum-of-p"}), ({}, {"assuming": "expected", "step": 100})]
)
def test_the_check_finds_alpha_held(bounds, fields):
    # A large continuous trial has a normal statistic, for which the level is exact.
    score = BINARY | {"type": "continuous", "expected": {"difference": -0.35, "sd": 1}}
    plan = plan_with(sizes=(150, 300), endpoint=score, rules=bounds_rule(**bounds) | {"size": SIZE | fields})
    table = next(each for each in check_plan(plan).tables if "with “size”" in each.title)
    null, expected = ([cell.value for cell in row.cells] for row in table.rows)
    assert null[1] == approx(0.025, abs=1e-5)
    assert expected[0] > 0.83


def test_a_sum_is_refused_where_an_earlier_review_tests_efficacy():
    with pytest.raises(InvalidPlan, match="Use `inverse-normal`"):
        plan_with(sizes=(50, 100, 200), rules=bounds_rule() | {"size": SIZE | {"test": "sum-of-p"}})


@needs_r
def test_r_agrees(tmp_path):
    firsts = [
        Reviewed(plan, INTERIM)
        for plan in (plan_of(), plan_of(SUMMED, test="sum-of-p"), plan_of(aim="power", assuming="expected"))
    ]
    finals = [final_after(first, (85, 230), (112, 230)) for first in firsts]
    printed = checked_in_r(tmp_path, *firsts, *finals, cut_on_a_large_expected_effect())
    assert all(what in printed for what in ("weighted z", "sum of p-values on the bound", "log of the size needed"))


def test_a_smaller_size_does_not_undo_a_blinded_increase():
    # power.prop.test(p1 = 0.34, p2 = 0.54, power = 0.9)$n is 127.4.
    blinded = {"type": "blinded-reestimation", "endpoint": "primary"}
    plan = plan_with(endpoint=EXPECTING, rules=bounds_rule() | {"blinded": blinded, "size": SIZE | {"maximum": 220}})
    proposals = Reviewed(plan, INTERIM).closed.proposals
    assert [each.size for each in proposals] == [220, 256]
    assert "from 220 to 256" in proposals[-1].text


def test_a_dropped_arm_does_not_grow_with_the_comparison():
    plan = plan_with(
        sizes=(140, 240),
        endpoint=EXPECTING,
        arms=[{"name": "C", "control": True}, {"name": "T"}, {"name": "Low"}],
        subjects={"id": "id", "enrolled": "entry"},
        arm_changes={"Low": {"closed": "2024-02-01", "dropped": True, "size": 40}},
        rules=bounds_rule(treatment="T") | {"size": SIZE | {"maximum": 300}},
    )
    subjects = [*rows((19, 50), (25, 50)), *({"arm": "Low", "y": number % 2} for number in range(40))]
    first = Reviewed(plan, subjects_of([each | {"entry": "2024-01-01"} for each in subjects]))
    assert (result(first).size, first.closed.proposals[0].size) == (300, 340)
    assert "this comparison alone. The whole trial's final size would go from 240 to 340." in first.text


def test_a_step_has_its_final_bound_although_the_sum_of_p_values_cannot_succeed():
    """In R, gsDesign(k = 2, test.type = 1, sfu = sfLDOF)$upper$bound[2] is 1.968596."""
    plan = plan_with(
        endpoint=EXPECTING,
        rules=bounds_rule() | {"size": SIZE | {"test": "sum-of-p"}},
        supporting_endpoints={"alive": BINARY | {"label": "Alive", "better": "higher"}},
        analyses=[{"type": "testing-order", "steps": [{"endpoint": "alive"}]}],
    )
    final = final_after(Reviewed(plan, counts((25, 50), (25, 50))), (50, 100), (50, 100))
    assert final.state.drawn_on["testing order 1, step 1"].looks[-1].used.efficacy_z == approx(1.968596, abs=1e-4)


@pytest.mark.parametrize(("minimum", "words"), [(100, "every interim review"), (130, "no more information")])
def test_a_minimum_at_which_the_final_analysis_could_not_be_run_is_refused(minimum, words):
    endpoints = {"primary": EXPECTING, "other": BINARY | {"column": "other"}}
    other = bounds_rule(endpoint="other", looks={"Review 1": 150, "Review 2": 200})["primary"]
    with pytest.raises(InvalidPlan, match=words):
        plan_with(endpoints=endpoints, rules=bounds_rule() | {"other": other, "size": SIZE | {"minimum": minimum}})


ZONE = {"type": "promising-zone", "zone": [0.1, 0.9], "test": "weighted"}


def after_a_choice_of_size(slow, kind, **sections):
    """Three fifths of the subjects were enrolled a month before the review that chose the size."""
    plan = plan_with(
        subjects={"id": "id", "enrolled": "entry"},
        endpoints={"primary": EXPECTING, "slow": slow | {"label": "Late death"}},
        rules=bounds_rule()
        | {"slow": bounds_rule(endpoint="slow", maximum=slow_maximum(slow))["primary"]}
        | {"size": SIZE | kind},
        **sections,
    )
    seen = [*rows((8, 20), (10, 20), entry="2024-01-01"), *rows((11, 30), (15, 30), entry="2024-05-01")]
    everyone = [
        each | {"t": 60 if each["y"] else 150} for each in (*seen, *rows((50, 180), (90, 180), entry="2024-07-01"))
    ]
    first = Reviewed(plan, subjects_of(everyone), cutoff=date(2024, 6, 1))
    adaptations = first.closed.proposals
    return Reviewed(
        plan, subjects_of(everyone), number=2, after=first, cutoff=date(2025, 1, 1), adaptations=adaptations
    )


def slow_maximum(slow):
    return {"binary": 200, "time-to-event": 80}.get(slow["type"], 150)


TIMED = {"type": "time-to-event", "time": "t", "status": "y", "better": "lower"}
SURVIVING = TIMED | {"type": "fixed-time-survival", "better": "higher"}


@pytest.mark.parametrize(
    ("kind", "slow", "is_cautioned"),
    [
        ({}, BINARY | {"window_days": 90}, True),
        (ZONE, BINARY | {"window_days": 90}, True),
        ({}, BINARY | {"window_days": 10}, False),
        ({}, SURVIVING | {"horizon": 90}, True),
        ({}, TIMED, True),
    ],
)
def test_a_claim_on_an_endpoint_that_lagged_behind_the_choice_of_size_is_cautioned(kind, slow, is_cautioned):
    final = after_a_choice_of_size(slow, kind)
    lag = {name: "counts them as new" in " ".join(cautions_on(final.state, name)) for name in ("primary", "slow")}
    assert lag == {"primary": False, "slow": is_cautioned}


@pytest.mark.parametrize(
    ("family", "rests"),
    [
        ({"holm": ["slow", "primary"]}, False),
        (
            {"weights": {"primary": 1, "slow": 0}, "transitions": {"primary": {"slow": 1}, "slow": {"primary": 1}}},
            False,
        ),
        ({"order": ["slow", "primary"]}, True),
    ],
)
def test_a_claim_rests_only_on_those_whose_alpha_it_held_when_it_was_made(family, rests):
    final = after_a_choice_of_size(BINARY | {"window_days": 90}, {}, families={"both": family})
    assert all(final.state.drawn_on[name].rejection for name in ("primary", "slow"))
    assert ("This rests on “Late death”" in " ".join(cautions_on(final.state, "primary"))) == rests
