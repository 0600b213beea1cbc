"""A made-up key, for rehearsing a review before the real one is at hand."""

import numpy as np
import pandas as pd

from app.compat.diagnostic_section import Diagnostic
from app.endpoints.accuracy.reading import ROW, series_of
from app.intake.key import Key
from app.plans.plan import Plan
from app.tables.trial_data import TrialData

_PREVALENCE = 0.3


def dummy_key(plan: Plan, data: TrialData, *, seed: int) -> Key:
    """Make up a key for a dry run. The arms are dealt at random, in the plan's proportions."""
    random = np.random.default_rng(seed)
    if plan.diagnostic is not None and data.readings is not None:
        return _reference(plan.diagnostic, data.readings, random)
    subjects = data.subjects.index
    shares = np.cumsum([arm.allocation for arm in plan.arms])
    places = (random.permutation(len(subjects)) + 0.5) / len(subjects) * shares[-1]
    arms = np.take([arm.name for arm in plan.arms], np.searchsorted(shares, places))
    return Key(pd.DataFrame({"assigned": arms, "actual": arms}, index=subjects), b"")


def _reference(section: Diagnostic, readings: pd.DataFrame, random: np.random.Generator) -> Key:
    rows = readings[ROW].copy()
    subject, distinct = pd.factorize(rows["subject"])
    for endpoint in section.endpoints:
        labels = pd.Series((random.random(len(distinct)) < _PREVALENCE)[subject], index=rows.index, dtype=float)
        rows[f"reference:{endpoint.name}"] = labels.where(rows["series"] == series_of(endpoint))
    return Key(rows.set_axis(pd.Index(rows["subject"]).rename(None)), b"")
