"""A diagnostic test's predictive values, and comparisons of AUCs."""

from dataclasses import dataclass
from math import log, sqrt

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from app.stats.binary.counts import Counts
from app.stats.binary.proportions import Proportion, ProportionMethod, proportion
from app.stats.columns import Flags, finite_column, flag_column, sorted_level_codes
from app.stats.comparison import Estimate, Interval, critical_z
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.roc import RocCurve, roc_curve
from app.stats.significance import Significance, heterogeneity


@dataclass(frozen=True)
class PredictiveValues:
    """A diagnostic test's accuracy and predictive values.

    `positive` and `negative` are at the prevalence observed; the last two at one that was stated.
    """

    sensitivity: Proportion
    specificity: Proportion
    prevalence: Proportion
    positive: Proportion
    negative: Proportion
    positive_at_prevalence: Estimate | None = None
    negative_at_prevalence: Estimate | None = None


@dataclass(frozen=True)
class SubgroupAuc:
    level: str
    cases: int
    controls: int
    auc: Estimate


@dataclass(frozen=True)
class AucBySubgroup:
    groups: tuple[SubgroupAuc, ...]
    test: Significance | NotEstimable
    notes: tuple[str, ...] = ()


def predictive_values(
    *,
    positive: ArrayLike,
    truth: ArrayLike,
    method: ProportionMethod = "exact",
    prevalence: float | None = None,
    alpha: float = 0.025,
) -> PredictiveValues:
    """Estimate a test's sensitivity, specificity and predictive values, from each subject's result and truth.

    With a `prevalence`, the predictive values are also given at that prevalence, by Bayes' theorem.

    >>> values = predictive_values(positive=[1] * 18 + [0] * 2 + [1] * 6 + [0] * 24, truth=[1] * 20 + [0] * 30)
    >>> values.sensitivity.estimate.value, values.specificity.estimate.value, values.positive.estimate.value
    (0.9, 0.8, 0.75)
    """
    called = flag_column(positive, "positive")
    diseased = flag_column(truth, "truth", size=called.size)
    parts = called[diseased], ~called[~diseased], diseased, diseased[called], ~diseased[~called]
    sensitivity, specificity, observed, ppv, npv = (
        proportion(_counts(part), method=method, alpha=alpha) for part in parts
    )
    if prevalence is None:
        return PredictiveValues(sensitivity, specificity, observed, ppv, npv)
    if not 0 < prevalence < 1:
        raise InvalidInput("prevalence", "must lie strictly between 0 and 1")
    stated_ppv = _predictive_value_at(_counts(called[diseased]), _counts(called[~diseased]), prevalence, alpha)
    stated_npv = _predictive_value_at(_counts(~called[~diseased]), _counts(~called[diseased]), 1 - prevalence, alpha)
    return PredictiveValues(sensitivity, specificity, observed, ppv, npv, stated_ppv, stated_npv)


def auc_by_subgroup(*, score: ArrayLike, truth: ArrayLike, subgroup: ArrayLike, alpha: float = 0.025) -> AucBySubgroup:
    """Estimate the AUC in each subgroup, and test whether the subgroups differ.

    The subgroups share no subject, so their AUCs are independent.

    They are compared as logits. A high AUC has a small standard error, so on their own scale small groups would
    seem to differ far too often.
    """
    scores = finite_column(score, "score")
    diseased = flag_column(truth, "truth", size=scores.size)
    codes, levels = sorted_level_codes(subgroup, "subgroup", size=scores.size)
    groups, tested = [], {}
    for code, level in enumerate(levels):
        own = codes == code
        curve = roc_curve(score=scores[own], truth=diseased[own], alpha=alpha)
        groups.append(SubgroupAuc(level, int(diseased[own].sum()), int((~diseased[own]).sum()), _auc(curve)))
        if isinstance(curve, RocCurve) and curve.auc_standard_error > 0:
            tested[level] = curve
    notes = [f"Subjects with a missing subgroup are left out ({np.sum(codes < 0)})."] if (codes < 0).any() else []
    if untested := [level for level in levels if level not in tested]:
        notes.append(f"The test leaves out groups whose AUC has no standard error: {', '.join(untested)}.")
    logits = [float(logit(each.auc)) for each in tested.values()]
    test = heterogeneity(logits, [each.auc_standard_error / (each.auc * (1 - each.auc)) for each in tested.values()])
    return AucBySubgroup(tuple(groups), test, tuple(notes))


def _counts(flags: Flags) -> Counts:
    return Counts(int(flags.sum()), flags.size)


def _predictive_value_at(right: Counts, wrong: Counts, prior: float, alpha: float) -> Estimate:
    """Return the chance that a call is right, from how often each group is given it.

    The interval is on the logit scale.
    """
    if right.n == 0 or wrong.n == 0 or right.events + wrong.events == 0:
        why = NotEstimable("it needs subjects with and without the condition, and some with this result")
        return Estimate(why, why)
    value = prior * right.rate / (prior * right.rate + (1 - prior) * wrong.rate)
    variance = sum(1 / each.events - 1 / each.n for each in (right, wrong)) if right.events and wrong.events else 0
    if variance == 0:
        return Estimate(value, NotEstimable("the logit interval does not exist with an empty cell"))
    centre, reach = logit(prior) + log(right.rate / wrong.rate), critical_z(alpha) * sqrt(variance)
    return Estimate(value, Interval(float(expit(centre - reach)), float(expit(centre + reach))))


def _auc(curve: RocCurve | NotEstimable) -> Estimate:
    if isinstance(curve, NotEstimable):
        return Estimate(curve, curve)
    return curve.auc_estimate
