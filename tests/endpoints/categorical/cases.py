"""A synthetic trial of where subjects go from hospital."""

from typing import get_args

import pandas as pd

from app.intake.arrangement import Upload
from app.rules.base.outline import Opened
from tests.support.reviews import bounds_rule, plan_with

PLACES = ["Home", "Rehab", "Care"]
CATEGORICAL = {
    "label": "Discharged to",
    "type": "categorical",
    "column": "place",
    "categories": PLACES,
    "event": "Home",
    "better": "higher",
}


def placed(treatment, control):
    """Return subjects with these counts in each category."""
    arms = {"T": treatment, "C": control}
    rows = [(arm, place) for arm in arms for place, n in zip(PLACES, arms[arm], strict=True) for _ in range(n)]
    return pd.DataFrame(rows, columns=["arm", "place"])


def categories_with_all_open():
    subjects = placed([30, 10, 10], [20, 20, 10]).assign(id=range(100))
    plan = plan_with(endpoint=CATEGORICAL, rules=bounds_rule(), open=get_args(Opened))
    blinded = Upload("subjects.csv", subjects.drop(columns="arm").to_csv(index=False).encode())
    return plan, [blinded], subjects[["id", "arm"]]
