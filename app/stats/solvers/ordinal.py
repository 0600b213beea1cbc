"""Newton's method for the proportional odds model.

A subject of grade y lies between two cuts on the logistic scale: lower = cut[y - 1] - x'b and upper = cut[y] - x'b.
With F the logistic function, their likelihood factors as

    F(upper) - F(lower) = F(upper) F(-lower) (1 - exp(-width)),

where the grade's width is upper - lower. The parameters are an intercept for each stratum, the widths of the inner
grades, and the slopes. The log likelihood is concave in them, and the intercepts are eliminated one by one.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy import linalg, sparse
from scipy.special import expit, log_expit

from app.stats.columns import Floats, Whole
from app.stats.stratified_matrix import StratifiedMatrix

_MOST_STEPS = 200
_SETTLED = 1e-10
# This share of the diagonal is added, so that the equations stay solvable as a coefficient runs to infinity.
_DAMPING = 1e-12


@dataclass(frozen=True)
class Information:
    """The observed information, with the strata's intercepts eliminated from the block of the other parameters."""

    of_strata: Floats
    means: Floats
    reduced: Floats

    def solve(self, column: Floats) -> Floats:
        """Return the inverse information times a column. It raises `LinAlgError` if there is no inverse."""
        of_strata, rest = np.split(column, [self.of_strata.size])
        damped = self.reduced + np.diag(_DAMPING * np.abs(np.diag(self.reduced)) + 1e-14)
        solved = linalg.cho_solve(linalg.cho_factor(damped), rest - self.means @ of_strata)
        return np.concatenate([of_strata / self.of_strata - solved @ self.means, solved])


class CumulativeLogits(Protocol):
    """A concave likelihood of grades, whose first parameters are the strata's intercepts."""

    def start(self) -> Floats: ...

    def log_likelihood(self, parameters: Floats) -> float: ...

    def derivatives(self, parameters: Floats) -> tuple[Floats, Information]: ...

    def reach(self, parameters: Floats) -> float: ...


