"""The sums of squares and products that a mixed model needs, for each pattern of visits attended.

Subjects who attended the same visits share one covariance matrix, so after one pass over the data the cost of a fit
depends on the number of patterns and not on the number of subjects.
"""

from dataclasses import dataclass

import numpy as np

from app.stats.columns import Flags, Floats, Whole


@dataclass(frozen=True)
class Terms:
    """The fixed effects. Coefficient c adds `columns[i, c] * visits[t, c]` to the mean of subject i at visit t."""

    columns: Floats
    visits: Floats

    def only(self, kept: Whole) -> "Terms":
        return Terms(self.columns[:, kept], self.visits[:, kept])

    def products(self, attended: Flags) -> Floats:
        """Return X'X, where X has a row for each visit attended."""
        rows = (self.columns[there] * visit for there, visit in zip(attended.T, self.visits, strict=True))
        return np.asarray(sum(each.T @ each for each in rows))

    def means(self, coefficients: Floats) -> Floats:
        """Return each subject's mean at each visit."""
        return (self.columns * coefficients) @ self.visits.T


@dataclass(frozen=True)
class Patterns:
    """Sums over the subjects of each pattern, which is the first axis of every array but `visits`.

    x is a subject's row of `Terms.columns`, and y their values, with 0 at a visit missed.
    """

    attended: Flags
    counts: Whole
    xx: Floats
    xy: Floats
    yy: Floats
    visits: Floats

    @property
    def pairs(self) -> Flags:
        """For each pattern, mark the pairs of visits that were both attended."""
        return self.attended[:, :, None] & self.attended[:, None, :]


def sums_by_pattern(values: Floats, terms: Terms) -> Patterns:
    """Reduce the values, which have a row for each subject and NaN at a visit missed, to their sufficient sums."""
    attended, pattern, counts = np.unique(~np.isnan(values), axis=0, return_inverse=True, return_counts=True)
    groups = np.split(np.argsort(pattern.ravel(), kind="stable"), np.cumsum(counts)[:-1])
    x, y = terms.columns, np.nan_to_num(values)

    def products(left: Floats, right: Floats) -> Floats:
        return np.array([left[rows].T @ right[rows] for rows in groups])

    return Patterns(attended, counts, products(x, x), products(x, y), products(y, y), terms.visits)
