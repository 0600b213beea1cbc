"""One synthetic trial that has an outcome of every kind that compares arms, and ways for its data to go wrong."""

from datetime import date

import numpy as np
import pandas as pd

from app.endpoints.base.supplied import SuppliedEstimate
from app.rules.base.which_review import Occasion
from app.rules.open import shows_efficacy
from tests.endpoints.repeated_measures.cases import upload
from tests.support.reviews import Reviewed, bounds_rule, plan_with

CUTOFF = date(2024, 12, 31)
SUBJECTS = {"id": "id", "site": "site", "enrolled": "start"}

_TIMED = {"time": "days", "status": "end"}
_ONE_EVENT = _TIMED | {"no_event": [0, 2]}
_RATES = {"rate_ratio": 0.6, "control_rate": 8, "dispersion": 0.3, "follow_up": 0.2}
_WINDOW = {"window_days": 200}
_SCORE = {"type": "continuous", "column": "score", "better": "lower"} | _WINDOW
_VISITS = [{"name": "Week 2", "day": 14, "column": "early"}, {"name": "Week 8", "day": 56, "column": "score"}]

ENDPOINTS = {
    "binary": {"column": "y", "expected": {"treatment": 0.3, "control": 0.5}} | _WINDOW,
    "case-split": _ONE_EVENT | {"better": "higher", "expected": {"efficacy": 0.6}},
    "categorical": {"column": "place", "categories": ["Home", "Rehab", "Care"], "event": "Care"}
    | {"expected": {"treatment": 0.2, "control": 0.4}}
    | _WINDOW,
    "competing-risks": _TIMED | {"competing": 2, "expected": {"subdistribution_hazard_ratio": 0.6}},
    "continuous": _SCORE | {"expected": {"difference": -0.5, "sd": 1}},
    "counts": {"column": "attacks", "time": "days", "expected": _RATES} | _WINDOW,
    "fixed-time-survival": _ONE_EVENT
    | {"better": "higher", "horizon": 50, "expected": {"treatment_free": 0.7, "control_free": 0.5}},
    "ordinal": {"column": "grade", "grades": [0, 1, 2, 3]}
    | {"expected": {"odds_ratio": 0.5, "control_shares": [0.2, 0.3, 0.3, 0.2]}}
    | _WINDOW,
    "recurrent-events": {"table": "episodes", "time": "day", "follow_up": "days", "expected": _RATES},
    "repeated-measures": {"visits": _VISITS, "baseline": "before", "expected": {"difference": -0.5, "sd": 1}},
    "restricted-mean": _ONE_EVENT | {"better": "higher", "horizon": 50, "expected": {"time_gained": 6, "time_sd": 14}},
    "supplied": {"estimand": "Mean score", "effect": "Difference in scores", "scale": "difference"}
    | {"expected": {"effect": -0.5, "standard_error": 0.15, "subjects": 160}}
    | _WINDOW,
    "time-to-event": _ONE_EVENT | {"expected": {"hazard_ratio": 0.6}},
    "win-ratio": {
        "better": "higher",
        "levels": [{"label": "Death", "type": "time-to-event"} | _ONE_EVENT, {"label": "Score"} | _SCORE],
        "expected": {"win_ratio": 1.6, "tied_pairs": 0.05},
    },
}
"""By `type`. Lower is better, unless stated."""

_BY_EVENTS = {"case-split", "competing-risks", "time-to-event"}


def endpoint_of(kind, **fields):
    stated = {"label": "Outcome", "type": kind, "better": "lower"} | ENDPOINTS[kind] | fields
    return {name: value for name, value in stated.items() if value is not None}


