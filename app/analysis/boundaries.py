"""A boundaries rule at one review: the bounds at the information reached, and what the z says against them."""

from dataclasses import dataclass, replace

from app.analysis.endpoints import Contrast
from app.analysis.looks import Look, Trail, looks_without_results
from app.analysis.occasion import Occasion
from app.analysis.promising import PromisingResult, judge_promising_zone
from app.analysis.record import Record
from app.plans import designs
from app.plans.designs import Sequential
from app.plans.plan import Plan
from app.plans.rules import BoundariesRule
from app.stats.estimable import NotEstimable
from app.stats.sequential.design import Tested
from app.stats.sequential.inference import Inference, bias_adjusted_mean, infer_after_stopping
from app.stats.sequential.monitoring import InformationDidNotGrow, Monitoring, monitor
from app.stats.sequential.power import Outlook, outlook
from app.stats.sequential.promising import weighted_z
from app.stats.sequential.repeated import Repeated, repeated_inference
from app.stats.sequential.scales import Outcome, ScaledLook, classify, scaled_bounds
from app.stats.statistic import Statistic

_ADAPTED = NotEstimable("the method does not allow for a sample size that was chosen from the interim result")


class LookRow(Record):
    review: str
    bounds: ScaledLook
    cumulative_alpha: float
    z: float | None


class BoundariesResult(Record):
    z: float
    nominal_p: float
    outcome: Outcome
    is_final: bool
    reached_maximum: bool
    """The review was planned as an interim one but has all the information, so it spends all the alpha left."""
    is_weighted: bool
    information: float
    maximum: float
    looks: list[LookRow]
    """Past looks, this one, and those projected."""
    outlook: Outlook | NotEstimable
    repeated: Repeated
    after_stopping: Inference | NotEstimable | None
    bias_adjusted_mean: float | NotEstimable | None
    promising_zone: PromisingResult | NotEstimable | None
    trail: Trail

    @property
    def current(self) -> LookRow:
        return self.looks[len(self.trail.looks) - 1]


def judge_boundaries(
    plan: Plan, name: str, contrast: Contrast, occasion: Occasion, tests: Tested, trail: Trail | None
) -> BoundariesResult | NotEstimable:
    """A review at which the rule cannot be judged is not one of its looks, and spends no alpha."""
    sequential, statistic = designs.sequential(plan, name), contrast.comparison.statistic
    if isinstance(statistic, NotEstimable):
        return statistic
    if trail is not None and trail.unit != sequential.unit:
        return NotEstimable(f"earlier looks measured information as “{trail.unit}”, and the plan no longer does")
    reached = {"subjects": contrast.subjects, "events": contrast.events, "statistical": statistic.information}
    information = float(reached[sequential.unit])
    if information == 0:
        return NotEstimable("there are no events yet")
    past = trail.looks if trail else looks_without_results(plan, name, occasion, information)
    try:
        return _Judge(plan, name, sequential, occasion, tests, past, statistic, information).result()
    except InformationDidNotGrow as error:
        return NotEstimable(
            f"this review has no more information ({error.later:,.6g}) than the last look ({error.earlier:,.6g}); "
            "check that the snapshot is complete, or wait for more outcomes"
        )


