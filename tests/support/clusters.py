"""A small cluster trial, made by arithmetic so that R can make it too.

i <- 0:119; ward <- floor(sqrt(i * 1.2)); treated <- ward %% 2; age <- 40 + (i * 13) %% 29
y <- as.numeric((i * 7) %% 11 < 3 + ward %% 3 + (ward %% 5 == 0) * 2); time <- 1 + (i * 37) %% 101 + 9 * (ward %% 4)
jk <- function(f) sqrt(5 / 6 * sum((sapply(0:11, function(g) f(ward != g)) - f(ward >= 0))^2))
"""

import numpy as np
import pandas as pd

from tests.support.reviews import Reviewed, plan_with, subjects_of

SUBJECTS = {"id": "id", "site": "ward", "cluster": "ward"}
SURVIVAL = {"label": "Death", "type": "time-to-event", "time": "time", "status": "y", "better": "lower"}


def wards():
    i = np.arange(120)
    ward = np.sqrt(i * 1.2).astype(int)
    return pd.DataFrame(
        {
            "ward": [f"Ward-{number}" for number in ward],
            "arm": np.where(ward % 2, "T", "C"),
            "pair": ward // 2,
            "y": ((i * 7) % 11 < 3 + ward % 3 + (ward % 5 == 0) * 2).astype(int),
            "time": 1 + (i * 37) % 101 + 9 * (ward % 4),
            "age": 40 + (i * 13) % 29,
            "sex": np.where(i % 2, "M", "F"),
        }
    )


def cluster_plan(**sections):
    return plan_with(**{"subjects": SUBJECTS, "sizes": (60, 120)} | sections)


def reviewed(table=None, *, number=2, **sections):
    return Reviewed(cluster_plan(**sections), subjects_of(wards() if table is None else table), number=number)
