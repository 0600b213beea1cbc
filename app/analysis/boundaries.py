"""A boundaries rule at one review: the bounds at the information reached, and what the z says against them."""

from dataclasses import dataclass, replace
from functools import cached_property

from app.analysis.adjusted import Adjusted, Value
from app.analysis.comparing import Pair
from app.analysis.looks import Look, Trail, looks_without_results, unweighted, weighted
from app.analysis.occasion import Occasion
from app.analysis.outlook import PowerCurve, power_curve
from app.analysis.promising import PromisingResult, judge_promising_zone
from app.plans import designs
from app.plans.designs import Sequential
from app.plans.endpoints import ContinuousEndpoint
from app.plans.plan import Plan
from app.plans.rules import BoundariesRule
from app.record import Record
from app.stats.estimable import NotEstimable
from app.stats.sequential.design import Tested
from app.stats.sequential.inference import Inference
from app.stats.sequential.monitoring import InformationDidNotGrow, Monitoring, monitor
from app.stats.sequential.power import Outlook, outlook
from app.stats.sequential.repeated import Repeated
from app.stats.sequential.scales import Outcome, ScaledBound, ScaledLook, classify, effect_at, scaled_bounds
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
    power_curve: PowerCurve | None = None

    @property
    def current(self) -> LookRow:
        return next(look for look in self.looks if look.bounds.status == "current")


def judge_boundaries(
    plan: Plan, name: str, pair: Pair, occasion: Occasion, tests: Tested, trail: Trail | None
) -> BoundariesResult | NotEstimable:
    """A review at which the rule cannot be judged is not one of its looks, and spends no alpha."""
    sequential, statistic = designs.sequential(plan, name), pair.comparison.statistic
    if isinstance(statistic, NotEstimable):
        return statistic
    if trail is not None and trail.unit != sequential.unit:
        return NotEstimable(f"earlier looks measured information as “{trail.unit}”, and the plan no longer does")
    reached = {"subjects": len(pair.informative), "events": pair.events, "statistical": statistic.information}
    information = float(reached[sequential.unit])
    if information == 0:
        return NotEstimable("there are no events yet")
    past = trail.looks if trail else looks_without_results(plan, name, occasion, information)
    if trail and compared_something_else(plan, name, trail):
        past = [_without_z(look, binding=sequential.design.binding) for look in past]
    if past and past[-1].number is None and past[-1].used.information == information and occasion.number is not None:
        # The same data is no new look: the planned review takes the unscheduled one's place, and makes its tests too.
        *past, same = past
        if not (occasion.is_final(plan) or _has_same_bounds_today(sequential, past, same)):
            return NotEstimable(
                f"“{same.review}” tested the same data before the plan or the size changed, and its bounds stand"
            )
        tests = Tested(**{kind: asked or getattr(_tests_of(same), kind) for kind, asked in vars(tests).items()})
    if information >= sequential.maximum and not tests.efficacy:
        return NotEstimable("the planned information has been reached, so the next look must be the final analysis")
    if final := next((look for look in past if look.used.final), None):
        return NotEstimable(f"“{final.review}” had all the planned information, and spent all the alpha")
    try:
        return _Judge(plan, name, sequential, occasion, tests, past, pair, statistic, information).result()
    except InformationDidNotGrow as error:
        return NotEstimable(
            f"this review has no more information ({error.later:,.6g}) than the last look ({error.earlier:,.6g}); "
            "check that the snapshot is complete, or wait for more outcomes"
        )


def compared_something_else(plan: Plan, name: str, trail: Trail) -> bool:
    rule = plan.rules_of(BoundariesRule)[name]
    others = {arm.name for arm in plan.treatments} - {plan.treatment_of(rule).name}
    is_redefined = trail.meaning not in (None, plan.endpoints[rule.endpoint].meaning())
    return trail.endpoint != rule.endpoint or trail.treatment in others or is_redefined


def _without_z(look: Look, *, binding: bool) -> Look:
    """It is no earlier value of today's z. But a weighted test needs it, as does the warning of a binding bound."""
    is_needed = look.zone or (binding and look.outcome in ("futility", "harm"))
    return look if is_needed else look.model_copy(update={"z": None})


def _tests_of(look: Look) -> Tested:
    return Tested(**{kind: bound is not None for kind, bound in vars(look.used.bounds).items()})


