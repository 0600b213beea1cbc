"""Trials of 400 subjects whose imputed estimate decides, with 20 imputations from one seed at every look.

About a quarter of the outcomes go missing: the sicker subjects' on treatment, and the healthier ones' on control. So
complete cases would favour the treatment. Information counts the outcomes observed.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.special import expit

from app.stats.covariates import Covariates
from app.stats.estimable import NotEstimable
from app.stats.missing.analysis import Analysis
from app.stats.missing.by_hazards import impute_from_hazards
from app.stats.missing.by_regression import impute_by_regression
from app.stats.missing.follow_up import FollowUp
from app.stats.missing.imputation import Imputation
from app.stats.missing.inference import pooled_test
from benchmarks.type_one.monitored import Case, Look

SUBJECTS, DAYS = 400, 90
_RATES = Analysis(measure="difference", better="lower")
_MEANS = Analysis(measure="mean-difference", better="lower", test="wald")


def _due_at_each_look(random: np.random.Generator) -> Iterator[np.ndarray]:
    """Enrol for 12 months, close each window 3 months later, and look at months 7, 11 and 15."""
    due_on = random.uniform(0, 12, SUBJECTS) + 3
    return (due_on <= month for month in (7, 11, 15))


def _look(imputation: Imputation | NotEstimable, analysis: Analysis) -> Look:
    if isinstance(imputation, NotEstimable):
        return Look(imputation)
    return Look(pooled_test(imputation=imputation, analysis=analysis).statistic(), int((~imputation.missing).sum()))


def _by_regression(random: np.random.Generator, *, binary: bool) -> Iterator[Look]:
    treated, severity, seed = random.random(SUBJECTS) < 0.5, random.normal(size=SUBJECTS), int(random.integers(2**32))
    values = (severity + random.logistic(size=SUBJECTS) > 0.8) * 1.0 if binary else random.normal(0.6 * severity)
    values[random.random(SUBJECTS) < expit(np.where(treated, severity, -severity) - 1.3)] = np.nan
    for due in _due_at_each_look(random):
        drawn = impute_by_regression(
            values=values[due],
            binary=binary,
            treated=treated[due],
            covariates=Covariates({"severity": severity[due]}),
            imputations=20,
            seed=seed,
        )
        yield _look(drawn, _RATES if binary else _MEANS)


def _by_hazards(random: np.random.Generator) -> Iterator[Look]:
    treated, severity, seed = random.random(SUBJECTS) < 0.5, random.normal(size=SUBJECTS), int(random.integers(2**32))
    event_on = np.ceil(random.exponential(200 * np.exp(-0.7 * severity)))
    leaves_on = np.ceil(random.exponential(250 * np.exp(-0.7 * np.where(treated, severity, -severity))))
    stop = np.minimum(np.minimum(event_on, leaves_on), DAYS)
    for due in _due_at_each_look(random):
        size = int(due.sum())
        drawn = impute_from_hazards(
            follow_up=FollowUp(np.arange(size), np.zeros(size), stop[due], (event_on == stop)[due]),
            horizon=DAYS,
            treated=treated[due],
            covariates=Covariates({"severity": severity[due]}),
            imputations=20,
            seed=seed,
        )
        yield _look(drawn, _RATES)


CASES = [
    Case("Imputed binary, by a logistic model", partial(_by_regression, binary=True)),
    Case("Imputed binary, through hazards", _by_hazards),
    Case("Imputed continuous, by a linear model", partial(_by_regression, binary=False)),
]
