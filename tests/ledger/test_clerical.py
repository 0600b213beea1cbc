"""What an amendment may declare clerical, and what the board is told of an amendment that keeps the looks."""

import pytest

from app.ledger.folding import fold
from app.plans.amending import amendment_faults
from app.plans.terms import adoption_of
from tests.ledger.scored_trial import Held, plan, rule, scores
from tests.ledger.test_hypotheses import admitted, trial, visited
from tests.support.reviews import subjects_of

DECLARED = {"clerical": {"y": "The export has changed."}}
SCORE = {"type": "continuous", "column": "y"}
DEATH = {"type": "time-to-event", "time": "days", "status": "died"}
STROKE = DEATH | {"time": "stroke_days", "status": "stroke"}
RELAPSE = DEATH | {"type": "competing-risks", "event": "Relapse", "competing": "Death", "no_event": "Neither"}
CASES = DEATH | {"type": "case-split", "better": "higher"}
BINARY = {"type": "binary", "column": "y"}
GRADES = {"type": "ordinal", "column": "y", "grades": ["Mild", "Moderate", "Severe"]}
CAUSES = {"type": "categorical", "column": "y", "categories": ["Well", "Ill", "Dead"], "event": "Dead"}
V1, V2, V3 = ("V1", []), ("V2", []), ("V3", [])


def planned(endpoint, **sections):
    endpoints = {"y": {"label": "Outcome", "better": "lower", **endpoint}}
    tables = {endpoint["table"]: {}} if "table" in endpoint else {}
    subjects = {"id": "id", "enrolled": "rand"}
    return plan(rule(maximum=400), endpoints=endpoints, subjects=subjects, tables=tables, **sections)


def composite(*dates, competing=()):
    parts = [{"label": each, "date": each, "competes": each in competing} for each in dates]
    kind = "competing-risks" if competing else "time-to-event"
    return {"type": kind, "since": "rand", "until": "seen", "parts": parts}


def hierarchy(**levels):
    listed = [level | {"label": label} for label, level in levels.items()]
    return {"type": "win-ratio", "better": "higher", "levels": listed}


@pytest.mark.parametrize(
    ("before", "after", "sections", "named"),
    [
        (visited(V1, V2, V3), visited(V1, V2), {}, "whether v2 is tested"),
        (visited(V1, V2, V3), visited(V2, V1, V3), {}, "order of the visits"),
        (hierarchy(a=DEATH, b=STROKE), hierarchy(c=STROKE, d=DEATH), {}, "order of the levels"),
        (hierarchy(a=DEATH, b=STROKE), hierarchy(b=STROKE | {"time": "t"}, a=DEATH), {}, "order of the levels"),
        (hierarchy(a=DEATH), hierarchy(a=DEATH) | {"window_days": 90}, {}, "longest follow-up"),
        (admitted("seen"), admitted("seen") | {"window_days": 90}, {}, "longest follow-up"),
        (CASES, CASES | {"at_risk_after_days": 14}, {}, "before the time at risk"),
        (composite("death", "mi"), composite("death"), {}, "number of parts"),
        (composite("a", "b", competing="a"), composite("a", "b", competing="b"), {}, "whether a competes"),
        (DEATH, DEATH | {"event": "N", "no_event": "Y"}, {}, "codes of died"),
        (RELAPSE, RELAPSE | {"event": "Death", "competing": "Relapse"}, {}, "codes of died"),
        (BINARY, BINARY | {"event": "no", "no_event": "yes"}, {}, "codes of y"),
        (CAUSES, CAUSES | {"event": ["Ill", "Dead"]}, {}, "codes of y"),
        (GRADES, GRADES | {"grades": GRADES["grades"][::-1]}, {}, "order of the grades"),
        (SCORE, SCORE, {"arms": [{"name": "T", "control": True}, {"name": "C"}]}, "arms' codes"),
        (SCORE, SCORE | {"population": "p"}, {"populations": {"p": {"label": "P", "arm": "actual"}}}, "the arm in"),
    ],
)
def test_another_role_for_the_same_data_is_never_clerical(before, after, sections, named):
    old, new = planned(before), planned(after, **DECLARED, **sections)
    [fault] = amendment_faults([old], new, {1})
    assert named in fault
    # After an unscheduled look nothing is refused, and the new question starts afresh.
    assert len(fold([adoption_of(old), adoption_of(new)]).accounts) == 2


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (DEATH | {"event": 2, "no_event": 1}, DEATH),
        (DEATH, DEATH | {"status": "alive", "event": "N", "no_event": "Y"}),
        (DEATH, composite("death")),
        (composite("death", "mi"), composite("mi", "died_on")),
        (hierarchy(a=DEATH, b=STROKE), hierarchy(a=DEATH | {"time": "aval"}, b=STROKE)),
        (visited(V1, V2), visited(("V1", "Week 4"), ("V2", "Week 8"))),
    ],
)
def test_new_names_are(before, after):
    old, new = planned(before), planned(after, **DECLARED)
    assert amendment_faults([old], new, {1}) == []
    assert len(fold([adoption_of(old), adoption_of(new)]).accounts) == 1


def test_the_board_is_told_what_changed():
    adults = {"populations": {"p": {"label": "P", "where": {"column": "y", "above": -9}}}}
    amended = trial({"column": "w", "population": "p"}, **DECLARED, **adults)
    final = Held(amended, scores(400, 0, 1), 2, Held(trial(), scores(200, 1), 1))
    assert "What changed: column, from y to w; population, from none to {above: -9.0, column: y}." in final.text


@pytest.mark.parametrize(
    ("before", "after", "caution"),
    [("ward", None, "took away the clusters"), (None, "ward", "added clusters"), ("ward", "bay", "“ward” to “bay”")],
)
def test_a_change_of_clusters_after_a_look_is_cautioned(before, after, caution):
    def held(cluster, size, number, previous=None):
        bayesian = {"type": "bayesian", "endpoint": "y", "prior": {"effect": {}}, "success": 0.99}
        clusters = {"cluster": {"column": cluster, "size": 10, "icc": 0.01}} if cluster else {}
        data = subjects_of(
            {"arm": "CT"[n // 10 % 2], "y": n % 7, "w": 0, "ward": n // 10, "bay": n // 5} for n in range(size)
        )
        return Held(plan(bayesian, subjects={"id": "id", **clusters}), data, number, previous)

    assert caution in held(after, 400, 2, held(before, 200, 1)).text
