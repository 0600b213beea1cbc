"""Plans for the tests of the check: the examples, and small ones written in a few lines."""

import json
from functools import cache
from pathlib import Path

from app.checking.check import check_plan
from app.plans.loading import load_plan
from app.rules.open import characteristics_of

EXAMPLES = Path(__file__).parents[2] / "examples"
OBRIEN_FLEMING = {"method": "lan-demets-obrien-fleming"}
RATES = {"type": "binary", "column": "y", "better": "lower", "expected": {"treatment": 0.2, "control": 0.5}}
MEANS = {"type": "continuous", "column": "y", "better": "higher", "expected": {"difference": 4, "sd": 12}}
HAZARDS = {"type": "time-to-event", "time": "t", "status": "y", "better": "lower", "expected": {"hazard_ratio": 0.7}}


def example(name):
    return load_plan(name, (EXAMPLES / name / "plan.yaml").read_text(encoding="utf-8"))


@cache
def checked(name):
    return check_plan(example(name))


def bounded(**fields):
    return {"type": "boundaries", "endpoint": "y", "efficacy": OBRIEN_FLEMING, **fields}


def plan_text(endpoint, rules, sizes, *, unit="subjects", allocation=1, **sections):
    plan = {
        "title": "A small trial",
        "arms": [{"name": "Control", "control": True}, {"name": "New", "allocation": allocation}],
        "subjects": {"id": "subject"},
        "enrolment": {"target": sizes[-1]},
        "endpoints": {"y": {"label": "Outcome", **endpoint}},
        "rules": rules,
        "reviews": [{"name": f"Review {number}", unit: size} for number, size in enumerate(sizes, start=1)],
    }
    return json.dumps(plan | sections, indent=1)


def small_plan(*arguments, **options):
    return load_plan("plan.json", plan_text(*arguments, **options))


def primary(plan):
    return characteristics_of(plan, plan.check.scenarios).rules["primary"]


def run(plan, scenario="expected", variant="applied"):
    rule = primary(plan)
    return rule.follow(rule.whole.scenario(scenario, "primary"), variant)


def computed(check, figure, source=""):
    return [each.computed.value for each in check.stated if each.figure == figure and source in each.source]


def column(check, title, name, note=None):
    """By the first word of each row's label."""
    table = next(table for table in check.tables if title in table.title)
    index = next(i for i, each in enumerate(table.columns) if each.name == name and note in (None, each.note))
    return {row.label.split()[0]: row.cells[index].value for row in table.rows if row.cells[index]}


def said(check, kind):
    return " ".join(sentence for finding in check.findings if finding.kind == kind for sentence in finding.sentences)
