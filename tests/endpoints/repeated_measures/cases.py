"""A synthetic trial with three visits, in both shapes. R's values are from nlme 3.1 on `by_visit(table())`:

fit <- function(terms) gls(terms, data, correlation = corSymm(form = ~ k | id), weights = varIdent(form = ~ 1 | visit),
  control = glsControl(tolerance = 1e-12, msTol = 1e-14, opt = "optim", msMaxIter = 1000))

`k` numbers the visits, and `t` is 1 on treatment.
"""

import numpy as np
import pandas as pd

from app.intake.arrangement import Upload

NAMES = {"w2": "Week 2", "w4": "Week 4", "w8": "Week 8"}
SCORE = {"label": "Score", "type": "repeated-measures", "better": "lower"}
WIDE = SCORE | {"visits": [{"name": name, "column": column} for column, name in NAMES.items()], "baseline": "w0"}
LONG = SCORE | {"table": "scores", "column": "aval", "visit": "avisit", "visits": [{"name": n} for n in NAMES.values()]}
TABLES = {"scores": {"file": "scores"}}
EXPECTED = {"difference": -2, "sd": 4, "dropout": 0.2, "correlation": 0.5}


def table(size=90):
    random = np.random.default_rng(11)
    rows = pd.DataFrame({"id": range(1, size + 1), "arm": np.resize(["T", "C"], size)})
    rows["site"], rows["age"] = random.choice(list("abc"), size), random.integers(20, 80, size)
    rows["w0"] = level = random.normal(25, 4, size).round()
    for step, column in enumerate(NAMES, start=1):
        level = 0.8 * level + 3 - 0.8 * (rows["arm"] == "T") + random.normal(0, 3, size)
        is_missed = (random.random(size) < 0.06) | (rows["id"] > size - 12 * (step - 1))
        rows[column] = level.round(1).mask(is_missed)
    return rows


def by_visit(rows):
    visits = rows.melt(["id", "arm", "site", "age", "w0"], list(NAMES), "avisit", "aval").dropna(subset="aval")
    return visits.assign(avisit=visits["avisit"].map(NAMES))


def upload(name, frame):
    return Upload(f"{name}.csv", frame.to_csv(index=False).encode())
