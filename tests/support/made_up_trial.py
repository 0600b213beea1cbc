"""A made-up trial of 120 subjects. In R 4.2.2, with survival 3.5-3, sandwich 3.0-2 and pROC 1.18.0:

i <- 1:120; trt <- as.numeric(i %% 5 < 3); age <- 40 + (i * 37) %% 41; site <- factor(i %% 3)
y <- as.numeric((i * 53) %% 97 < age - 12 - 15 * trt); v <- (i * 29) %% 31 * (1 + trt) / 4 + age / 10
time <- 1 + (i * 17) %% 23 + 4 * trt; event <- as.numeric(i %% 4 > 0); sex <- factor(i %% 7 < 3)
wald <- function(m, V, k) coef(m)[k] %*% solve(V[k, k], coef(m)[k])

Every glm is binomial, with epsilon = 1e-14.
"""

import json

import numpy as np
from pydantic import TypeAdapter

from app.stats.covariates import Covariates

ROW = np.arange(1, 121)
TREATED, AGE, SITE, SEX = ROW % 5 < 3, 40 + ROW * 37 % 41, ROW % 3, ROW % 7 < 3
OUTCOME = ROW * 53 % 97 < AGE - 12 - 15 * TREATED
VALUES = ROW * 29 % 31 * (1 + TREATED) / 4 + AGE / 10
TIME, EVENT = 1 + ROW * 17 % 23 + 4 * TREATED, ROW % 4 > 0
COVARIATES = Covariates(numeric={"age": AGE}, factors={"site": SITE})

_ADAPTERS = {}


def stored(result):
    """The result, once it is seen to come back unchanged from JSON, which has no NaN or infinity."""
    kind = type(result)
    adapter = _ADAPTERS.get(kind) or _ADAPTERS.setdefault(kind, TypeAdapter(kind))
    text = json.dumps(adapter.dump_python(result, warnings="error"), allow_nan=False)
    assert adapter.validate_json(text) == result
    return result
