"""Treatments that share a control, arms that come and go, and factors."""

import pytest
from pytest import approx

from app.checking.check import check_plan
from app.intake.arrangement import read_uploads
from app.intake.key_checks import check_key
from app.language.problems import InvalidPlan
from app.ledger.cautions.gathering import cautions_on
from app.rules.boundaries.design.sequential import sequential_design
from app.stats.sequential.boundaries import plan_boundaries
from app.stats.sequential.design import Design, PlannedLook
from app.stats.sequential.rules import LanDeMetsOBrienFleming
from tests.support.in_r import checked_in_r, needs_r
from tests.support.reviews import BINARY, Reviewed, bounds_rule, counts, plan_with, read, rows, subjects_of

ARMS = [{"name": "Control", "control": True}, {"name": "Low"}, {"name": "High"}]
DATED = {"id": "id", "enrolled": "day"}


def rules_for(*treatments, **fields):
    return {name.lower(): bounds_rule(treatment=name, **fields)["primary"] for name in treatments}


def shared(**sections):
    families = {"doses": {"shared_control": ["low", "high"]}}
    usual = {"sizes": (120, 225, 300), "arms": ARMS, "rules": rules_for("Low", "High"), "families": families}
    return plan_with(**usual | sections)


def group(day="2024-01-01", **arms):
    return [
        {"arm": arm, "y": int(place < events), "day": day} for arm, (events, n) in arms.items() for place in range(n)
    ]


def chain(plan, *snapshots):
    reviews = []
    for number, snapshot in enumerate(snapshots, start=1):
        reviews.append(Reviewed(plan, subjects_of(snapshot), number=number, after=next(reversed(reviews), None)))
    return reviews


def bounds(review, name):
    return [look.standing.efficacy_z for look in review.state.drawn_on[name].looks]


