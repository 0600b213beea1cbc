"""Reviews whose R scripts are run: the examples, and one of each kind of endpoint and rule."""

import numpy as np
import pandas as pd

from app.rules.base.which_review import Occasion
from app.synthetic.examples import example_names, load_example
from app.synthetic.simulation import simulate
from tests.endpoints.recurrent_events import cases as recurrent
from tests.reports.histories import CHAINS, ending
from tests.support import diagnostic
from tests.support.results import results_of
from tests.support.reviews import BINARY, OF, bounds_rule, counts, plan_with, subjects_of

WALD = BINARY | {"test": "wald"}
MEANS = {"label": "Score", "type": "continuous", "column": "value", "better": "higher"}
HAZARDS = {"label": "Death", "type": "time-to-event", "time": "days", "status": "y", "better": "lower"}
COUNTS = {"label": "Attacks", "type": "counts", "column": "attacks", "time": "days", "better": "lower"}
VISITS = {"label": "Score", "type": "repeated-measures", "better": "higher"}
VISITS["visits"] = [{"name": "early", "column": "value"}, {"name": "late", "column": "later"}]
WINS = {
    "label": "Hierarchy",
    "type": "win-ratio",
    "levels": [
        HAZARDS,
        MEANS | {"column": "later", "least_difference": 0.5, "better": "lower"},
        BINARY | {"label": "Y"},
    ],
}
COMPETING = HAZARDS | {"type": "competing-risks", "status": "end", "competing": 2}
AREA = HAZARDS | {"type": "restricted-mean", "horizon": 20, "better": "higher"}
HEIGHT = AREA | {"type": "fixed-time-survival"}
GRADES = {"label": "Grade", "type": "ordinal", "column": "days", "grades": {"from": 1, "to": 30}, "better": "lower"}
SHIFTED = {"expected": {"odds_ratio": 0.6, "control_shares": [1 / 30] * 30}}
BY_UTILITY = {"measure": "utility", "utilities": [1 / days for days in range(1, 31)]}
CATEGORIES = [{"column": name, "type": "category"} for name in ("site", "sex")]
GAMMA = {"method": "hwang-shih-decani", "gamma": -2}
SUPPORTING = ("analyses", "supporting_endpoints")
EXPECTED = {"expected": {"treatment": 0.2, "control": 0.3}}

