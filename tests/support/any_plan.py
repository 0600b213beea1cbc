"""Made-up tables for any plan, with one column for whatever its endpoints read."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from app.intake.arrangement import Upload

START, CUTOFF = date(2024, 1, 1), date(2028, 1, 1)


def tables_for(plan, count, *, effect=0.3, seed=1):
    """Return the uploads of the first `count` subjects. The treatments shift a hidden score by `effect`."""
    random, total = np.random.default_rng(seed), 1000
    places = np.arange(total)
    arms = np.array([arm.name for arm in plan.arms])[places % len(plan.arms)]
    shift = effect * np.isin(arms, [arm.name for arm in plan.arms if not arm.control])
    enrolled = [START + timedelta(days=int(place)) for place in places]
    subjects = {
        "subject": places + 1,
        "arm": arms,
        "randomised": enrolled,
        "marker": random.choice(["Y", "N"], total, p=[0.7, 0.3]),
    }
    if plan.clusters:
        subjects[plan.clusters.column] = places % (12 * len(plan.arms))
    tables = {}
    for endpoint in plan.endpoints.values():
        gain = random.normal(size=total) + (shift if endpoint.better == "higher" else -shift)
        if endpoint.has_many_rows:
            subjects["baseline"], tables[endpoint.table] = random.normal(size=total), _visits(endpoint, gain, random)
        else:
            subjects |= _columns(endpoint, gain, random)
    if plan.adverse_events:
        tables["events"] = pd.DataFrame({"subject": places[::9] + 1, "term": "Fall", "emergent": "Y", "serious": "Y"})
    tables["subjects"] = pd.DataFrame(subjects)
    return [
        Upload(f"{name}.csv", rows[rows["subject"] <= count].to_csv(index=False).encode())
        for name, rows in tables.items()
    ]


def _columns(endpoint, gain, random):
    if endpoint.type == "categorical":
        return {endpoint.column[0]: np.where(gain > -0.3, "H", random.choice(["I", "D"], gain.size))}
    if endpoint.type == "binary":
        return {endpoint.column[0]: (gain > 0.3).astype(int)}
    if endpoint.type == "continuous":
        return {endpoint.column: gain.round(3)}
    days = np.ceil(random.exponential(1500 * np.exp(-gain / 2)))
    return {endpoint.time: np.minimum(days, 400), endpoint.status: (days <= 400).astype(int)}


def _visits(endpoint, gain, random):
    places = np.arange(gain.size)
    rows = (
        pd.DataFrame(
            {
                "subject": places + 1,
                "visit": visit.name,
                endpoint.column: 3 * (gain + random.normal(size=gain.size)).round(2),
            }
        )
        for visit in endpoint.visits
    )
    return pd.concat(rows)
