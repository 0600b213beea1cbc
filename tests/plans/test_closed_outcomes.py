"""No column that goes into an outcome reaches the open report unremarked."""

import json

import pytest
import yaml

from app.language.problems import InvalidPlan
from app.plans.loading import load_plan
from app.plans.withheld_parts import withheld_parts
from tests.support.every_kind import PLAN

WHOLE = yaml.safe_load(PLAN)
SHOWN = {"baseline": [{"column": "shown", "label": "Shown", "type": "category"}]}
CLUSTERED = {"subjects": WHOLE["subjects"] | {"cluster": "site"}}
AT_ONE_SITE = {"column": "site", "is": 3}


def plan_of(name, fields=None, **sections):
    endpoint = WHOLE["endpoints"][name] | (fields or {})
    tables = {table: each for table, each in WHOLE["tables"].items() if table == endpoint.get("table")}
    plan = WHOLE | {"endpoints": {name: endpoint}, "tables": tables, "rules": {}} | sections
    return load_plan("plan.json", json.dumps(plan, default=str))


def copy_of(column):
    return {"derived": {"shown": {"type": "first-known", "columns": [column, "age"]}}}


def test_the_allow_list_has_no_outcome_of_any_kind():
    assert load_plan("plan.yaml", PLAN).open_columns() == ["subject", "site", "randomised", "last_seen", "age"]


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("grade", "died"),
        ("admission", "left"),
        ("stroke", "last_contact"),
        ("stroke", "stroke_on"),
        ("hierarchy", "weight"),
        ("relapse", "first_event"),
    ],
)
def test_one_is_refused_if_derived_and_withheld_if_named(name, column):
    with pytest.raises(InvalidPlan, match=f"closed outcome through `{column}`"):
        plan_of(name, **SHOWN, **copy_of(column))
    named = {"populations": {"some": {"label": "Some", "where": {"column": column, "is": [None]}}}}
    assert withheld_parts(plan_of(name, **named)).populations == {"some": [column]}
    assert withheld_parts(plan_of(name, **named, open="pooled-outcomes")).populations == {}


@pytest.mark.parametrize(
    ("name", "field", "column"),
    [("score", "subject_baseline", "first_score"), ("stroke", "since", "dosed"), ("stroke", "until", "last_seen")],
)
def test_what_is_known_at_the_start_or_is_open_anyway_may_be_shown(name, field, column):
    assert column in plan_of(name, {field: column}, **SHOWN, **copy_of(column)).open_columns()


def test_a_death_cannot_be_pooled_from_one_cluster():
    death = {"where": {"all": [{"column": "died", "is": "Y"}, AT_ONE_SITE]}, "code": 4}
    with pytest.raises(InvalidPlan, match="would show outcomes by `site`"):
        plan_of("grade", {"death": death}, **CLUSTERED, open="pooled-outcomes")


def test_a_population_of_one_cluster_would_undo_the_mask_of_a_routine_review():
    sections = CLUSTERED | {"populations": {"one": {"label": "One", "where": AT_ONE_SITE}}}
    assert plan_of("bleed", **sections, routine_reviews={"every_months": 6}).populations
    with pytest.raises(InvalidPlan, match="would undo the mask"):
        plan_of("bleed", **sections, routine_reviews={"every_months": 6, "masked": True})
