"""A promising-zone rule at the last interim review."""

from app.plans import designs
from app.plans.rules import PromisingZoneRule
from app.record import Record
from app.stats.estimable import NotEstimable
from app.stats.sequential.monitoring import Monitoring
from app.stats.sequential.promising import Reestimation, promising_zone
from app.stats.sequential.promising_errors import TypeOneError, type_one_error


class PromisingResult(Record):
    planned: int
    decision: Reestimation
    type_one_error: TypeOneError | None
    """For the conventional final test, which an increase can inflate. The weighted test always holds its level."""


def judge_promising_zone(rule: PromisingZoneRule, monitoring: Monitoring, z: float) -> PromisingResult | NotEstimable:
    critical_z = monitoring.boundaries.efficacy_z[-1]
    interim, planned = monitoring.used.information, monitoring.max_information
    if monitoring.final or critical_z is None or round(interim) >= round(planned):
        return NotEstimable("the planned size has been reached, or no alpha is left for a final analysis")
    if rule.maximum < round(planned) + rule.min_increase:
        return NotEstimable("the trial has already grown to the rule's maximum")
    applied = designs.promising_rule(rule, interim=interim, planned=planned, critical_z=critical_z)
    error = (
        type_one_error(applied, interim_efficacy_z=monitoring.bounds.efficacy) if rule.test == "conventional" else None
    )
    return PromisingResult(planned=applied.planned_n, decision=promising_zone(applied, z=z), type_one_error=error)