def _has_same_bounds_today(sequential: Sequential, past: list[Look], look: Look) -> bool:
    """If not, taking the look's place would move a bound that was used, and could give its alpha back."""
    today = monitor(
        design=sequential.design,
        past=[each.used for each in past],
        information=look.used.information,
        max_information=sequential.maximum,
        remaining=sequential.looks_after(max((each.number or 0 for each in past), default=0)),
        tests=_tests_of(look),
    ).bounds
    pairs = ((look.used.efficacy_z, today.efficacy), (look.used.harm_z, today.harm))
    return all(used is None or (now is not None and abs(now - used) < 1e-6) for used, now in pairs)


@dataclass(frozen=True)
class _Judge:
    plan: Plan
    name: str
    sequential: Sequential
    occasion: Occasion
    tests: Tested
    past: list[Look]
    pair: Pair
    statistic: Statistic
    information: float

    @cached_property
    def rule(self) -> BoundariesRule:
        return self.plan.rules_of(BoundariesRule)[self.name]

    @cached_property
    def weights_stages(self) -> bool:
        zone_rule = designs.promising_zone_of(self.plan, self.name)
        return zone_rule is not None and zone_rule.test == "weighted"

    @cached_property
    def adapting_look(self) -> Look | None:
        """The look after which the final analysis keeps its planned bound, however large the trial becomes."""
        return next(
            (look for look in self.past if look.zone == "promising" or (look.zone and self.weights_stages)), None
        )

    def result(self) -> BoundariesResult | NotEstimable:
        interim, is_final = self.adapting_look, self.occasion.is_final(self.plan)
        if interim and not is_final and (self.tests.efficacy or self.tests.futility):
            return NotEstimable("once the promising-zone rule has been applied, only harm is tested before the end")
        if self.past and self.information <= self.past[-1].used.information:
            raise InformationDidNotGrow(self.past[-1].used.information, self.information)
        if interim and is_final:
            past, maximum = self.past[: self.past.index(interim) + 1], interim.used.max_information
            z = weighted(self.statistic.z, self.past, self.information) if self.weights_stages else self.statistic.z
            return self._result(past, self._monitor(past, maximum, maximum), z)
        return self._result(
            self.past, self._monitor(self.past, self.information, self.sequential.maximum), self.statistic.z
        )

    def _result(self, past: list[Look], monitoring: Monitoring, z: float) -> BoundariesResult:
        verdict = classify(z=z, bounds=monitoring.bounds, sides=self.rule.sides)
        zone_rule, zone = designs.promising_zone_of(self.plan, self.name), None
        if zone_rule and self.occasion.number == len(self.plan.reviews) - 1 and verdict.outcome == "continue":
            applied = next((look for look in self.past if look.zone), None)
            zone = (
                NotEstimable(f"the rule was applied at “{applied.review}”, and holds the type I error only once")
                if applied
                else judge_promising_zone(zone_rule, monitoring, z)
            )
        adjusted = Adjusted(monitoring, z, self._effect_at)
        inference, mean = (
            self._after_stopping(adjusted) if monitoring.final or verdict.outcome != "continue" else (None, None)
        )
        look = Look(
            review=self.occasion.name,
            number=self.occasion.number,
            source="analysed",
            used=monitoring.used,
            z=z,
            outcome=verdict.outcome,
            zone=zone.decision.zone if isinstance(zone, PromisingResult) else None,
        )
        treatment = self.plan.treatment_of(self.rule).name
        ahead = _ADAPTED if self.adapting_look else outlook(monitoring, z=z, design_drift=self._design_drift())
        return BoundariesResult(
            z=z,
            nominal_p=verdict.nominal_p,
            outcome=verdict.outcome,
            is_final=monitoring.final,
            reached_maximum=monitoring.reached_maximum,
            is_weighted=self.adapting_look is not None and self.weights_stages and self.occasion.is_final(self.plan),
            information=self.information,
            maximum=monitoring.max_information,
            looks=self._rows(monitoring, [*past, look]),
            outlook=ahead,
            power_curve=power_curve(monitoring, self.statistic, ahead) if isinstance(ahead, Outlook) else None,
            repeated=Repeated(interval=_ADAPTED, p=_ADAPTED) if self.adapting_look else adjusted.repeated(),
            after_stopping=inference,
            bias_adjusted_mean=mean,
            promising_zone=zone,
            trail=Trail(
                endpoint=self.rule.endpoint,
                treatment=treatment,
                unit=self.sequential.unit,
                looks=[*self.past, look],
                meaning=self.plan.endpoints[self.rule.endpoint].meaning(),
            ),
        )

    def _monitor(self, past: list[Look], information: float, maximum: float) -> Monitoring:
        held = self.occasion.number or max((look.number or 0 for look in past), default=0)
        return monitor(
            design=self.sequential.design,
            past=[look.used for look in past],
            information=information,
            max_information=maximum,
            remaining=self.sequential.looks_after(held),
            tests=self.tests,
            final=self.occasion.is_final(self.plan),
        )

    @cached_property
    def _on_effect_scale(self) -> Statistic:
        if self.rule.effect_scale == "observed":
            return self.statistic
        return designs.at_expected_rates(self.plan, self.rule, z=self.statistic.z, subjects=len(self.pair.informative))

    def _effect_at(self, expected_z: float) -> Value:
        if self.rule.effect_scale == "observed":
            return self.pair.effect_beaten_by(self.statistic.z - expected_z)
        return effect_at(expected_z, self._on_effect_scale)

    def _after_stopping(self, adjusted: Adjusted) -> tuple[Inference | NotEstimable, Value]:
        must_stop = {"efficacy", "harm", "futility"} if self.sequential.design.binding else {"efficacy", "harm"}
        if crossed := next((look for look in self.past if look.outcome in must_stop), None):
            went_on = NotEstimable(f"the trial went on after crossing a bound at “{crossed.review}”")
            return went_on, went_on
        if self.adapting_look:
            return replace(adjusted, effect_at=lambda _: _ADAPTED).after_stopping("stage-wise"), _ADAPTED
        return adjusted.after_stopping(self.rule.ordering), adjusted.mean()

    def _design_drift(self) -> float | None:
        """That of the plan's expected effect. None leaves the engine to use the drift that has the planned power."""
        ratio = self.plan.treatment_of(self.rule).allocation / self.plan.control.allocation
        signal = designs.design_signal(self.plan.endpoints[self.rule.endpoint], ratio)
        if signal is None:
            return None
        # The expected effect is measured in today's standard error, as the z that it is added to is.
        final_error = self.statistic.standard_error * (self.information / self.sequential.maximum) ** 0.5
        return float(signal.gap / final_error)

    def _at_real_size(self, look: ScaledLook) -> ScaledLook:
        """After an increase the last look stands at the planned maximum, but today's standard error does not."""
        is_today = look.status == "current"
        ratio = 1.0 if is_today else look.information / self.information

        def rescaled(bound: ScaledBound | None) -> ScaledBound | None:
            if bound is None:
                return None
            z = unweighted(bound.z, self.past, self.information) if is_today and self.weights_stages else bound.z
            return replace(bound, effect=effect_at(z, self._on_effect_scale, information_ratio=ratio))

        return replace(
            look, efficacy=rescaled(look.efficacy), futility=rescaled(look.futility), harm=rescaled(look.harm)
        )

    def _by_t_test(self, look: ScaledLook) -> ScaledLook:
        """A t and its z part ways in the tail, so today's standard error would put a distant bound too near."""

        def exact(bound: ScaledBound | None) -> ScaledBound | None:
            if bound is None or not isinstance(limit := self.pair.effect_beaten_by(bound.z), float):
                return bound
            return replace(bound, effect=self.statistic.null + self.statistic.estimate - limit)

        if look.status != "current":
            return look
        return replace(look, efficacy=exact(look.efficacy), futility=exact(look.futility), harm=exact(look.harm))

    def _rows(self, monitoring: Monitoring, held: list[Look]) -> list[LookRow]:
        ahead = len(monitoring.information) - len(held)
        later = [self.plan.reviews[number - 1].name for number in self.sequential.numbers[::-1][:ahead][::-1]]
        names = [*(each.review for each in held), *later]
        zs = [*(each.z for each in held), *([None] * ahead)]
        scaled, spent = scaled_bounds(monitoring, self._on_effect_scale), monitoring.boundaries.cumulative_alpha
        if self.adapting_look and monitoring.final:
            scaled = tuple(map(self._at_real_size, scaled))
        elif isinstance(self.pair.endpoint, ContinuousEndpoint):
            scaled = tuple(map(self._by_t_test, scaled))
        rows = zip(names, scaled, spent, zs, strict=True)
        return [LookRow(review=name, bounds=bounds, cumulative_alpha=alpha, z=z) for name, bounds, alpha, z in rows]