@dataclass(frozen=True)
class OrdinalLikelihood:
    """Rows of `count` alike subjects. `grade` runs from 0 with no gaps, and the design's columns are independent."""

    design: StratifiedMatrix
    grade: Whole
    count: Floats

    @cached_property
    def totals(self) -> Floats:
        return np.bincount(self.grade, self.count).astype(float)

    def start(self) -> Floats:
        """Return the parameters that fit the overall share of each grade, with no slopes."""
        cuts = np.log(np.cumsum(self.totals)[:-1] / np.cumsum(self.totals[::-1])[-2::-1])
        intercepts, slopes = np.full(self.design.sizes.size, -cuts[0]), np.zeros(len(self.design.others))
        return np.concatenate([intercepts, np.diff(cuts), slopes])

    def cuts(self, parameters: Floats, *, outermost: float = np.inf) -> tuple[Floats, Floats, Floats]:
        """Return each row's lower and upper cut, and the inner grades' widths. All are linear in the parameters."""
        strata = self.design.sizes.size
        intercepts, widths, slopes = np.split(parameters, [strata, strata + self.totals.size - 2])
        cuts = np.concatenate([[-outermost, 0.0], np.cumsum(widths), [outermost]])
        location = self.design.times(np.concatenate([intercepts, slopes]))
        return cuts[:-1][self.grade] - location, cuts[1:][self.grade] - location, widths

    def reach(self, parameters: Floats) -> float:
        """Return how far from 0 the furthest of the finite cuts and widths lies."""
        return max(float(np.abs(part).max(initial=0)) for part in self.cuts(parameters, outermost=0.0))

    def log_likelihood(self, parameters: Floats) -> float:
        lower, upper, widths = self.cuts(parameters)
        if (widths <= 0).any():
            return -np.inf
        return float(
            self.count @ (log_expit(upper) + log_expit(-lower)) + self.totals[1:-1] @ np.log(-np.expm1(-widths))
        )

    def derivatives(self, parameters: Floats) -> tuple[Floats, Information]:
        """Return the score and the observed information."""
        lower, upper, widths = self.cuts(parameters)
        below, above = self.count * expit(lower), self.count * expit(-upper)
        at_lower, at_upper, width_slopes = below * expit(-lower), above * expit(upper), _width_slopes(widths)
        others, stratum, weights = self.design.others, self.design.stratum, at_lower + at_upper
        by_width = self._for_widths(-below @ self._grades, above @ self._grades) + self.totals[1:-1] * width_slopes
        score = np.concatenate([np.bincount(stratum, below - above), by_width, others @ (below - above)])

        def by_stratum_and_grade(values: Floats) -> Floats:
            shape = self.design.sizes.size, self.totals.size
            return (
                np.bincount(stratum * shape[1] + self.grade, values, shape[0] * shape[1]).reshape(shape).astype(float)
            )

        with_strata = -self._for_widths(by_stratum_and_grade(at_lower), by_stratum_and_grade(at_upper))
        with_slopes = -self._for_widths(others * at_lower @ self._grades, others * at_upper @ self._grades)
        inner, weighted = np.arange(widths.size), others * weights
        among_widths = -with_strata.sum(axis=0)[np.maximum.outer(inner, inner)]
        among_widths += np.diag(self.totals[1:-1] * width_slopes * (1 + width_slopes))
        block = np.block([[among_widths, with_slopes.T], [with_slopes, weighted @ others.T]])
        crossed = np.vstack([with_strata.T, weighted @ self.design.indicators])
        of_strata = np.maximum(np.bincount(stratum, weights), 1e-300)
        means = crossed / of_strata
        return score.astype(float), Information(of_strata, means, block - means @ crossed.T)

    def row_scores(self, parameters: Floats, direction: Floats) -> Floats:
        """Return the slope of each row's log likelihood as the parameters move in this direction."""
        (lower, upper, widths), moves = self.cuts(parameters), self.cuts(direction, outermost=0.0)
        from_width = np.pad(_width_slopes(widths) * moves[2], 1)[self.grade]
        return np.asarray(self.count * (expit(-upper) * moves[1] - expit(lower) * moves[0] + from_width))

    @cached_property
    def _grades(self) -> sparse.csr_array:
        return sparse.csr_array((np.ones(self.grade.size), (np.arange(self.grade.size), self.grade)))

    @staticmethod
    def _for_widths(at_lower: Floats, at_upper: Floats) -> Floats:
        """From sums for each grade along the last axis, total those at the cuts that each width moves."""
        at_cuts = at_upper[..., 1:-1] + at_lower[..., 2:]
        return np.asarray(np.cumsum(at_cuts[..., ::-1], axis=-1)[..., ::-1])


def maximise_ordinal(likelihood: CumulativeLogits) -> Floats | None:
    """Return the parameters at the maximum, or None if they do not converge.

    An infinite parameter is left where the likelihood has stopped rising, and its information is then next to none.
    """
    parameters = likelihood.start()
    reached = likelihood.log_likelihood(parameters)
    for _ in range(_MOST_STEPS):
        score, information = likelihood.derivatives(parameters)
        try:
            step = information.solve(score)
        except np.linalg.LinAlgError:
            return None
        climbed = _climb(likelihood, parameters, step, floor=reached - 1e-13 * (1 + abs(reached)))
        if score @ step < _SETTLED:
            return parameters if climbed is None else climbed[0]
        if climbed is None:
            return None
        parameters, reached = climbed
    return None


def _climb(
    likelihood: CumulativeLogits, parameters: Floats, step: Floats, *, floor: float
) -> tuple[Floats, float] | None:
    """Take the step, halved as often as is needed to keep the cuts in order and the log likelihood above `floor`."""
    # A long step can raise the likelihood and yet land where it is too flat to find the way back.
    longest, furthest = (max(5.0, likelihood.reach(each)) for each in (step, parameters))
    step = step * min(1.0, furthest / longest)
    for halvings in range(60):
        tried = parameters + step / 2**halvings
        if (reached := likelihood.log_likelihood(tried)) >= floor:
            return tried, reached
    return None


def _width_slopes(widths: Floats) -> Floats:
    """Return the derivative of log(1 - exp(-width))."""
    return np.asarray(np.exp(-widths) / -np.expm1(-widths))
