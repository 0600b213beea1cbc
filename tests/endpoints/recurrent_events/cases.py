"""A synthetic trial of recurrent events. R's values are from survival 3.5 and MASS 7.3, with `t` for the arm:

coxph(Surv(start, stop, event) ~ t, spells, cluster = id, ties = "breslow")
glm.nb(events ~ t + offset(log(days)), subjects, control = glm.control(epsilon = 1e-12))
survfit(Surv(start, stop, event) ~ t, spells, id = id)

`spells` has a row from each event of `tables()` to the next, or to the end of follow-up.
"""

import numpy as np
import pandas as pd

from tests.endpoints.repeated_measures.cases import upload

ATTACKS = {"label": "Attacks", "type": "recurrent-events", "table": "attacks", "better": "lower"}
TIMED = ATTACKS | {"time": "day", "follow_up": "days"}
DATED = ATTACKS | {"date": "date", "followed_until": "until"}
SECTIONS = {"tables": {"attacks": {"file": "attacks"}}, "subjects": {"id": "id", "enrolled": "randomised"}}


def tables(size=100):
    """Return the subjects and their events, with both days and dates. The day of enrolment is day 1."""
    random = np.random.default_rng(4)
    subjects = pd.DataFrame({"id": range(size), "arm": np.resize(["T", "C"], size)})
    subjects["site"], subjects["age"] = random.choice(list("abc"), size), random.integers(20, 80, size)
    subjects["days"] = random.integers(60, 366, size)
    rates = random.gamma(1.25, 0.8, size) * np.where(subjects["arm"] == "T", 1.5, 2.5) / 365
    ids, days = np.nonzero((random.random((size, 365)) < rates[:, None]) & (np.arange(365) < subjects[["days"]].values))
    start = np.datetime64("2023-01-01") + random.integers(0, 200, size)
    events = pd.DataFrame({"id": ids, "day": days + 1, "date": start[ids] + days})
    return subjects.assign(randomised=start, until=start + subjects["days"].to_numpy() - 1), events


def uploads(subjects, events):
    return upload("subjects", subjects), upload("attacks", events)
