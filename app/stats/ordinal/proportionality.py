"""Whether the treatment's odds ratio is the same at every cut between grades."""

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Flags, Floats, Whole
from app.stats.comparison import EMPTY_ARM
from app.stats.covariates import CONFOUNDED, Covariates, model_columns
from app.stats.estimable import NotEstimable
from app.stats.ordinal.columns import graded_columns
from app.stats.significance import Significance, chi_square_test
from app.stats.solvers.ordinal import OrdinalLikelihood, maximise_ordinal
from app.stats.solvers.own_cuts import OwnCutsLikelihood
from app.stats.stratified_matrix import stratified_matrix

FEW_GRADES = 12
"""Up to this many grades, each cut is worth a look of its own."""

_EXPECTED_IN_AN_ARM = 5
_ONE_CUT = NotEstimable("fewer than three grades have enough subjects, so there are no two cuts to compare")
_ONE_BAND = NotEstimable("the subjects of one arm all have much the same grade")
_NOT_CONVERGED = NotEstimable("a model of the odds at each cut did not converge")


def proportional_odds_test(
    *, grade: ArrayLike, treated: ArrayLike, count: ArrayLike | None = None, covariates: Covariates | None = None
) -> Significance | NotEstimable:
    """Test that the arms' odds ratio is the same at every cut, by the likelihood ratio.

    The alternative gives each arm its own cuts. Covariates keep one slope in both models, since it is the treatment's
    odds ratio that is in question. Rare grades are first joined as `bands` does, or the test would reject too often.

    >>> counts = [40, 20, 40, 20, 60, 20]
    >>> found = proportional_odds_test(grade=[0, 1, 2] * 2, count=counts, treated=[1] * 3 + [0] * 3)
    >>> round(found.statistic, 2), found.df
    (34.52, 1)
    """
    grades, arm, counts = graded_columns(grade, treated, count)
    columns = model_columns(covariates or Covariates(), size=grades.size)
    kept = columns.complete & (counts > 0)
    grades, arm, counts = grades[kept], arm[kept], counts[kept]
    if arm.all() or not arm.any():
        return EMPTY_ARM
    band = bands(grades, arm, counts)
    if band.max() < 2:
        return _ONE_CUT
    if np.ptp(band[arm]) == 0 or np.ptp(band[~arm]) == 0:
        return _ONE_BAND
    basis = stratified_matrix(columns).rows(kept[columns.complete]).independent()
    if basis.determines(arm.astype(float)):
        return CONFOUNDED
    proportional = OrdinalLikelihood(basis.with_column(arm - counts @ arm / counts.sum()), band, counts)
    free = OwnCutsLikelihood.freeing(proportional, arm)
    narrow, wide = maximise_ordinal(proportional), maximise_ordinal(free)
    if narrow is None or wide is None:
        return _NOT_CONVERGED
    gain = free.log_likelihood(wide) - proportional.log_likelihood(narrow)
    return chi_square_test("Likelihood-ratio test", 2 * gain, int(band.max()) - 1)


def bands(grades: Floats, arm: Flags, counts: Floats) -> Whole:
    """Join neighbouring grades until the smaller arm expects five subjects in each band, and number each row's band.

    On a long scale an inner band also holds a tenth of the subjects, so that the test keeps its power. The first and
    last grades may still stand alone, since they are where death lies. Only the pooled grades decide.

    >>> bands(np.arange(5.0), np.array([True, False, True, False, True]), np.array([20.0, 28, 2, 2, 8])).tolist()
    [0, 1, 1, 2, 2]
    """
    place = np.unique(grades, return_inverse=True)[1]
    totals, treated_share = np.bincount(place, counts).astype(float), counts @ arm / counts.sum()
    least = _EXPECTED_IN_AN_ARM / min(treated_share, 1 - treated_share)
    inner_least = max(least, totals.sum() / 10) if totals.size > FEW_GRADES else least
    first = _fewest_holding(totals, least)
    last = totals.size - _fewest_holding(totals[::-1], least)
    starts = [first] if first <= last else []
    while starts and starts[-1] < last:
        starts.append(starts[-1] + _fewest_holding(totals[starts[-1] : last], inner_least))
    # What is left between the last full band and the end's is too little to stand alone.
    if len(starts) > 1 and totals[starts[-2] : last].sum() < least:
        del starts[-2]
    return np.searchsorted(starts, place, side="right")


def _fewest_holding(totals: Floats, subjects: float) -> int:
    """Count the leading grades that together hold this many subjects, or all of them if they do not."""
    return min(int(np.searchsorted(np.cumsum(totals), subjects - 1e-9)) + 1, totals.size)
