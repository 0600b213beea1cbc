"""The check of the example's plan. Expected values are from reference.R (R 4.2.2, rpact 3.3.4) unless stated."""

from math import hypot, sqrt

import pytest
from pytest import approx

from app.checking.check import check_problems
from app.checking.figures import PlanFigures
from app.plans.checks import Checks
from app.rules.base.characteristics.fields import FigureSelector
from app.rules.base.characteristics.stated import StatedFigure
from app.stats.diagnostic.score_model import Truth
from app.stats.diagnostic.simulation import simulate_trials
from app.synthetic.examples import load_example

PLAN = load_example("diagnostic-accuracy").plan
SCENARIO = "Prevalence 35%, Se 92%, Sp 55%"


@pytest.fixture(scope="module")
def figures():
    return PlanFigures(PLAN)


def stated(figure, value=0.0, review=None, **about):
    fields = {"printed": str(value), "relation": "=", "rounding": 0.5, "source": "Test", "path": ()}
    return StatedFigure(figure=figure, about=FigureSelector(**about), review=review, value=value, **fields)


def findings(figures):
    return list(figures.characteristics.rules["diagnostic"].findings())


def plan_with(scenario, **fields):
    truth = {"prevalence": 0.5, "sensitivity": 0.9, "specificity": 0.6} | scenario
    section = PLAN.diagnostic.model_copy(update=fields)
    return PLAN.model_copy(update={"diagnostic": section, "check": Checks(scenarios={"x": truth})})


@pytest.mark.parametrize(
    ("figure", "expected"),
    [
        ("restart-chance", 0.23880),
        ("increase-chance", 0.22015),
        ("early-stop-chance", 0.00555),
        ("power", 0.62600),
        ("power-all", 0.28735),
        ("expected-size", 969.289),
    ],
)
def test_the_simulation_agrees_with_one_written_apart(figures, figure, expected):
    found = figures.recompute(stated(figure, scenario=SCENARIO))
    their_error = (found.spread or sqrt(expected * (1 - expected))) / sqrt(20_000)
    assert found.value == approx(expected, abs=3 * hypot(found.standard_error, their_error))


def test_the_type_one_error_is_at_most_alpha_across_the_union_null(figures):
    worst = figures.recompute(stated("type-one-error"))
    assert 0.01 < worst.value < 0.025 - 2 * worst.standard_error
    assert findings(figures) == []


def test_a_design_that_inflates_the_error_is_found():
    # Raising the size of a hopeless trial, and testing it conventionally, is known to add to the error.
    zone = PLAN.diagnostic.promising_zone.model_copy(update={"zone": (0.001, 0.5), "futility_below": 0})
    inflated = plan_with({}, promising_zone=zone, threshold_change=None, maximum=9000)
    assert [finding.kind for finding in findings(PlanFigures(inflated))] == ["type-one-error"]


def test_the_prevalence_rule_and_the_bounds(figures):
    assert [figures.recompute(stated("prevalence-size", prevalence=p)).value for p in (0.2, 0.5)] == [110, 171]
    assert figures.recompute(stated("bound-z", review=2)).value == approx(2.712576, abs=1e-4)


def test_the_stated_size_of_a_fixed_design_is_too_small(figures):
    size = stated("required-size", 800, scenario="As designed", power=0.9)
    assert figures.recompute(size).value == 1207
    assert "73.7%" in figures.explain([size])


@pytest.mark.parametrize(
    ("scenario", "path"),
    [
        ({"prevalence": None}, ("x",)),
        ({"auc": 0.9}, ("x", "auc")),
        ({"control": 0.3}, ("x", "control")),
        ({"interims": [500, 300]}, ("x", "interims")),
    ],
)
def test_a_scenario_that_does_not_fit_is_refused(scenario, path):
    assert [problem.path[2:] for problem in check_problems(plan_with(scenario))] == [path]


def test_a_figure_of_an_unknown_scenario_is_refused():
    check = Checks(stated=[{"source": "Test", "figure": "power", "scenario": "y", "value": "80%"}])
    problems = check_problems(PLAN.model_copy(update={"check": check}))
    assert [problem.path for problem in problems] == [("check", "stated", 0)]


def test_simulated_increases_keep_to_the_step_even_after_a_restart():
    zone = PLAN.diagnostic.promising_zone.model_copy(update={"step": 150})
    trial = PlanFigures(plan_with({}, promising_zone=zone)).characteristics.rules["diagnostic"].trial(pairs=1)
    (runs,) = simulate_trials(trial, [Truth(prevalence=0.35, sensitivity=0.92, specificity=0.55)], runs=1000, seed=1)
    assert (runs.increased & runs.restarted).any()
    assert set(runs.subjects[runs.increased].tolist()) == {1050, 1200, 1300}


def test_a_stated_prevalence_makes_the_simulated_figures_approximate(figures):
    assert figures.recompute(stated("power", scenario=SCENARIO)).approximation is None
    endpoints = tuple(each.model_copy(update={"prevalence": 0.3}) for each in PLAN.diagnostic.endpoints)
    found = PlanFigures(plan_with({}, endpoints=endpoints)).recompute(stated("power", scenario="x"))
    assert "stated `prevalence`" in found.approximation
