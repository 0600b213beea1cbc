"""The course of an endpoint sets side by side only figures that mean the same."""

import pytest

from tests.reports.test_first_page import SURVIVAL, cells, tables
from tests.support.reviews import Reviewed, bounds_rule, plan_with, subjects_of

MEAN = SURVIVAL | {"type": "restricted-mean", "horizon": 60, "better": "higher"}
RATE = SURVIVAL | {"type": "counts", "column": "y", "status": None}
TITLE, OTHERWISE = "Overall survival at each review", "Review 1: the endpoint was defined otherwise then"
SHOWN = [{"name": f"Review {n}", "subjects": 60 * n, "tests": "untested-efficacy"} for n in (1, 2, 3)]


def subjects(arms="CT"):
    return subjects_of(
        {"arm": arm, "y": int(n < 4 + 3 * place), "days": 20 + n if n < 4 + 3 * place else 100, "age": 40 + n}
        for place, arm in enumerate(arms)
        for n in range(30)
    )


def stated(endpoint, **sections):
    return plan_with(endpoint={k: v for k, v in endpoint.items() if v is not None}, reviews=SHOWN, **sections)


def aged(youngest):
    everyone = {"label": "Analysed", "where": {"column": "age", "at_least": youngest}}
    return stated(MEAN | {"population": "analysed"}, populations={"analysed": everyone})


@pytest.mark.parametrize(
    ("before", "after", "name"),
    [
        (stated(MEAN), stated(MEAN | {"horizon": 30}), OTHERWISE),
        (stated(RATE), stated(RATE | {"per": "months"}), OTHERWISE),
        (aged(18), aged(42), OTHERWISE),
        (stated(MEAN), stated(MEAN | {"expected": {"time_gained": 5, "time_sd": 10}}), "Review 1"),
    ],
)
def test_an_earlier_result_is_recalled_only_if_it_was_defined_as_today(before, after, name):
    second = Reviewed(after, subjects(), number=2, after=Reviewed(before, subjects()))
    assert cells(tables(second)[TITLE])[0][0] == name


def test_a_factorial_trial_recalls_the_effect_of_each_factor():
    arms = [{"name": "N", "control": True}, {"name": "A"}, {"name": "H"}, {"name": "B"}]
    factors = {"Aspirin": {"given": ["A", "B"], "against": ["N", "H"], "control": "No aspirin"}}
    rules = bounds_rule(treatment="Aspirin")
    plan = plan_with(endpoint=SURVIVAL, arms=arms, factors=factors, rules=rules, unit="events")
    table = tables(Reviewed(plan, subjects("NAHB"), number=2, after=Reviewed(plan, subjects("NAHB"))))[TITLE]
    assert [each.name for each in table.columns[5:]] == ["Hazard ratio: Aspirin"]
    # coxph(Surv(days, y) ~ aspirin)
    assert cells(table)[0][5] == "1.47 (0.741 to 2.91)"