@dataclass(frozen=True)
class _Judge:
    plan: Plan
    name: str
    sequential: Sequential
    occasion: Occasion
    tests: Tested
    past: list[Look]
    statistic: Statistic
    information: float

    @property
    def rule(self) -> BoundariesRule:
        return self.plan.rules_of(BoundariesRule)[self.name]

    def result(self) -> BoundariesResult | NotEstimable:
        zone_rule = designs.promising_zone_of(self.plan, self.name)
        interim = next((look for look in self.past if look.zone is not None), None)
        is_weighted = interim is not None and zone_rule is not None and zone_rule.test == "weighted"
        is_adapted = is_weighted or (interim is not None and interim.zone == "promising")
        if is_adapted and not self.occasion.is_final(self.plan):
            return NotEstimable("once the promising-zone rule has been applied, only the final analysis is a look")
        if interim is not None and self.information <= interim.used.information:
            raise InformationDidNotGrow(interim.used.information, self.information)
        # After an adaptation the final bound is the one planned, however large the trial has become.
        maximum = interim.used.max_information if interim and is_adapted else self.sequential.maximum
        monitoring = self._monitor(maximum if is_adapted else self.information, maximum)
        statistic = self._weighted(interim) if interim and is_weighted else self.statistic
        verdict = classify(z=statistic.z, bounds=monitoring.bounds, sides=self.rule.sides)
        zone = None
        if zone_rule and self.occasion.number == len(self.plan.reviews) - 1:
            zone = judge_promising_zone(zone_rule, monitoring, statistic.z)
        stops = monitoring.final or verdict.outcome != "continue"
        inference, mean = self._after_stopping(monitoring, statistic, is_adapted) if stops else (None, None)
        look = Look(
            review=self.occasion.name,
            number=self.occasion.number,
            source="analysed",
            used=monitoring.used,
            z=statistic.z,
            outcome=verdict.outcome,
            zone=zone.decision.zone if isinstance(zone, PromisingResult) else None,
        )
        return BoundariesResult(
            z=statistic.z,
            nominal_p=verdict.nominal_p,
            outcome=verdict.outcome,
            is_final=monitoring.final,
            reached_maximum=monitoring.reached_maximum,
            is_weighted=is_weighted,
            information=self.information,
            maximum=maximum,
            looks=self._rows(monitoring, look),
            outlook=outlook(monitoring, z=statistic.z, design_drift=self._design_drift()),
            repeated=Repeated(interval=_ADAPTED, p=_ADAPTED)
            if is_adapted
            else repeated_inference(monitoring, statistic),
            after_stopping=inference,
            bias_adjusted_mean=mean,
            promising_zone=zone,
            trail=Trail(
                endpoint=self.rule.endpoint,
                treatment=self.plan.treatment_of(self.rule).name,
                unit=self.sequential.unit,
                looks=[*self.past, look],
            ),
        )

    def _monitor(self, information: float, maximum: float) -> Monitoring:
        held = self.occasion.number or max((look.number or 0 for look in self.past), default=0)
        return monitor(
            design=self.sequential.design,
            past=[look.used for look in self.past],
            information=information,
            max_information=maximum,
            remaining=self.sequential.looks_after(held),
            tests=self.tests,
            final=self.occasion.is_final(self.plan),
        )

    def _weighted(self, interim: Look) -> Statistic:
        assert interim.z is not None
        z = weighted_z(
            interim_z=interim.z,
            interim_information=interim.used.information,
            final_z=self.statistic.z,
            final_information=self.information,
            planned_fraction=interim.used.information / interim.used.max_information,
        )
        return replace(self.statistic, z=z)

    def _after_stopping(
        self, monitoring: Monitoring, statistic: Statistic, is_adapted: bool
    ) -> tuple[Inference | NotEstimable, float | NotEstimable]:
        must_stop = {"efficacy", "harm", "futility"} if self.sequential.design.binding else {"efficacy", "harm"}
        if crossed := next((look for look in self.past if look.outcome in must_stop), None):
            went_on = NotEstimable(f"the trial went on after crossing a bound at “{crossed.review}”")
            return went_on, went_on
        if is_adapted:
            inference = infer_after_stopping(monitoring, statistic)
            return replace(inference, median_unbiased=_ADAPTED, interval=_ADAPTED), _ADAPTED
        inference = infer_after_stopping(monitoring, statistic, ordering=self.rule.ordering)
        return inference, bias_adjusted_mean(monitoring, statistic)

    def _design_drift(self) -> float | None:
        """That of the plan's expected effect. None leaves the engine to use the drift that has the planned power."""
        endpoint = self.plan.endpoints[self.rule.endpoint]
        signal = designs.design_signal(
            endpoint, self.plan.treatment_of(self.rule).allocation / self.plan.control.allocation
        )
        if signal is None:
            return None
        # The expected effect is measured in today's standard error, as the z that it is added to is.
        final_error = self.statistic.standard_error * (self.information / self.sequential.maximum) ** 0.5
        return float(signal.gap / final_error)

    def _rows(self, monitoring: Monitoring, look: Look) -> list[LookRow]:
        held = [*self.past, look]
        ahead = len(monitoring.information) - len(held)
        later = [self.plan.reviews[number - 1].name for number in self.sequential.numbers[::-1][:ahead][::-1]]
        names = [*(each.review for each in held), *later]
        zs = [*(each.z for each in held), *([None] * ahead)]
        rows = zip(
            names, scaled_bounds(monitoring, self.statistic), monitoring.boundaries.cumulative_alpha, zs, strict=True
        )
        return [LookRow(review=name, bounds=bounds, cumulative_alpha=alpha, z=z) for name, bounds, alpha, z in rows]
