"""Whether two arms were enrolled over the same time, which comparing all their subjects at once takes for granted."""

from math import sqrt

import numpy as np
import pandas as pd
from scipy.special import ndtr

from app.document.numbers import p_equals
from app.endpoints.base.comparison.sample import Sample

# Every comparison of every review is checked, so the level is strict.
_BY_CHANCE = 0.001


def drift_caution(sample: Sample) -> str | None:
    """Return a caution if one arm's subjects enrolled later than the other's, beyond what the comparison allows for.

    This is the test for a trend in the arms' shares over the ranks of the dates, given the strata and covariates.
    """
    if sample.enrolled is None:
        return None
    dates = sample.enrolled.loc[sample.rows.index]
    known = sample.only(dates.notna())
    if known.treated.nunique() < 2 or dates.nunique() < 2:
        return None
    numeric = known.unstratified.select_dtypes("number")
    categories = known.adjusting.drop(columns=numeric.columns).assign(everyone=0)
    cell = categories.groupby(list(categories.columns), dropna=False, observed=True).ngroup()
    table = pd.DataFrame(np.column_stack([known.treated, dates.dropna().rank(), numeric]).astype(float), cell.index)
    centred = (table - table.groupby(cell).transform("mean")).to_numpy()
    both, terms = centred[:, :2], centred[:, 2:]
    arm, time = (both - terms @ np.linalg.lstsq(terms, both, rcond=None)[0]).T
    degrees = len(table) - cell.nunique() - terms.shape[1]
    # All that is left of a column which the adjustment determines is rounding error.
    if degrees < 1 or min(arm @ arm, time @ time) < 1e-6:
        return None
    p = float(2 * ndtr(-abs(arm @ time) * sqrt(degrees / (arm @ arm) / (time @ time))))
    if p >= _BY_CHANCE:
        return None
    return (
        f"One arm's subjects enrolled later than the other's ({p_equals(p)}), as when the allocation has changed. "
        "Part of this effect may be a change over time, so stratify the endpoint by period of enrolment."
    )
