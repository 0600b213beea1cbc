"""The rules that look at pooled outcomes. Nothing here takes a key."""

from collections.abc import Sequence

import numpy as np

from app.analysis.occasion import Occasion
from app.analysis.pooled import due_rows
from app.endpoints.binary.fields import BinaryEndpoint
from app.endpoints.open import summariser_of
from app.ledger.adaptations import Adaptation
from app.plans import designs
from app.plans.plan import Plan
from app.plans.reestimating import reestimated_size
from app.plans.resizing import adapted, size_change
from app.plans.rules import BlindedReestimationRule, PooledRateRule
from app.record import Record
from app.stats.binary.counts import Counts
from app.stats.estimable import NotEstimable
from app.stats.sizing.blinded import Reestimate, blinded_sd
from app.tables.trial_data import TrialData

_CURVE_POINTS = 13


class ReestimationResult(Record):
    subjects: int
    missing: int
    pooled: float | NotEstimable
    """The pooled rate, or the standard deviation of all values together."""
    size: Reestimate | NotEstimable
    target: int
    """The number to enrol, as it stood before this review."""
    decides: bool
    adaptation: Adaptation | None
    curve: list[tuple[float, int]]
    """The size that the rule would give at other pooled values."""
    pending: int = 0
    is_moot: bool = False
    """The endpoint has had its last test, so more subjects could change nothing. Only closed results say so."""


class PooledRateResult(Record):
    counts: Counts
    limit: float
    triggered: bool


def reestimations(
    plan: Plan, data: TrialData, occasion: Occasion, adaptations: Sequence[Adaptation]
) -> dict[str, ReestimationResult]:
    number = occasion.number
    if number is None or number not in designs.interims_testing(plan, "sample-size"):
        return {}
    return {name: _reestimate(plan, data, name, number, adaptations) for name in plan.rules_of(BlindedReestimationRule)}


def pooled_rates(plan: Plan, data: TrialData, occasion: Occasion) -> dict[str, PooledRateResult]:
    results = {}
    for name, rule in plan.rules_of(PooledRateRule).items():
        if (limit := designs.pooled_limits(plan, rule).get(occasion.number or 0)) is not None:
            values = summariser_of(plan.endpoints[rule.endpoint]).analysed(
                due_rows(plan.endpoints[rule.endpoint], data, rule.endpoint)
            )["value"]
            counts, sign = Counts(int(values.sum()), len(values)), plan.endpoints[rule.endpoint].better
            triggered = counts.n > 0 and (counts.rate <= limit if sign == "higher" else counts.rate >= limit)
            results[name] = PooledRateResult(counts=counts, limit=limit, triggered=triggered)
    return results


def _reestimate(
    written: Plan, data: TrialData, name: str, number: int, adaptations: Sequence[Adaptation]
) -> ReestimationResult:
    plan = adapted(written, adaptations)
    rule = plan.rules_of(BlindedReestimationRule)[name]
    endpoint, recorded = plan.endpoints[rule.endpoint], data.outcomes[rule.endpoint]
    values, is_rate = (
        summariser_of(endpoint).analysed(due_rows(endpoint, data, rule.endpoint))["value"],
        isinstance(endpoint, BinaryEndpoint),
    )
    pending = int((data.in_population(endpoint.population) & recorded["pending"]).sum())
    pooled: float | NotEstimable = NotEstimable("no subject has an outcome yet")
    if not values.empty:
        pooled = float(values.mean()) if is_rate else blinded_sd(values=values)

    def size_at(value: float | NotEstimable) -> Reestimate | NotEstimable:
        if isinstance(value, NotEstimable) or not (is_rate or value > 0):
            return value if isinstance(value, NotEstimable) else NotEstimable("the outcomes do not vary")
        return reestimated_size(plan, rule, value, number=number, reached=len(values), pending=pending)

    size, adaptation, curve = size_at(pooled), None, []
    decides = rule.decided_at == "each" or number == designs.interims_testing(plan, "sample-size")[-1]
    if isinstance(size, Reestimate) and isinstance(pooled, float):
        nearby = {value: size_at(value) for value in _around(pooled, is_rate=is_rate)}
        curve = [(value, each.evaluable) for value, each in nearby.items() if isinstance(each, Reestimate)]
        if decides:
            adaptation = size_change(written, plan, rule=name, review=number, size=size.evaluable, target=size.enrolled)
    due = data.in_population(None) & ~recorded["pending"]
    return ReestimationResult(
        subjects=len(values),
        missing=int(due.sum()) - len(values),
        pooled=pooled,
        size=size,
        target=plan.enrolment.target,
        decides=decides,
        adaptation=adaptation,
        curve=curve,
        pending=pending,
    )


def _around(pooled: float, *, is_rate: bool) -> list[float]:
    reach = min(0.12, 0.9 * pooled, 0.9 * (1 - pooled)) if is_rate else 0.4 * pooled
    return [float(value) for value in pooled + reach * np.linspace(-1, 1, _CURVE_POINTS)]