def plan_of(kind, fields=None, rule=None, **sections):
    """Return a plan of two reviews, at 80 subjects and at 160, or at the events that they will have."""
    sizes, unit = ((40, 80), "events") if kind in _BY_EVENTS else ((80, 160), "subjects")
    usual = {"subjects": SUBJECTS, "enrolment": {"target": 160}, "rules": bounds_rule(**rule or {})}
    usual |= {"tables": {"episodes": {"file": "episodes"}}} if "table" in ENDPOINTS[kind] else {}
    return plan_with(sizes=sizes, unit=unit, endpoint=endpoint_of(kind, **fields or {}), **usual | sections)


def trial(size=80, benefit=0.2, arms="TC", seed=5):
    """Return the first subjects of a trial in which every outcome follows from one burden of illness."""
    random, whole = np.random.default_rng(seed), 400
    place = np.arange(whole)
    arm = np.resize(list(arms), whole)
    burden = random.normal(size=whole) + benefit * np.where(arm == "C", 0.5, -0.5)
    ends = 1 + (110 * random.exponential(size=whole) * np.exp(-burden)).astype(int)
    columns = {
        "id": place + 1,
        "arm": arm,
        "start": "2023-01-01",
        "site": random.choice(list("abc"), whole),
        "ward": [f"Ward {number}" for number in place % 12],
        "sex": random.choice(list("FM"), whole),
        "age": random.integers(20, 80, whole),
        "before": random.normal(size=whole).round(2),
        "early": (burden + random.normal(size=whole)).round(2),
        "score": burden.round(2),
        "y": (burden > 0).astype(int),
        "place": np.take(["Home", "Rehab", "Care"], np.digitize(burden, [-0.5, 0.3])),
        "grade": np.digitize(burden, [-0.8, 0, 0.8]),
        "days": ends.clip(max=100),
        "end": np.where(ends > 100, 0, np.where(random.random(whole) < 0.15, 2, 1)),
        "attacks": random.poisson(np.exp(burden / 2) * ends.clip(max=100) / 40),
    }
    return pd.DataFrame(columns)[:size]


def degenerate_trials():
    """Return data from which little or nothing can be estimated, by name."""
    table = trial(48)
    treated = table["arm"] == "T"
    well = {"y": 0, "score": 0, "early": 0, "place": "Home", "grade": 0, "attacks": 0, "days": 100, "end": 0}
    return {
        "an empty arm": table[~treated],
        "one treated subject": table[~treated | (table["id"] == 1)],
        "no events": table.assign(**well),
        "strata of one arm each": table.assign(site=table["arm"]),
    }


def reviewed(plan, table, review=1, **told):
    """Hold a review, by its number or its occasion. Any supplied estimate is the difference in mean scores."""
    occasion = Occasion.planned(plan, review) if isinstance(review, int) else review
    uploads = [upload("subjects", table.drop(columns="arm")), upload("key", table[["id", "arm"]])]
    if plan.tables:
        rows = table.loc[table.index.repeat(pd.to_numeric(table["attacks"]).fillna(0).astype(int))]
        days = 1 + (rows["id"] * 7 + rows.groupby("id").cumcount() * 13) % rows["days"]
        uploads.append(upload("episodes", rows[["id"]].assign(day=days)))
    names = [name for name, each in plan.endpoints.items() if each.gives("supplied")]
    arms = plan.treatments if shows_efficacy(plan, occasion.tests, occasion.number) else ()
    supplied = [_estimate(table, name, arm) for name in names for arm in arms]
    return Reviewed(plan, *uploads, occasion=occasion, cutoff=CUTOFF, **{"supplied": supplied} | told)


def _estimate(table, name, arm):
    one, other = (pd.to_numeric(table["score"][table["arm"] == code]).dropna() for code in (arm.codes[0], "C"))
    error = np.hypot(one.sem(), other.sem())
    if not error > 0:
        return SuppliedEstimate(endpoint=name, arm=arm.name, not_estimable="the scores do not vary")
    figures = {"difference": one.mean() - other.mean(), "standard_error": error, "subjects": len(one) + len(other)}
    return SuppliedEstimate(endpoint=name, arm=arm.name, model="Welch's test", **figures)
