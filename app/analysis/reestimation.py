"""Blinded re-estimation of the sample size. Nothing here takes a key."""

from fractions import Fraction

import pandas as pd

from app.analysis.endpoints import analysed
from app.analysis.occasion import Occasion
from app.analysis.record import Record
from app.intake.trial_data import TrialData
from app.plans.endpoints import BinaryEndpoint, ContinuousEndpoint
from app.plans.plan import Plan
from app.plans.rules import BlindedReestimationRule
from app.stats.estimable import NotEstimable
from app.stats.sizing.blinded import (
    Reestimate,
    SizeRule,
    blinded_means_signal,
    blinded_rates_signal,
    blinded_sd,
    reestimate,
)
from app.stats.sizing.signal import Signal


class ReestimationResult(Record):
    subjects: int
    pooled: float | NotEstimable
    """The pooled rate, or the standard deviation of all values together."""
    size: Reestimate | NotEstimable


def reestimations(plan: Plan, data: TrialData, occasion: Occasion) -> dict[str, ReestimationResult]:
    if "sample-size" not in occasion.tests or occasion.is_final(plan):
        return {}
    return {name: _reestimate(plan, data, rule) for name, rule in plan.rules_of(BlindedReestimationRule).items()}


def _reestimate(plan: Plan, data: TrialData, rule: BlindedReestimationRule) -> ReestimationResult:
    endpoint = plan.endpoints[rule.endpoint]
    values = analysed(endpoint, data, rule.endpoint)["value"]
    if values.empty:
        nothing = NotEstimable("no subject has an outcome yet")
        return ReestimationResult(subjects=0, pooled=nothing, size=nothing)
    ratio = plan.treatments[0].allocation / plan.control.allocation
    if isinstance(endpoint, BinaryEndpoint):
        pooled: float | NotEstimable = float(values.mean())
        signal = _rates(endpoint, float(values.mean()), ratio)
    else:
        assert isinstance(endpoint, ContinuousEndpoint)
        pooled, signal = blinded_sd(values=values), _means(endpoint, values, ratio)
    whole_arms = Fraction(ratio).limit_denominator(10)
    limits = SizeRule(
        floor=rule.minimum or plan.reviews[-1].size,
        cap=rule.maximum,
        multiple=whole_arms.numerator + whole_arms.denominator,
        loss_factor=1 + rule.loss,
        inflation_factor=rule.inflation_factor,
    )
    size = (
        signal
        if isinstance(signal, NotEstimable)
        else reestimate(signal=signal, power=rule.power, rule=limits, alpha=rule.alpha)
    )
    return ReestimationResult(subjects=len(values), pooled=pooled, size=size)


def _rates(endpoint: BinaryEndpoint, pooled: float, ratio: float) -> Signal | NotEstimable:
    effect = None
    if endpoint.expected is not None:
        treatment, control = endpoint.expected.treatment, endpoint.expected.control
        odds_ratio = treatment * (1 - control) / (control * (1 - treatment))
        effect = {"difference": treatment - control, "ratio": treatment / control, "odds-ratio": odds_ratio}[
            endpoint.measure
        ]
    return blinded_rates_signal(
        pooled_rate=pooled,
        better=endpoint.better,
        effect=effect,
        measure=endpoint.measure,
        test=endpoint.rate_test,
        margin=endpoint.margin or 0.0,
        allocation_ratio=ratio,
    )


def _means(endpoint: ContinuousEndpoint, values: pd.Series, ratio: float) -> Signal | NotEstimable:
    return blinded_means_signal(
        values=values,
        difference=endpoint.expected.difference if endpoint.expected else 0.0,
        better=endpoint.better,
        margin=endpoint.margin or 0.0,
        allocation_ratio=ratio,
    )
