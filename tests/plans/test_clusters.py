"""What a plan that randomises clusters may say, and what its check makes of it."""

import pytest

from app.checking.check import check_plan
from app.language.problems import InvalidPlan, Problem
from app.plans.same_design import has_same_design
from app.rules.boundaries.design.sequential import sequential_design
from tests.support.clusters import SUBJECTS, cluster_plan
from tests.support.reviews import bounds_rule

SCORE = {"label": "Score", "type": "continuous", "column": "y", "better": "lower"}
EXPECTED = SCORE | {"expected": {"difference": -1, "sd": 2}}
DESIGNED = SUBJECTS | {"cluster": {"column": "ward", "size": 11, "icc": 0.1}}
ONE_WARD = {"column": "ward", "is": "Ward-1"}
IN_ONE = {"populations": {"one": {"label": "One", "where": ONE_WARD}}}
OLD_THERE = {"derived": {"there": {"type": "cases", "cases": [{"where": ONE_WARD, "column": "old"}]}}}
EVENTS = {"term": "term", "special_interest": {"There": ONE_WARD}}
MASKED = [{"name": "Safety", "subjects": 60, "tests": "safety", "masked": True}, {"name": "Final", "subjects": 120}]


def analysis(kind, **fields):
    return {"analyses": [{"type": kind, "endpoint": "primary", **fields}]}


@pytest.mark.parametrize(
    ("sections", "place"),
    [
        ({"rules": bounds_rule(information="subjects")}, ("rules", "primary", "information")),
        ({"rules": bounds_rule()}, ("rules", "primary", "maximum")),
        ({"rules": bounds_rule(), "endpoint": EXPECTED}, ("subjects", "cluster")),
        ({"rules": {"b": {"type": "bayesian", "endpoint": "primary", "success": 0.99}}}, ("rules", "b", "type")),
        ({"rules": {"n": {"type": "blinded-reestimation", "endpoint": "primary"}}}, ("rules", "n", "type")),
        ({"subjects": SUBJECTS | {"cluster": {"column": "ward", "icc": 0.1}}}, ("subjects", "cluster")),
        ({"subjects": SUBJECTS | {"cluster": {"column": "ward", "size": 9, "icc": 2}}}, ("subjects", "cluster", "icc")),
        ({"endpoint": SCORE | {"strata": "Ward"}}, ("endpoints", "primary")),
        (
            {"tables": {"t": {"where": ONE_WARD}}, "endpoint": SCORE | {"table": "t"}, "open": "pooled-outcomes"},
            ("endpoints", "primary"),
        ),
        (analysis("poolability"), ("analyses", 0, "type")),
        (analysis("imputation", seed=1), ("analyses", 0, "type")),
        (analysis("comparison", method="bayesian"), ("analyses", 0, "method")),
        (analysis("subgroups", by="sex", test="score"), ("analyses", 0, "test")),
        (IN_ONE | {"endpoint": SCORE | {"population": "one"}, "open": "pooled-outcomes"}, ("endpoints", "primary")),
        (OLD_THERE | {"endpoint": SCORE | {"column": "there"}, "open": "pooled-outcomes"}, ("endpoints", "primary")),
        (OLD_THERE | {"baseline": [{"column": "there", "type": "category"}]}, ("baseline", 0)),
        (
            OLD_THERE | {"populations": {"p": {"label": "P", "where": {"column": "there", "is": "Y"}}}},
            ("populations", "p"),
        ),
        ({"adverse_events": EVENTS, "open": "pooled-safety"}, ("adverse_events",)),
        (
            IN_ONE | {"adverse_events": {"term": "term", "population": "one"}, "open": "pooled-safety"},
            ("adverse_events",),
        ),
        ({"conduct": {"discontinuation": {"reason": "why", "where": ONE_WARD}}}, ("conduct",)),
        ({"conduct": {"deviations": {"category": "ward", "open_categories": "Ward-1"}}}, ("conduct",)),
        (IN_ONE | {"reviews": MASKED}, ("populations", "one")),
    ],
)
def test_what_would_ignore_the_clusters_or_show_them_is_refused(sections, place):
    with pytest.raises(InvalidPlan) as refused:
        cluster_plan(**sections)
    (message,) = refused.value.messages
    assert f", {Problem(place, '')}" in message


def test_what_stays_closed_may_go_by_cluster():
    plan = cluster_plan(**IN_ONE, endpoint=SCORE | {"population": "one"}, adverse_events=EVENTS)
    assert plan.open_columns() == ["id", "ward"]


def test_a_design_effect_of_two_halves_the_information_and_doubles_the_size():
    sections = {"endpoint": EXPECTED, "rules": bounds_rule()}
    clustered = cluster_plan(subjects=DESIGNED, sizes=(300, 600), **sections)
    alone = cluster_plan(subjects={"id": "id"}, sizes=(150, 300), **sections)
    # 600 / (4 * 2²) / (1 + (11 - 1) * 0.1)
    assert sequential_design(clustered.outline, "primary").maximum == pytest.approx(18.75)
    one, other = (check_plan(plan).tables for plan in (clustered, alone))
    sizes = [next(table for table in tables if table.topic == "size").rows for tables in (one, other)]
    assert sizes[0][0].cells[0].value == pytest.approx(sizes[1][0].cells[0].value)
    assert sizes[0][-1].cells[1].value == pytest.approx(2 * sizes[1][-1].cells[1].value, abs=2)
    assert {table.method for table in one} == {"quadrature"}
    (costs,) = (table for table in one if table.rows_are == "Intracluster correlation")
    assert [each.cells[0].value for each in costs.rows] == pytest.approx([1, 1.5, 2, 3])


def test_naming_a_cluster_changes_the_design():
    assert not has_same_design(cluster_plan(), cluster_plan(subjects={"id": "id", "site": "ward"}))
