"""A synthetic trial on a scale of five grades. R's values are from `table()`, with `t` for the arm."""

import numpy as np
import pandas as pd

ORDINAL = {"label": "Disability", "type": "ordinal", "column": "grade", "grades": [0, 1, 2, 3, 4], "better": "lower"}
UTILITIES = [1, 0.9, 0.6, 0.2, 0]
EXPECTED = {"odds_ratio": 0.6, "control_shares": [0.1, 0.2, 0.3, 0.2, 0.2]}
BY_UTILITY = {"measure": "utility", "utilities": UTILITIES}
BY_CHANCE = {"measure": "chance-better"}
AGE = [{"column": "age", "type": "number"}]


def table():
    random, size = np.random.default_rng(11), 180
    rows = pd.DataFrame({"arm": ["T", "C", "C"] * 60, "site": random.choice(list("abc"), size)})
    rows["age"] = random.integers(40, 90, size)
    burden = random.logistic(size=size) - 0.7 * (rows["arm"] == "T") + (rows["age"] - 65) / 20 + (rows["site"] == "a")
    return rows.assign(grade=np.digitize(burden, [-1.5, -0.4, 0.6, 1.6]))


def graded(treatment, control):
    """Return subjects with these counts in each grade."""
    arms = {"T": treatment, "C": control}
    return [{"arm": arm, "grade": grade} for arm in arms for grade, n in enumerate(arms[arm]) for _ in range(n)]