ENDPOINTS = {
    **{
        f"{measure} {test} {strata}": BINARY | {"measure": measure, "test": test, "margin": margin, "strata": strata}
        for measure, margin in (("difference", 0.1), ("ratio", 1.3), ("odds-ratio", 1.5))
        for test, strata in (("score", []), ("miettinen-nurminen", ["site"]), ("wald", ["site"]))
    },
    "adjusted score": BINARY | {"measure": "odds-ratio", "covariates": CATEGORIES, "margin": 1.2},
    "adjusted wald": BINARY | {"measure": "odds-ratio", "test": "wald", "covariates": CATEGORIES},
    "standardised difference": BINARY | {"covariates": CATEGORIES},
    "standardised ratio": BINARY | {"measure": "ratio", "covariates": CATEGORIES},
    "welch": MEANS | {"variance": "welch", "margin": 0.2},
    "stratified means": MEANS | {"strata": ["site", "sex"], "better": "lower"},
    "sandwich": MEANS | {"variance": "sandwich", "covariates": CATEGORIES},
    "numeric covariate": MEANS | {"covariates": [{"column": "age", "type": "number"}]},
    "counts": COUNTS,
    "counts within strata at a margin": COUNTS | {"strata": ["site", "sex"], "margin": 1.2},
    "adjusted counts": COUNTS | {"covariates": CATEGORIES, "better": "higher"},
    "poisson counts": COUNTS | {"column": "y", "time": "age"},
    "difference beyond a margin": BINARY | {"superiority_margin": 0.05},
    "ratio beyond a margin": BINARY | {"measure": "ratio", "superiority_margin": 0.8},
    "means beyond a margin": MEANS | {"superiority_margin": 0.1},
    "hazards beyond a margin": HAZARDS | {"superiority_margin": 0.8},
    "visits": VISITS,
    "visits within strata at a margin": VISITS | {"strata": "sex", "margin": 0.2, "baseline": "age"},
    "Kenward-Roger": VISITS | {"standard_error": "kenward-roger", "covariates": CATEGORIES},
    "mean over visits": VISITS | {"tested": ["early", "late"], "covariates": CATEGORIES, "covariates_by_visit": True},
    "wins at a margin": WINS | {"margin": 0.8},
    "wins within many small strata": WINS | {"strata": "age"},
    "proportional odds at a margin": GRADES | {"covariates": CATEGORIES, "margin": 1.2},
    "chance of doing better": GRADES | {"measure": "chance-better", "strata": "site"},
    "utility": GRADES | BY_UTILITY | {"covariates": CATEGORIES},
    "log-rank": HAZARDS,
    "efron at a margin": HAZARDS | {"margin": 1.3, "strata": "site"},
    "breslow wald": HAZARDS | {"test": "wald", "ties": "breslow"},
    "adjusted cox": HAZARDS | {"strata": "site", "covariates": CATEGORIES[1:], "margin": 1.2},
    "gray": COMPETING | {"strata": "site"},
    "fine-gray at a margin": COMPETING | {"margin": 1.3},
    "adjusted fine-gray": COMPETING | {"strata": "site", "covariates": CATEGORIES[1:]},
    "restricted mean": AREA | {"strata": "sex", "margin": 1},
    "adjusted restricted mean": AREA | {"covariates": CATEGORIES},
    "fixed time": HEIGHT | {"strata": "sex"},
    "adjusted fixed time": HEIGHT | {"covariates": CATEGORIES, "margin": 0.1},
}
RECURRENT = {
    "proportional rates within strata at a margin": {"strata": "site", "margin": 1.2},
    "adjusted proportional rates": {"covariates": CATEGORIES[:1], "better": "higher"},
    "recurrent events as counts": {"model": "negative-binomial"},
}
BOUNDS = {
    "beta spending": {"futility": GAMMA},
    "binding": {"efficacy": {"method": "kim-demets", "rho": 2}, "futility": GAMMA | {"binding": True}},
    "shapes": {"efficacy": {"method": "unified", "p": 1}, "futility": {"method": "unified", "p": 0.8, "binding": True}},
    "two-sided shape": {"efficacy": {"method": "unified", "p": 0.7}, "sides": 2, "alpha": 0.05},
    "haybittle-peto and harm": {
        "efficacy": {"method": "haybittle-peto", "z": 3.1},
        "harm": {"method": "lan-demets-pocock", "alpha": 0.1},
        "futility": OF,
    },
    "user": {"efficacy": {"method": "user", "cumulative": [0.002, 0.01, 0.05]}, "sides": 2, "alpha": 0.05},
}
BLINDED = {
    "blinded restricted mean": AREA | {"expected": {"time_gained": 2, "time_sd": 5}},
    "blinded fixed time": HEIGHT | {"expected": {"treatment_free": 0.8, "control_free": 0.65}},
    "blinded counts": COUNTS
    | {"expected": {"rate_ratio": 0.6, "control_rate": 30, "dispersion": 1, "follow_up": 0.04}},
    "blinded visits": VISITS | {"expected": {"difference": 0.3, "sd": 1, "dropout": 0.3, "correlation": 0.5}},
    "blinded wins": WINS | {"expected": {"win_ratio": 1.5, "tied_pairs": 0.1}},
    "blinded grades": GRADES | SHIFTED,
    "blinded chance": GRADES | SHIFTED | {"measure": "chance-better"},
    "blinded utility": GRADES | SHIFTED | BY_UTILITY,
    "blinded ratio": BINARY | EXPECTED | {"measure": "ratio"},
    "blinded odds": BINARY | EXPECTED | {"measure": "odds-ratio", "test": "wald"},
    "blinded means": MEANS | {"variance": "sandwich", "expected": {"difference": 0.3, "sd": 1}},
}


def subjects(size=120):
    rng = np.random.default_rng(5)
    table = pd.DataFrame({"arm": rng.choice(["T", "C"], size), "site": rng.choice(list("abc"), size)})
    table["sex"], table["age"] = rng.choice(["F", "M"], size), rng.integers(20, 80, size)
    table["y"] = (rng.random(size) < np.where(table["arm"] == "T", 0.3, 0.45)).astype(int)
    table["value"], table["days"] = rng.normal(0.3 * (table["arm"] == "T"), 1).round(2), rng.integers(1, 30, size)
    table["attacks"] = rng.poisson(rng.exponential(1, size) * table["days"] / 10)
    table["later"] = (table["value"] + rng.normal(size=size)).round(2).mask(rng.random(size) < 0.3)
    table["end"] = np.where(table["age"] % 3, table["y"], 2)
    return subjects_of(table)


def of_endpoints():
    """One review of them all. A script checks a plan's first endpoint, so each is put first in turn."""
    names = {name: f"endpoint-{number}" for number, name in enumerate(ENDPOINTS)}
    plan = plan_with(endpoints={names[name]: endpoint for name, endpoint in ENDPOINTS.items()})
    results = results_of(plan, subjects(), number=2)
    for name, key in names.items():
        yield name, (plan.model_copy(update={"endpoints": {key: plan.endpoints[key]}}), results)


