"""How many were screened and not enrolled, and why. None of them has an arm."""

import pandas as pd

from app.intake.conduct import NOT_RECORDED
from app.plans.screening import SCREENING
from app.record import Record
from app.tables.trial_data import TrialData


class Screened(Record):
    failed: int
    entered: int
    """Those who were enrolled, or treated outside the randomisation."""
    reasons: dict[str, int]
    """Commonest first."""


def screen_failures(data: TrialData, *, only_named: bool = False) -> pd.DataFrame | None:
    """Return a row for each screen failure. With `only_named`, a reason that the plan does not name is hidden."""
    rows = data.own_tables.get(SCREENING)
    if rows is None:
        return None
    reason = rows["reason"].where(rows["is_named"], "Another reason") if only_named else rows["reason"]
    return rows.assign(reason=reason.fillna(NOT_RECORDED))


def screened(data: TrialData, *, only_named: bool = False) -> Screened | None:
    rows = screen_failures(data, only_named=only_named)
    if rows is None:
        return None
    counts = sorted(rows["reason"].value_counts().items(), key=lambda pair: (-pair[1], str(pair[0])))
    return Screened(failed=len(rows), entered=len(data.subjects), reasons={str(reason): int(n) for reason, n in counts})
