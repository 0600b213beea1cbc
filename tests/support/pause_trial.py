"""A small trial with graded adverse events, for the rules that are judged on each snapshot."""

from dataclasses import replace

from app.analysis.watching import watch
from tests.support.reviews import Reviewed, csv, plan_with, read, subjects_of

GRADE_FOUR = {"label": "Grade 4 events", "where": {"column": "grade", "is": 4}}
EVENTS = {"term": "term", "organ_class": "organ", "treatment_emergent": "emergent"}


def plan_of(rule, **sections):
    return plan_with(sizes=(20, 40), adverse_events=EVENTS, rules={"watch": {"events": GRADE_FOUR} | rule}, **sections)


def uploads(*events, count=20):
    """Odd subjects are on treatment. Each event is a subject, a term and a grade."""
    lines = "".join(f"{subject},{term},Blood,Y,{grade}\n" for subject, term, grade in events)
    table = {"arm": ["T", "C"] * (count // 2), "y": [0] * count}
    return subjects_of(table), csv("events.csv", f"id,term,organ,emergent,grade\n1,Rash,Skin,N,4\n{lines}")


def reviewed(plan, *events, count=20, **told):
    return Reviewed(plan, *uploads(*events, count=count), **told)


def watched(plan, *events, keyed=20):
    """Judge a snapshot between reviews, with a key of only the first subjects, or with none."""
    intake = read(plan, *uploads(*events))
    known = intake.key.table[intake.key.table.index.astype(int) <= keyed]
    return watch(plan, intake.data, replace(intake.key, table=known) if keyed else None, 1)