def level(n, high=0.5):
    return group(Control=(n // 2, n), Low=(n // 2, n), High=(round(high * n), n))


def test_the_reviews_use_the_bounds_that_hold_the_familywise_error():
    *_, final = chain(shared(), level(40), level(75), level(100))
    # mvtnorm 1.4.2, pmvnorm by Miwa's method.
    assert bounds(final, "low") == approx([3.539980735, 2.575994134, 2.267095999], abs=1e-3)
    assert cautions_on(final.state, "low") == []


def test_once_one_is_shown_the_other_is_solved_alone_at_the_whole_alpha():
    *_, final = chain(shared(), level(40), level(75, high=0.2), level(100, high=0.2))
    alone = plan_boundaries(Design(schedule=tuple(map(PlannedLook, (0.4, 0.75, 1))), efficacy=LanDeMetsOBrienFleming()))
    assert bounds(final, "low") == approx(alone.efficacy_z)
    assert final.state.drawn_on["high"].rejection.review == "Review 2"


def test_the_check_finds_the_familywise_error_at_alpha():
    stated = [{"source": "Plan", "figure": "familywise-error", "value": "0.0250"}]
    assert check_plan(shared(check={"stated": stated})).findings == []


@pytest.mark.parametrize("is_dropped", [False, True])
def test_the_steps_of_a_dropped_arm_are_not_tested(is_dropped):
    order = {"type": "testing-order", "treatment": "Low", "steps": [{"endpoint": "primary"}]}
    sections = {"arms": ARMS, "subjects": DATED, "rules": rules_for("High"), "analyses": [order]}
    changes = {"Low": {"closed": "2024-02-01", "dropped": is_dropped, "size": 40}}
    rows = group(Control=(20, 40), Low=(4, 40), High=(20, 40))
    first = Reviewed(plan_with(sizes=(120, 300), **sections), subjects_of(rows), number=1)
    rows += group("2024-06-01", Control=(30, 60), High=(30, 60))
    final = Reviewed(
        plan_with(sizes=(120, 240), arm_changes=changes, **sections), subjects_of(rows), number=2, after=first
    )
    assert (final.state.drawn_on["testing order 1, step 1"].rejection is None) == is_dropped
    assert ("The arm has been dropped, and is tested no more." in final.text) == is_dropped


def test_a_dropped_arm_is_tested_no_more_and_the_others_keep_their_bounds():
    (first,) = chain(shared(subjects=DATED), level(40))
    dropped = {"Low": {"closed": "2024-02-01", "dropped": True, "size": 40}}
    reviews = [{"name": f"Review {n}", "subjects": size} for n, size in enumerate((120, 190, 240), start=1)]
    amended = shared(subjects=DATED, arm_changes=dropped, reviews=reviews)
    later = [*level(40), *group("2024-06-01", Control=(17, 35), High=(17, 35))]
    second = Reviewed(amended, subjects_of(later), number=2, after=first)
    assert (list(second.closed.boundaries), len(second.state.retired)) == (["high"], 0)
    assert bounds(second, "high") == approx([3.539980735, 2.575994134], abs=1e-3)
    assert "the arm has been dropped" in second.text
    assert "Not shown: the arm was dropped" in second.text
    assert "(Low)" not in second.text.split("Not yet shown: ")[1].split("The family")[0]
    assert second.closed.endpoints["primary"].contrasts["Low"].groups["Control"].n == 40


def test_an_added_arm_is_compared_with_the_controls_of_its_own_time():
    rules = rules_for("Low") | rules_for("High", looks={"Review 1": 80, "Review 2": 160})
    added = {"High": {"joined": "2024-06-01", "size": 80}}
    plan = plan_with(sizes=(200, 400), arms=ARMS, rules=rules, subjects=DATED, arm_changes=added)
    early = group(Control=(36, 40), Low=(36, 40), High=(0, 1))
    review = Reviewed(plan, subjects_of([*early, *group("2024-06-01", Control=(8, 40), Low=(8, 40), High=(8, 40))]))
    assert (review.closed.boundaries["high"].z, review.closed.boundaries["high"].information) == (approx(0), 80)
    assert "8/40 (20.0%) on Control" in review.text
    assert review.closed.arm_cautions[0].startswith("High has 1 subject")


def test_supporting_analyses_of_an_added_arm_count_only_the_controls_of_its_own_time():
    """In R, fisher.test(matrix(c(16, 24, 8, 32), 2))$p.value is 0.08658224."""
    plan = plan_with(
        sizes=(200, 400),
        arms=ARMS,
        rules=rules_for("Low") | rules_for("High", looks={"Review 1": 80, "Review 2": 160}),
        subjects=DATED,
        arm_changes={"High": {"joined": "2024-06-01", "size": 80}},
        analyses=[{"type": kind, "endpoint": "primary", "at": "every"} for kind in ("rates", "best-worst-case")],
    )
    known = [*group(Control=(36, 40), Low=(36, 40)), *group("2024-06-01", Control=(8, 40), Low=(8, 40), High=(16, 40))]
    missing = [{"arm": "Control", "y": None, "day": day} for day in ("2024-01-01", "2024-01-01", "2024-06-01")]
    review = Reviewed(plan, subjects_of([*known, *missing]))
    rates, extremes = review.results.supporting.found.values()
    assert rates.endpoints[0].rows[0].p["High"] == approx(0.08658224)
    assert [panel.effects[0].control.missing for panel in extremes.panels] == [3, 1]


CELLS = [{"name": "Neither", "control": True}, {"name": "Aspirin"}, {"name": "Heparin"}, {"name": "Both"}]
FACTORS = {
    "Any aspirin": {"given": ["Aspirin", "Both"], "against": ["Neither", "Heparin"], "control": "No aspirin"},
    "Any heparin": {"given": ["Heparin", "Both"], "against": ["Neither", "Aspirin"], "control": "No heparin"},
}


def factorial():
    plan = plan_with(sizes=(200, 400), arms=CELLS, factors=FACTORS, rules=rules_for(*FACTORS))
    return Reviewed(plan, subjects_of(group(Neither=(25, 50), Aspirin=(24, 50), Heparin=(26, 50), Both=(8, 50))))


def test_a_futile_factor_has_no_arm_to_drop():
    rules = rules_for(*FACTORS, futility={"method": "stated", "z": 0.5})
    plan = plan_with(sizes=(200, 400), arms=CELLS, factors=FACTORS, rules=rules)
    review = Reviewed(plan, subjects_of(group(Neither=(25, 50), Aspirin=(25, 50), Heparin=(25, 50), Both=(25, 50))))
    assert "A recommendation to stop giving this treatment" in review.text
    assert "drop its arm" not in review.text


def test_a_factor_is_compared_over_all_the_arms_with_a_test_of_interaction():
    review = factorial()
    pooled = Reviewed(plan_with(sizes=(200, 400), rules=bounds_rule()), counts((32, 100), (51, 100)))
    aspirin = review.closed.boundaries["any aspirin"]
    assert (aspirin.z, aspirin.information, aspirin.maximum) == (approx(pooled.rule.z), 200, 400)
    assert review.closed.endpoints["primary"].factors["Any aspirin"].interaction_p < 0.05
    assert "Its effect may differ with the other treatments" in review.text
    assert "two sides differ" not in review.text


def losing_one_arms_outcomes(endpoint, **sections):
    """Aspirin does nothing and heparin cuts the rate from 80% to 20%. The arm with aspirin alone loses 60 outcomes."""
    cells = group(Neither=(80, 100), Aspirin=(32, 40), Heparin=(20, 100), Both=(20, 100))
    cells += [{"arm": "Aspirin", "y": "", "day": "2024-01-01"}] * 60
    sections = {"rules": rules_for("Any aspirin"), "endpoints": {"primary": endpoint}, **sections}
    return Reviewed(plan_with(sizes=(170, 340), arms=CELLS, factors=FACTORS, **sections), subjects_of(cells), number=2)


def test_a_factor_is_imputed_from_each_subjects_own_arm():
    """Both sides then have a rate of 50%, where the complete cases have 52/140 against 100/200."""
    review = losing_one_arms_outcomes(BINARY | {"imputation": {"seed": 1, "imputations": 200}})
    found = review.closed.endpoints["primary"].factors["Any aspirin"]
    assert found.comparison.estimate.value == approx(0, abs=0.01)
    assert found.complete_cases.comparison.estimate.value == approx(52 / 140 - 0.5)
    assert found.comparison.caution is None
    assert "on the other treatments given" in review.text


OF_ASPIRIN = {"endpoint": "primary", "treatment": "Any aspirin"}
BY_CONDITIONS = {"type": "conditions", "label": "Stop", "advice": "futility", "at": "Review 2"}
IN_ORDER = {"type": "testing-order", "treatment": "Any aspirin", "steps": [{"endpoint": "primary"}]}


@pytest.mark.parametrize(
    "sections",
    [
        {},
        {"rules": {"a": {"type": "bayesian", "success": 0.975, **OF_ASPIRIN}}},
        {"rules": {"a": BY_CONDITIONS | {"all": [OF_ASPIRIN | {"z": {"below": 3}}]}}},
        {"rules": {}, "analyses": [IN_ORDER]},
    ],
)
def test_any_verdict_on_a_factor_whose_sides_differ_in_the_other_treatments_has_a_caution(sections):
    """In R, chisq.test(matrix(c(40, 100, 100, 100), 2), correct = FALSE) gives p = 7.77e-05."""
    first_page = losing_one_arms_outcomes(BINARY, **sections).text.split("each arm against")[0]
    assert "the two sides differ in the other treatments given (p = 0.0000777)" in first_page


def test_dates_do_not_predict_an_arm_that_joins_but_its_dose_does():
    changes = {"High": {"joined": "2024-06-01", "size": 50}}
    plan = plan_with(sizes=(200, 400), arms=ARMS, subjects=DATED, arm_changes=changes, rules=rules_for("Low"))
    rows = group(Control=(9, 120), Low=(9, 120)) + group("2024-07-01", Control=(9, 40), Low=(9, 40), High=(9, 40))
    upload = subjects_of([row | {"dose": 10 * (row["arm"] == "High")} for row in rows])
    intake = read(plan, upload)
    found = check_key(plan, read_uploads(plan, [upload]), {}, intake.data, intake.key, None)
    assert [finding.column for finding in found] == ["dose"]


def test_a_check_of_a_factorial_trial_is_of_its_factors_and_is_held_to_their_bounds():
    """The z of 2.73 is significant at the usual level, and short of the bound of 2.96."""
    checks = [{"type": kind, "endpoint": "primary", "at": "every"} for kind in ("comparison", "best-worst-case")]
    plan = plan_with(sizes=(200, 400), arms=CELLS, factors=FACTORS, rules=rules_for(*FACTORS), analyses=checks)
    review = Reviewed(plan, subjects_of(group(Neither=(25, 50), Aspirin=(24, 50), Heparin=(26, 50), Both=(8, 50))))
    for found in review.results.supporting.found.values():
        assert [panel.main.arm for panel in found.panels] == list(FACTORS)
        assert found.panels[0].effects[0].z == approx(2.726695)
        assert {effect.conclusion for panel in found.panels for effect in panel.effects} == {"neither"}
    assert "2 of 2 checks agree" in review.text


def test_a_testing_order_compares_a_factor_over_all_the_arms():
    """In R, sqrt(prop.test(c(32, 51), c(100, 100), correct = FALSE)$statistic) is 2.726695."""
    steps = [{"rule": "any aspirin"}, {"endpoint": "again"}]
    plan = plan_with(
        sizes=(100, 200),
        arms=CELLS,
        factors=FACTORS,
        rules=rules_for("Any aspirin"),
        supporting_endpoints={"again": BINARY | {"label": "Again", "population": "all"}},
        populations={"all": {"label": "Everyone"}},
        analyses=[{"type": "testing-order", "treatment": "Any aspirin", "steps": steps}],
    )
    cells = group(Neither=(25, 50), Aspirin=(24, 50), Heparin=(26, 50), Both=(8, 50))
    review = Reviewed(plan, subjects_of(cells), number=2)
    for step in review.results.supporting.found[0].steps:
        assert (step.effect.z, step.effect.treatment.n, step.effect.control.n) == (approx(2.726695), 100, 100)
    assert "In the order of testing for Any aspirin, 2 of 2 steps are shown" in review.text


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"rules": rules_for("Low") | rules_for("High", efficacy={"method": "lan-demets-pocock"})}, "one `efficacy`"),
        (
            {"subjects": DATED, "arm_changes": {"High": {"joined": "2024-06-01", "size": 50}}},
            "only some of the controls",
        ),
        ({"arm_changes": {"Low": {"closed": "2024-06-01", "dropped": True, "size": 50}}}, "subjects.enrolled"),
    ],
)
def test_what_would_break_the_shared_bound_is_refused(sections, message):
    with pytest.raises(InvalidPlan, match=message):
        shared(**sections)


