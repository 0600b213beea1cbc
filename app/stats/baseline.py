"""Tests of whether the arms differ at baseline."""

import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import fdtr, fdtrc

from app.stats.columns import Floats, sorted_level_codes
from app.stats.comparison import EMPTY_ARM, two_sided_p
from app.stats.contingency import fisher_test, pearson_test
from app.stats.covariates import numeric_column
from app.stats.estimable import NotEstimable
from app.stats.means import compare_means
from app.stats.significance import Significance, check_level

_FEWEST_FOR_SHAPIRO, _MOST_FOR_SHAPIRO = 3, 5_000


@dataclass(frozen=True)
class ChosenTest:
    """The test that the data called for, and why it was chosen."""

    test: Significance | NotEstimable
    reason: str


def compare_measurements(*, treatment: ArrayLike, control: ArrayLike, level: float = 0.1) -> ChosenTest:
    """Test whether a measurement differs between the arms, by the test that suits the data.

    Use Wilcoxon's test if either arm fails Shapiro-Wilk at `level`; else Welch's if they fail F; else Student's.
    """
    check_level("level", level)
    arms = _non_missing(treatment, "treatment"), _non_missing(control, "control")
    if any(arm.size < _FEWEST_FOR_SHAPIRO or np.ptp(arm) == 0 for arm in arms):
        return ChosenTest(_wilcoxon_test(*arms), "an arm has too few distinct values to test normality")
    if min(_normality_p(arm) for arm in arms) <= level:
        rough = "; that test is approximate above 5,000 values" if max(map(len, arms)) > _MOST_FOR_SHAPIRO else ""
        return ChosenTest(_wilcoxon_test(*arms), f"the Shapiro-Wilk test rejects normality{rough}")
    if _equal_variances_p(*arms) <= level:
        return ChosenTest(t_test(*arms, equal_variances=False), "normality is not rejected, but equal variances are")
    return ChosenTest(t_test(*arms, equal_variances=True), "neither normality nor equal variances are rejected")


def compare_categories(
    *, treatment: ArrayLike, control: ArrayLike, test: Literal["fisher", "chi-square"] = "fisher"
) -> Significance | NotEstimable:
    """Test whether the arms differ in a category, from each arm's labels, one for each subject.

    Missing ones are left out.
    """
    first, second = np.asarray(treatment, dtype=object), np.asarray(control, dtype=object)
    codes, levels = sorted_level_codes(np.concatenate([first, second]), "labels", size=first.size + second.size)
    table = np.array([np.bincount(arm[arm >= 0], minlength=len(levels)) for arm in np.split(codes, [first.size])])
    if not table.sum(axis=1).all():
        return EMPTY_ARM
    if len(levels) < 2:
        return NotEstimable("every subject is in the same category")
    return fisher_test(table) if test == "fisher" else pearson_test(table)


def t_test(first: ArrayLike, second: ArrayLike, *, equal_variances: bool) -> Significance | NotEstimable:
    """Test whether two samples have the same mean, by Student's t or by Welch's.

    Missing values are left out.
    """
    samples = _non_missing(first, "treatment"), _non_missing(second, "control")
    values = np.concatenate(samples)
    statistic = compare_means(
        values=values,
        treated=np.arange(values.size) < samples[0].size,
        better="higher",
        variance="pooled" if equal_variances else "welch",
    ).statistic
    if isinstance(statistic, NotEstimable):
        return statistic
    return Significance("Student's t test" if equal_variances else "Welch's t test", two_sided_p(statistic.z))


def _wilcoxon_test(treatment: Floats, control: Floats) -> Significance | NotEstimable:
    from scipy.stats import mannwhitneyu  # slow to load

    if treatment.size == 0 or control.size == 0:
        return EMPTY_ARM
    if np.ptp(np.concatenate([treatment, control])) == 0:
        return NotEstimable("all the values are equal")
    return Significance("Wilcoxon rank-sum test", float(mannwhitneyu(treatment, control, method="asymptotic").pvalue))


def _normality_p(values: Floats) -> float:
    from scipy.stats import shapiro  # slow to load

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*N > 5000")
        return float(shapiro((values - values.mean()) / values.std()).pvalue)


def _equal_variances_p(first: Floats, second: Floats) -> float:
    arguments = first.size - 1, second.size - 1, first.var(ddof=1) / second.var(ddof=1)
    return 2 * float(min(fdtr(*arguments), fdtrc(*arguments)))


def _non_missing(values: ArrayLike, field: str) -> Floats:
    column = numeric_column(values, field, np.size(values))
    return column[~np.isnan(column)]
