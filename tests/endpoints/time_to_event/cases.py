"""One made-up trial for every kind that follows subjects to an event. In R:

i <- 0:149; d <- data.frame(trt = i %% 2, site = (i %/% 2) %% 3, sex = (i %/% 6) %% 2, age = 40 + (i * 7) %% 31)
d$days <- 1 + (i * 37) %% 53 + 6 * d$trt; d$end <- c(1, 0, 1, 2, 1, 1, 2)[i %% 7 + 1]
"""

import numpy as np
import pandas as pd

from tests.support.reviews import Reviewed, plan_with, subjects_of

TIMED = {"label": "Relapse", "time": "days", "status": "end"}
HAZARDS = TIMED | {"type": "time-to-event", "no_event": [0, 2], "better": "lower"}
COMPETING = TIMED | {"type": "competing-risks", "competing": 2, "better": "lower"}
AREA = TIMED | {"type": "restricted-mean", "no_event": [0, 2], "horizon": 30, "better": "higher"}
HEIGHT = AREA | {"type": "fixed-time-survival"}
AGE = [{"column": "age", "type": "number"}]


def trial(size=150):
    i = np.arange(size)
    table = {"arm": np.where(i % 2, "T", "C"), "site": i // 2 % 3, "sex": i // 6 % 2, "age": 40 + i * 7 % 31}
    return pd.DataFrame(table | {"days": 1 + i * 37 % 53 + 6 * (i % 2), "end": np.take([1, 0, 1, 2, 1, 1, 2], i % 7)})


def reviewed(endpoint, table=None, **sections):
    return Reviewed(plan_with(endpoint=endpoint, **sections), subjects_of(trial() if table is None else table))


def awkward_tables():
    """Data from which little or nothing can be estimated, by name."""
    table = trial(40)
    return {
        "an empty arm": table.assign(end=table["end"].where(table["arm"] == "C")),
        "one subject in an arm": table[(table["arm"] == "C") | (table.index == 1)],
        "no events": table.assign(end=0),
        "all alike": table.assign(end=1, days=5, age=50),
        "all at time zero": table.assign(days=0),
        "all missing": table.assign(days=np.nan),
        "strata of one arm": table.assign(site=table["arm"].eq("T").astype(int) + 2 * (table.index % 4 > 1)),
    }