@needs_r
def test_r_agrees(tmp_path):
    _, second = chain(shared(), level(44), level(70))
    assert "familywise error so far" in checked_in_r(tmp_path, second, factorial())


def test_an_arm_that_runs_throughout_is_checked_at_its_own_fractions():
    changes = {"Low": {"closed": "2024-04-09", "dropped": True, "size": 100}}
    plan = plan_with(
        sizes=(300, 500, 700),
        arms=ARMS,
        subjects=DATED,
        arm_changes=changes,
        rules=rules_for("Low", "High"),
        families={"doses": {"shared_control": ["low", "high"]}},
    )
    assert sequential_design(plan, "high").design.fractions == approx([1 / 3, 2 / 3, 1])
    tables = check_plan(plan).tables
    error, limit = next(each for each in tables if "familywise" in each.title).rows[-1].cells
    assert error.value <= limit.value
    assert not [each.title for each in tables if "“low”" in each.title]


@pytest.mark.parametrize(("events", "is_explained"), [(27, True), (20, False)])
def test_an_interval_that_includes_the_null_past_the_shared_bound_is_explained(events, is_explained):
    # With 27 events z is 2.231, which is past the shared bound and short of the bound at half of alpha.
    first = group(Control=(20, 40), Low=(20, 40), High=(20, 40))
    *_, final = chain(shared(sizes=(120, 300)), first, group(Control=(42, 100), Low=(events, 100), High=(50, 100)))
    assert final.closed.boundaries["low"].outcome == "efficacy"
    assert ("The 97.5% interval includes 0" in final.text) == is_explained


@pytest.mark.parametrize(
    ("adjustment", "warns"),
    [
        ({}, True),
        ({"strata": "period"}, False),
        ({"covariates": [{"column": "period", "type": "number"}]}, False),
    ],
)
def test_a_comparison_across_a_change_of_allocation_has_a_caution_unless_it_allows_for_the_period(adjustment, warns):
    """The arms have the same rate in each period, and yet the pooled rates are 50/150 and 110/250."""
    early = rows((20, 100), (20, 100), day="2024-01-01", period=1)
    late = rows((30, 50), (90, 150), day="2024-07-01", period=2)
    plan = plan_with(sizes=(200, 400), subjects=DATED, endpoint=BINARY | adjustment, rules=bounds_rule())
    review = Reviewed(plan, subjects_of(early + late), number=2)
    assert (review.rule.outcome == "efficacy") == warns
    assert review.verdict.tone != "good"
    assert ("enrolled later than the other's (p < 0.00001)" in " ".join(review.verdict.sentences)) == warns
