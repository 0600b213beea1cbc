"""A continuous endpoint, which no example has, can be simulated beside an example's own."""

import pandas as pd
import pytest
from pydantic import ValidationError
from pytest import approx

from app import resources
from app.intake.arrangement import read_uploads
from app.intake.snapshot import read_snapshot
from app.plans.loading import load_plan
from app.synthetic.examples import Example, read_scenario
from app.synthetic.simulation import simulate

ENDPOINT = "  score: {label: Organ score, type: continuous, column: score, better: lower, window_days: 60}\n"
TRUTH = "{means: {Placebo: 10, Drug: 8}, sd: 3, missing: 0.1}"


def example_with(truth):
    folder = resources.folder("examples") / "binary-superiority"
    plan_text, scenario = ((folder / file).read_text(encoding="utf-8") for file in ("plan.yaml", "scenario.yaml"))
    plan_text = plan_text.replace("\nendpoints:\n", f"\nendpoints:\n{ENDPOINT}")
    plan = load_plan("plan.yaml", plan_text)
    scenario = scenario.replace("\noutcomes:\n", f"\noutcomes:\n  score: {truth}\n")
    return Example(plan_text, plan, read_scenario(plan, scenario))


def simulated(subjects):
    example = example_with(TRUTH)
    snapshot = simulate(example, subjects=subjects, seed=1)
    tables = read_uploads(example.plan, [*snapshot.blinded, snapshot.key])
    return read_snapshot(example.plan, tables, snapshot.cutoff, split_key=True)


def test_measurements_have_the_scenario_s_distribution():
    intake = simulated(4000)
    values, died = (intake.data.outcomes[name]["value"] for name in ("score", "death"))
    by_arm = values.groupby(intake.key.table["actual"])
    # With over 1,100 measurements in each arm, no standard error is above 0.09.
    assert by_arm.mean().to_dict() == approx({"Placebo": 10, "Drug": 8}, abs=0.3)
    assert by_arm.std().tolist() == approx([3, 3], abs=0.3)
    assert values[died == 0].isna().mean() == approx(0.1, abs=0.02)
    assert values[died == 1].isna().all()


def test_a_larger_snapshot_keeps_the_measurements_and_adds_those_that_were_pending():
    early, late = (simulated(size).data.outcomes["score"] for size in (200, 600))
    settled, pending = early.index[~early["pending"]], early.index[early["pending"]]
    pd.testing.assert_series_equal(early["value"][settled], late["value"][settled])
    assert late["value"][pending].notna().any()


def test_a_truth_must_be_in_the_fields_of_its_endpoint_s_kind():
    with pytest.raises(ValidationError, match="means"):
        example_with("{rates: {Placebo: 0.3, Drug: 0.2}}")
