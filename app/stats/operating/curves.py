"""Costly functions of one positive number, interpolated for the many values that trials show."""

from collections.abc import Callable

import numpy as np

from app.stats.columns import Floats

# A piece starts this wide in the log of the number, and is halved until its middle is this near to a straight line.
_WIDEST, _NARROWEST, _TOLERANCE = 0.2, 2e-4, 0.01


def interpolated(solve: Callable[[float], Floats], values: Floats, *, rows: int) -> Floats:
    """Return the `rows` answers of `solve` for each value, or NaN for a value that is not above 0.

    The answers may have steps and corners, and be NaN over a stretch. `solve` is always asked at the same points, so
    it should keep its answers.

    >>> interpolated(lambda x: np.array([1 / x, x > 2]), np.array([1.99, 2.01]), rows=2).round(4).tolist()
    [[0.5025, 0.4975], [0.0, 1.0]]
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        places = np.log(values).ravel() / _WIDEST
    found, starts = np.full((rows, places.size), np.nan), np.floor(places)
    pieces = [(start, 1.0, np.flatnonzero(starts == start)) for start in np.unique(starts[np.isfinite(starts)])]
    while pieces:
        start, width, inside = pieces.pop()
        if not inside.size:
            continue
        low, middle, high = (solve(float(np.exp((start + width * at) * _WIDEST)))[:, None] for at in (0, 0.5, 1))
        along, bend = (places[inside] - start) / width, middle - (low + high) / 2
        if np.all((np.abs(bend) < _TOLERANCE) | (np.isnan(low) & np.isnan(middle) & np.isnan(high))):
            found[:, inside] = low + (high - low) * along + 4 * bend * along * (1 - along)
        elif width * _WIDEST < _NARROWEST:
            found[:, inside] = middle
        else:
            pieces += [(start, width / 2, inside[along < 0.5]), (start + width / 2, width / 2, inside[along >= 0.5])]
    return found.reshape(rows, *values.shape)
