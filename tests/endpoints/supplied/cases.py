"""Synthetic subjects with no outcome, and made-up estimates for them."""

from typing import get_args

import pandas as pd

from app.endpoints.base.supplied import SuppliedEstimate
from app.intake.arrangement import Upload
from app.rules.base.outline import Opened
from tests.support.reviews import Reviewed, bounds_rule, plan_with, subjects_of

DIFFERENCE = {
    "label": "Decline",
    "type": "supplied",
    "estimand": "Slope, from a joint model",
    "effect": "Difference in slopes",
    "scale": "difference",
    "better": "lower",
    "expected": {"effect": -1, "standard_error": 0.3, "subjects": 200},
}
RATIO = DIFFERENCE | {
    "effect": "Frailty hazard ratio",
    "scale": "ratio",
    "expected": {"effect": 0.6, "standard_error": 0.15, "subjects": 200},
}


def entry(**figures):
    return {"endpoint": "primary", "arm": "Treatment", "subjects": 100, "model": "A model, by a program"} | figures


def given(**figures):
    return SuppliedEstimate.model_validate(entry(**figures))


def enrolled(size=200, arms="TC"):
    return subjects_of({"arm": [arms[place % len(arms)] for place in range(size)]})


def plan_of(endpoint=DIFFERENCE, **sections):
    return plan_with(endpoint=endpoint, **{"rules": bounds_rule()} | sections)


def reviewed(*supplied, plan=None, **told):
    return Reviewed(plan or plan_of(), enrolled(), supplied=supplied, **told)


def supplied_with_all_open():
    """A plan with no rule, so that its interim review needs no estimate."""
    ids = pd.DataFrame({"id": range(100)})
    plan = plan_with(endpoint=DIFFERENCE, open=get_args(Opened))
    return plan, [Upload("subjects.csv", ids.to_csv(index=False).encode())], ids.assign(arm=["T", "C"] * 50)
