"""A promising zone in the check of a plan. It has no figures of its own, and changes those of its boundaries rule."""

from dataclasses import replace
from functools import cached_property, partial

from app.rules.base.characteristics.contributions import Zone
from app.rules.base.characteristics.rule import RuleCharacteristics
from app.rules.boundaries.characteristics.approximation import NormalApproximation
from app.rules.promising_zone.design import planned_promising_rule, promising_rule
from app.rules.promising_zone.fields import PromisingZoneRule
from app.stats.estimable import InvalidInput
from app.stats.operating.normal import ZoneSteps
from app.stats.sequential.monitoring import Monitoring

_LATER_EVENTS = "Events that come after the interim review are taken to be independent of what it showed."


class PromisingZoneCharacteristics(RuleCharacteristics[PromisingZoneRule]):
    def zone(self, rule: str, *, raises_size: bool) -> Zone | None:
        if rule != self.rule.boundaries:
            return None
        return Zone(
            has_futility=self.rule.futility_below > 0,
            as_planned=partial(self._as_planned, raises_size),
            at_review=partial(self._at_review, raises_size),
            notes=[_LATER_EVENTS] if self._normal.endpoint.sized_in == "events" else [],
        )

    @cached_property
    def _normal(self) -> NormalApproximation:
        return NormalApproximation(self.plan, self.rule.boundaries)

    def _as_planned(self, raises_size: bool) -> ZoneSteps:
        planned = planned_promising_rule(self.plan, self.rule)[0]
        return ZoneSteps(planned if raises_size else replace(planned, max_n=planned.planned_n))

    def _at_review(self, raises_size: bool, monitoring: Monitoring) -> ZoneSteps | None:
        """Return the choice of size at a review that has these bounds, or None where a review could make none."""
        maximum, critical_z = self._normal.sequential.maximum, monitoring.boundaries.efficacy_z[-1]
        if critical_z is None:
            return None
        rule = self.rule if raises_size else self.rule.model_copy(update={"maximum": round(maximum)})
        # The bounds measure information in the reviews' sizes, and the zone in the boundaries rule's own unit.
        scale = maximum / self.plan.reviews[-1].size / self._normal.stretch
        interim, planned = monitoring.used.information * scale, monitoring.max_information * scale
        try:
            return ZoneSteps(promising_rule(rule, interim=interim, planned=planned, critical_z=critical_z))
        except InvalidInput:
            return None
