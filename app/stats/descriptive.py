"""The summary of a numeric column."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from app.stats.estimable import InvalidInput, NotEstimable


@dataclass(frozen=True)
class Summary:
    n: int
    missing: int
    mean: float | NotEstimable
    sd: float | NotEstimable
    minimum: float | NotEstimable
    lower_quartile: float | NotEstimable
    median: float | NotEstimable
    upper_quartile: float | NotEstimable
    maximum: float | NotEstimable


def summarise(values: ArrayLike) -> Summary:
    """Summarise the values present; NaN and None count as missing.

    The SD divides by n - 1. Quartiles are SAS's default (PCTLDEF=5; type 2 in R).
    """
    column = np.asarray(values, dtype=float)
    present = column[~np.isnan(column)]
    missing = column.size - present.size
    if np.isinf(present).any():
        raise InvalidInput("values", "must be finite or missing")
    if present.size == 0:
        absent = NotEstimable("there are no values")
        return Summary(0, missing, absent, absent, absent, absent, absent, absent, absent)
    lower, median, upper = np.quantile(present, [0.25, 0.5, 0.75], method="averaged_inverted_cdf")
    return Summary(
        n=present.size,
        missing=missing,
        mean=float(present.mean()),
        sd=float(present.std(ddof=1)) if present.size > 1 else NotEstimable("there is only one value"),
        minimum=float(present.min()),
        lower_quartile=float(lower),
        median=float(median),
        upper_quartile=float(upper),
        maximum=float(present.max()),
    )
