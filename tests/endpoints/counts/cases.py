"""A synthetic trial of counts. R's values are from MASS 7.3-58.2 on `table()`, with `t` for the arm:

glm.nb(events ~ t + offset(log(days)), control = glm.control(epsilon = 1e-12))
"""

import numpy as np
import pandas as pd

COUNTS = {"label": "Attacks", "type": "counts", "column": "events", "time": "days", "better": "lower"}
EXPECTED = {"rate_ratio": 0.6, "control_rate": 2, "dispersion": 0.8, "follow_up": 0.5}


def table():
    random, size = np.random.default_rng(7), 160
    rows = pd.DataFrame({"arm": ["T", "C"] * 80, "site": random.choice(list("abc"), size)})
    rows["age"], rows["days"] = random.integers(20, 80, size), random.integers(30, 366, size)
    rates = random.gamma(1.25, 0.8, size) * np.where(rows["arm"] == "T", 1.3, 2.2)
    return rows.assign(events=random.poisson(rates * rows["days"] / 365.25))
