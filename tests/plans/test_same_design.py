"""Which amendments leave a plan's design as it was."""

import pytest

from app.plans.loading import load_plan
from app.plans.same_design import has_same_design
from app.synthetic.examples import load_example


@pytest.mark.parametrize(
    ("name", "old", "new", "is_same"),
    [
        ("oncology-graph", "status: died", "status: dead", True),
        ("oncology-graph", "column: serious", "column: sae", True),
        ("oncology-graph", "window_days: 126", "window_days: 140", True),
        ("oncology-graph", "gamma: -4", "gamma: -2", False),
        (
            "oncology-graph",
            "overall-survival: 0.5, progression-free-survival: 0.3",
            "overall-survival: 0.4, progression-free-survival: 0.4",
            False,
        ),
        ("oncology-graph", "events: 420", "events: 440", False),
        ("oncology-graph", "target: 600", "target: 640", False),
        ("oncology-graph", "hazard_ratio: 0.72", "hazard_ratio: 0.75", False),
        ("oncology-graph", "status: progressed", "status: progressed\n    test: wald", False),
        ("noninferiority-sequential", "      - {endpoint: preparation}\n", "", False),
    ],
)
def test_a_change_of_definition_is_not_one_of_design(name, old, new, is_same):
    example = load_example(name)
    assert old in example.plan_text
    assert has_same_design(example.plan, load_plan("plan.yaml", example.plan_text.replace(old, new))) == is_same


@pytest.mark.parametrize(("change", "is_same"), [({"reference": "truth"}, True), ({"threshold": 0.123}, False)])
def test_a_diagnostic_trials_threshold_is_design_and_its_columns_are_not(change, is_same):
    plan = load_example("diagnostic-accuracy").plan
    first, *others = plan.diagnostic.endpoints
    section = plan.diagnostic.model_copy(update={"endpoints": (first.model_copy(update=change), *others)})
    assert has_same_design(plan, plan.model_copy(update={"diagnostic": section})) == is_same
