"""The example with a graph tells the story that its scenario promises."""

from io import BytesIO

import pandas as pd
from scipy.stats import norm

from app.calculators.registry import calculate
from app.rules.boundaries.design.sequential import sequential_design
from app.synthetic.examples import load_example
from app.synthetic.simulation import simulate
from tests.support.results import results_of

EXAMPLE = load_example("oncology-graph")
PLAN, SCENARIO = EXAMPLE.plan, EXAMPLE.scenario
GRAPH = PLAN.families["efficacy"].graph()


def observed(number, step):
    """Each endpoint's information and p at one review, from a plan that has no rules."""
    data = simulate(EXAMPLE, subjects=step.subjects, events=step.events, seed=SCENARIO.seed)
    bare = PLAN.model_copy(update={"rules": {}, "families": {}})
    endpoints = results_of(bare, *data.blinded, data.key, cutoff=data.cutoff, number=number).closed.endpoints
    subjects = pd.read_csv(BytesIO(data.blinded[0].content))
    assert (subjects["progression_days"] <= subjects["days"]).all()
    information = {
        "survival": (subjects["died"] == "Y").sum(),
        "progression": (subjects["progressed"] == "Y").sum(),
        "response": ((pd.Timestamp(data.cutoff) - pd.to_datetime(subjects["randomised"])).dt.days >= 126).sum(),
    }
    zs = {name: each.contrasts["Combination"].comparison.statistic.z for name, each in endpoints.items()}
    return {name: (int(amount), float(norm.sf(zs[name]))) for name, amount in information.items()}


def hypothesis(name, reviews):
    rule, sequential = PLAN.rules[name], sequential_design(PLAN, name)
    looks = {
        number: review[rule.endpoint] for number, review in enumerate(reviews, start=1) if number in sequential.numbers
    }
    return {
        "weight": GRAPH.weights[name],
        "efficacy": rule.efficacy.model_dump(exclude_none=True),
        "information": [amount / sequential.maximum for amount, _ in looks.values()],
        "spending_time": [sequential.spending_time(n, amount / sequential.maximum) for n, (amount, _) in looks.items()],
        "p": [p for _, p in looks.values()],
    }


def rejected(reviews, *, passes):
    rows = [GRAPH.transitions[name] if passes else {} for name in GRAPH.names]
    given = {
        "hypotheses": [hypothesis(name, reviews) for name in GRAPH.names],
        "transitions": [[row.get(name, 0) for name in GRAPH.names] for row in rows],
    }
    return {name for name, found in zip(GRAPH.names, calculate("graph", given)["rejected"], strict=True) if found}


def test_one_hypothesis_falls_at_each_review_and_the_last_only_by_passed_alpha():
    reviews = [observed(number, step) for number, step in enumerate([*SCENARIO.demo, *SCENARIO.later], start=1)]
    assert rejected(reviews[:1], passes=True) == {"response"}
    assert rejected(reviews[:2], passes=True) == {"response", "progression-free-survival"}
    assert rejected(reviews, passes=True) == set(GRAPH.names)
    assert "overall-survival" not in rejected(reviews, passes=False)