def of_recurrent_events():
    for name, fields in RECURRENT.items():
        plan = plan_with(endpoint=recurrent.TIMED | fields, **recurrent.SECTIONS)
        people, events = recurrent.tables()
        # Some subjects have two events at one time, and one site has none.
        people.loc[~people["id"].isin(events["id"]) & (people["id"] < 20), "site"] = "z"
        yield name, (plan, results_of(plan, *recurrent.uploads(people, pd.concat([events, events.head(9)]))))


def of_rule(rule, endpoint=WALD):
    plan = plan_with(endpoint=endpoint, rules={"rule": {"endpoint": "primary", **rule}})
    return plan, results_of(plan, subjects())


def of_looks(rule, arms, sizes=(100, 200, 300), **sections):
    """The last of the reviews with these numbers in each arm."""
    plan, results = plan_with(sizes=sizes, endpoint=WALD, **{"rules": bounds_rule(**rule)} | sections), None
    for number, n in enumerate(arms, start=1):
        results = results_of(plan, counts((n // 4, n), (n * 3 // 8, n)), number=number, after=results)
    return plan, results


def of_bounds():
    """Two reviews of one plan with all the rules, and a script for each rule."""
    keys = {name: f"rule-{number}" for number, name in enumerate(BOUNDS)}
    plan, results = of_looks({}, (55, 90), rules={keys[name]: bounds_rule(**BOUNDS[name])["primary"] for name in keys})
    for name, key in keys.items():
        closed = results.closed.model_copy(update={"boundaries": {key: results.closed.boundaries[key]}})
        yield name, (plan, results.model_copy(update={"closed": closed}))


def of_example(name):
    """Its review at the size that `interlock example` writes; then, if that changes the size, the final one."""
    example = load_example(name)
    # The script leaves the supporting analyses out, so they need not be run.
    plan = example.plan.model_copy(update={name: type(getattr(example.plan, name))() for name in SUPPORTING})
    scenario = example.scenario
    steps = scenario.steps()
    number, first = next((n, step) for n, step in steps if step.subjects == scenario.subjects)
    occasion = Occasion.planned(plan, number, assumes_earlier_reviews=True) if number else Occasion.routine(plan, 1)

    def review(step, **options):
        snapshot = simulate(example, subjects=step.subjects, seed=scenario.seed, events=step.events)
        return results_of(plan, *snapshot.blinded, snapshot.key, cutoff=snapshot.cutoff, **options)

    results = review(first, occasion=occasion)
    yield plan, results
    if results.closed.proposals and number == len(plan.reviews) - 1:
        yield plan, review(steps[-1][1], number=number + 1, after=results, adaptations=results.closed.proposals)


def amended():
    _, first = of_looks({}, (55,))
    plan = plan_with(sizes=(100, 200, 300), endpoint=WALD, rules=bounds_rule(efficacy=GAMMA))
    return plan, results_of(plan, counts((22, 90), (33, 90)), number=2, after=first)


def diagnostic_increase():
    """The interim review that raises the size, and the weighted final one."""
    section = diagnostic.section_with(promising_zone=diagnostic.ZONE | {"test": "weighted", "step": 25})
    plan, results = of_rule({"type": "pooled-rate", "limit": 0.3})
    plan = plan.model_copy(update={"diagnostic": section, "reviews": diagnostic.REVIEWS})
    second = diagnostic.Reviewed(section, diagnostic.right((147, 171), (220, 354)), number=2)
    final = diagnostic.Reviewed(section, diagnostic.right((330, 380), (480, 770)), number=3, after=second)
    for review in (second, final):
        closed = results.closed.model_copy(update={"diagnostic": review.result})
        yield plan, results.model_copy(update={"closed": closed, "ledger": list(review.ledger.events)})


def reviews():
    """By name, each plan with its results."""
    yield from of_endpoints()
    yield from of_bounds()
    yield from of_recurrent_events()
    yield from ((name, of_rule({"type": "blinded-reestimation"}, endpoint)) for name, endpoint in BLINDED.items())
    yield from zip(("diagnostic increase", "diagnostic final"), diagnostic_increase(), strict=True)
    yield "bayesian", of_rule({"type": "bayesian", "success": 0.99, "prior": {"log_odds_ratio": {"sd": 100}}})
    yield "overrun", of_looks({}, (55, 170), sizes=(100, 300))
    yield "close looks", of_looks({}, (500, 999, 1000), sizes=(1000, 1998, 2000))
    yield "amended", amended()
    yield from ((f"history: {name}", (ending(name).plan, ending(name).results)) for name in CHAINS)
    for name in example_names():
        yield from zip((name, f"{name}, final"), of_example(name), strict=False)
