"""When two plans test the same hypothesis."""

import json
from pathlib import Path

import pytest

from app.ledger.folding import fold
from app.plans.amending import amendment_faults
from app.plans.loading import load_plan
from app.plans.terms import adoption_of
from app.synthetic.examples import load_example
from tests.ledger.scored_trial import SCORE, Held, plan, rule, scores

PINNED = json.loads((Path(__file__).parent / "hypotheses.json").read_text())
ADULTS, OLD = {"column": "age", "at_least": 18}, {"column": "age", "at_least": 65}


def trial(endpoint=None, **sections):
    return plan(endpoints={"y": SCORE | (endpoint or {})}, **sections)


def hypothesis(endpoint=None, **sections):
    return adoption_of(trial(endpoint, **sections)).terms.test("primary").hypothesis


def summed(name, *columns):
    return {"endpoint": {"column": name}, "derived": {name: {"type": "arithmetic", "add": columns}}}


def within(name, where, **fields):
    return {"endpoint": {"population": name}, "populations": {name: {"label": name, "where": where, **fields}}}


def in_table(name, visit):
    return {"endpoint": {"table": name}, "tables": {name: {"where": {"column": "visit", "is": visit}}}}


@pytest.mark.parametrize("name", PINNED)
def test_the_examples_hypotheses_are_the_same_in_every_release(name):
    """Ledgers hold these, so a change here would give every running trial new hypotheses."""
    released = Path(__file__).parents[1] / f"released/plans/{name}.yaml"
    pinned = (
        load_plan("plan.yaml", released.read_text(encoding="utf-8")) if released.exists() else load_example(name).plan
    )
    tests = adoption_of(pinned).terms.tests
    assert {test.name: [test.hypothesis, test.question] for test in tests} == PINNED[name]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({}, {"endpoint": {"label": "Another", "column": "Y", "expected": {"difference": 1, "sd": 2}}}),
        ({}, {"endpoint": {"count_pending": False, "variance": "welch", "missing": "?"}}),
        ({}, {"endpoint": {"population": "all"}, "populations": {"all": {"label": "Everyone"}}}),
        ({}, {"arms": [{"name": "Drug", "code": "T"}, {"name": "Placebo", "code": "C", "control": True}]}),
        (summed("total", "y", "w"), summed("sum", "w", "y")),
        (within("adults", ADULTS), within("grown", ADULTS)),
        (within("a", {"all": [ADULTS, OLD]}), within("a", {"all": [OLD, ADULTS]})),
        (in_table("visits", 12), in_table("scores", 12.0)),
    ],
)
def test_names_and_methods_of_analysis_make_no_difference(one, other):
    assert hypothesis(**one) == hypothesis(**other)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({}, {"endpoint": {"column": "w"}}),
        ({}, {"endpoint": {"better": "lower"}}),
        ({}, {"endpoint": {"margin": 0.1}}),
        ({}, {"subjects": {"id": "id", "where": ADULTS}}),
        (summed("total", "y"), summed("total", "w")),
        (within("a", ADULTS), within("a", OLD)),
        (within("a", ADULTS), within("a", ADULTS, arm="actual")),
        (in_table("visits", 12), in_table("visits", 24)),
    ],
)
def test_columns_derivations_filters_and_margins_do(one, other):
    assert hypothesis(**one) != hypothesis(**other)


@pytest.mark.parametrize("event", ["Y", "yes", 1, [1, True]])
def test_writing_out_the_default_event_makes_no_difference(event):
    binary = {"type": "binary", "better": "lower"}
    assert hypothesis(binary | {"event": event}) == hypothesis(binary) != hypothesis(binary | {"event": 2})


def test_a_clerical_change_keeps_the_looks_and_the_report_says_so():
    reason = "The database renamed the column."
    renamed = trial({"column": "w"}, clerical={"y": reason})
    final = Held(renamed, scores(400, 0, 1.98), 2, Held(trial(), scores(200, 1), 1))
    assert amendment_faults([trial()], renamed, {1}) == []
    assert ([look.z for look in final.rule.looks], final.rule.outcome) == (pytest.approx([1, 1.98]), "efficacy")
    assert reason in final.text


def over_time(endpoint, **sections):
    rules = {"primary": rule(maximum=1)}
    subjects = {"id": "id", "enrolled": "rand"}
    endpoints = {"y": {"label": "Outcome", "better": "lower", **endpoint}}
    tables = {endpoint["table"]: {}} if "table" in endpoint else {}
    return plan(endpoints=endpoints, rules=rules, subjects=subjects, tables=tables, **sections)


def visited(*visits, **fields):
    shape = {"type": "repeated-measures", "table": "rows", "column": "y", "visit": "visit"}
    return shape | {"visits": [{"name": name, "code": code} for name, code in visits], **fields}


def admitted(*ends):
    return {"type": "recurrent-events", "table": "rows", "date": "day", "followed_until": ends}


@pytest.mark.parametrize(
    ("before", "after", "accounts"),
    [
        (visited(("V1", []), ("V2", [])), visited(("Week 4", "V1"), ("Week 8", "V2"), tested="Week 8"), 1),
        (visited(("V1", []), ("V2", [])), visited(("V1", []), ("V3", [])), 2),
        (visited(("V1", []), ("V2", [])), visited(("Week 4", "V1"), ("Week 8", "V2"), tested="Week 4"), 2),
        (admitted("died", "seen"), admitted("seen", "died"), 1),
        (admitted("died", "seen"), admitted("seen"), 2),
    ],
)
def test_the_names_of_visits_and_the_order_of_ends_of_follow_up_make_no_difference(before, after, accounts):
    assert len(fold([adoption_of(over_time(each)) for each in (before, after)]).accounts) == accounts


def test_a_restricted_mean_keeps_the_unit_on_whose_scale_its_information_was_measured():
    days = {"type": "restricted-mean", "time": "days", "status": "died", "horizon": 364, "better": "higher"}
    weeks, clerical = days | {"time": "weeks", "unit": "weeks", "horizon": 52}, {"y": "The export has changed."}
    [fault] = amendment_faults([over_time(days)], over_time(weeks, clerical=clerical), {1})
    assert "Keep the endpoint's `unit`" in fault
    assert amendment_faults([over_time(days)], over_time(days | {"time": "aval"}, clerical=clerical), {1}) == []


def test_testing_another_visit_is_never_clerical():
    visits, clerical = (("V1", []), ("V2", []), ("V3", [])), {"y": "The export has changed."}
    before = [over_time(visited(*visits))]
    [fault] = amendment_faults(before, over_time(visited(*visits, tested="V2"), clerical=clerical), {1})
    assert "not covered by `clerical`" in fault
    assert amendment_faults(before, over_time(visited(*visits[1:]), clerical=clerical), {1}) == []


def test_a_declaration_covers_one_change_and_never_a_change_of_direction():
    clerical = {"y": "The database renamed the column."}
    renamed, again = (trial({"column": column}, clerical=clerical) for column in ("w", "v"))
    for earlier, after in (([trial(), renamed], again), ([trial()], trial({"better": "lower"}, clerical=clerical))):
        [fault] = amendment_faults(earlier, after, {1})
        assert "not covered by `clerical`" in fault
