"""Grades of 400 subjects, in two strata that predict them. Those whose window is open at a look stay out of it."""

from collections.abc import Callable, Iterator

import numpy as np

from app.stats.comparison import Comparison
from app.stats.covariates import Covariates
from app.stats.ordinal.compare import compare_grades
from app.stats.ordinal.scores import compare_chances, compare_utilities
from benchmarks.type_one.monitored import Case, Look

SUBJECTS = 400
_RANKIN = np.array([0.05, 0.09, 0.12, 0.17, 0.24, 0.12, 0.21])
_UTILITIES = np.array([1, 0.91, 0.76, 0.65, 0.33, 0, 0])
# Death, no free day, and then 1 to 28 days, with most of the rest near the top.
_DAYS_FREE = np.array([0.25, 0.15, *(0.6 * np.arange(1, 29) / 406)])

_Compare = Callable[[np.ndarray, np.ndarray, Covariates], Comparison]


def _case(name: str, shares: np.ndarray, compare: _Compare) -> Case:
    up_to = np.cumsum(shares)[:-1]

    def trial(random: np.random.Generator) -> Iterator[Look]:
        """Enrol for 12 months, know each grade 3 months later, and look at months 7, 11 and 15."""
        treated, stratum = random.random((2, SUBJECTS)) < 0.5
        grade = np.digitize(random.logistic(size=SUBJECTS) + stratum - 0.5, np.log(up_to / (1 - up_to)))
        known_on = random.uniform(0, 12, SUBJECTS) + 3
        for known in (known_on <= month for month in (7, 11, 15)):
            strata = Covariates(factors={"stratum": stratum[known].astype(int)})
            yield Look(compare(grade[known], treated[known], strata).statistic, known.sum())

    return Case(name, trial)


def _odds(grade: np.ndarray, treated: np.ndarray, strata: Covariates) -> Comparison:
    return compare_grades(grade=grade, treated=treated, better="lower", covariates=strata)


def _chance(grade: np.ndarray, treated: np.ndarray, strata: Covariates) -> Comparison:
    return compare_chances(grade=grade, treated=treated, better="lower", covariates=strata)


def _utility(grade: np.ndarray, treated: np.ndarray, strata: Covariates) -> Comparison:
    return compare_utilities(utility=_UTILITIES[grade], treated=treated, covariates=strata)


CASES = [
    _case("Ordinal, 7 grades, by the common odds ratio", _RANKIN, _odds),
    _case("Ordinal, 30 grades, by the common odds ratio", _DAYS_FREE, _odds),
    _case("Ordinal, 7 grades, by the chance of doing better", _RANKIN, _chance),
    _case("Ordinal, 7 grades, by mean utility", _RANKIN, _utility),
]
