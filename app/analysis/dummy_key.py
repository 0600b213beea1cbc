"""A made-up key, for rehearsing a review before the real one is at hand."""

import numpy as np
import pandas as pd

from app.intake.key import Key
from app.plans.plan import Plan
from app.tables.trial_data import TrialData


def dummy_key(plan: Plan, data: TrialData, *, seed: int) -> Key:
    """Make up a key for a dry run. If it holds arms, they are dealt at random in the plan's proportions."""
    random = np.random.default_rng(seed)
    if own := plan.own_key:
        return Key.from_rows(own.dummy(data, random), b"")
    subjects = data.subjects.index
    # Whole clusters go to an arm together, as they did in the trial.
    units = np.arange(len(subjects)) if data.clusters is None else pd.factorize(data.clusters)[0]
    count = units.max(initial=-1) + 1
    shares = np.cumsum([arm.allocation for arm in plan.arms])
    places = (random.permutation(count)[units] + 0.5) / count * shares[-1]
    arms = np.take([arm.name for arm in plan.arms], np.searchsorted(shares, places))
    return Key(pd.DataFrame({"assigned": arms, "actual": arms}, index=subjects), b"")
