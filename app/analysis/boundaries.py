"""A boundaries rule at one review: the look that it proposes to the ledger, and what is made of the answer."""

from dataclasses import dataclass, replace
from functools import cached_property

from app.analysis.adjusted import Adjusted
from app.analysis.look_rows import LookRow, Scaler
from app.analysis.occasion import Occasion
from app.analysis.outlook import PowerCurve, power_curve
from app.analysis.promising import PromisingResult
from app.analysis.trails import Trail, trail_of
from app.endpoints.base.evidence import Estimated, Value
from app.endpoints.open import design_of
from app.ledger.drawing import Drawing
from app.ledger.events import Rejection
from app.ledger.judging import Judgement
from app.ledger.looks import SHORT, Basis, Look
from app.ledger.proposals import Admitted, ProposedLook, When
from app.ledger.state import State
from app.plans import designs
from app.plans.plan import Plan
from app.plans.rules import BoundariesRule, PromisingZoneRule
from app.record import Record
from app.stats.estimable import NotEstimable
from app.stats.sequential.design import EVERYTHING, Tested
from app.stats.sequential.inference import Inference
from app.stats.sequential.power import Outlook, outlook
from app.stats.sequential.repeated import Repeated
from app.stats.sequential.scales import Outcome, effect_at, nominal_p
from app.stats.statistic import Statistic

_ADAPTED = NotEstimable("the method does not allow for a sample size that was chosen from the interim result")
_NOTHING = Tested(efficacy=False, futility=False, harm=False)


class BoundariesResult(Record):
    z: float
    nominal_p: float
    outcome: Outcome
    """A hypothesis that has been rejected stays so, whatever today's z, unless the harm bound is crossed."""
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
    basis: Basis = "ordinary"
    alpha: float | None = None
    """The one-sided level of today's efficacy bounds."""
    is_funded: bool = True
    """False while the hypothesis holds no alpha. Its efficacy bounds are then those that it could come to have."""
    rejection: Rejection | None = None
    untested: NotEstimable | None = None
    """Why only harm could be tested."""

    @property
    def current(self) -> LookRow:
        return next(look for look in self.looks if look.bounds.status == "current")


def tests_due(plan: Plan, state: State, name: str, occasion: Occasion) -> Tested | None:
    """Return what this review tests of a rule, or None if it is not one of the rule's looks."""
    rule = plan.rules_of(BoundariesRule)[name]
    if rule.only_if_stopping or occasion.stopping_at is not None:
        return EVERYTHING if rule.only_if_stopping and occasion.stopping_at is not None else None
    if tests := designs.tested(plan, name, occasion.tests, occasion.number):
        return tests
    account, number, last = state.drawn_on[name], occasion.number or 0, designs.last_look(plan, name)
    if account.is_settled or account.rejection or not designs.compares_efficacy(plan, occasion.tests, occasion.number):
        return None
    if number > last:
        # Its last look was passed over or could not be judged, so it is made up for.
        return designs.tested(plan, name, ("efficacy", *occasion.tests), last)
    # A size that is chosen from today's result affects this rule too, whose final test then needs today's z.
    return _NOTHING if number == len(plan.reviews) - 1 and plan.rules_of(PromisingZoneRule) else None


def propose_look(
    plan: Plan, state: State, name: str, pair: Estimated, tests: Tested, when: When
) -> ProposedLook | NotEstimable:
    """A review at which the rule has no statistic is not one of its looks, and spends no alpha."""
    sequential, statistic = designs.sequential(plan, name), pair.statistic
    if isinstance(statistic, NotEstimable):
        return statistic
    reached = {"subjects": pair.subjects, "events": pair.events, "statistical": statistic.information}
    information = float(reached[sequential.unit])
    if information == 0:
        return NotEstimable("there are no events yet")
    held = when.number or state.last_planned_number
    return ProposedLook(
        when=when,
        test=name,
        digest=pair.digest,
        information=information,
        maximum=sequential.maximum,
        tests=tests,
        is_final=(when.number or 0) >= sequential.numbers[-1],
        is_short=information < SHORT * sequential.maximum,
        z=statistic.z,
        design=sequential.design,
        remaining=sequential.looks_after(held),
        spending_time=sequential.spending_time(when.number, information / sequential.maximum),
    )


def boundaries_result(
    plan: Plan, name: str, pair: Estimated, judgement: Judgement, zone: PromisingResult | NotEstimable | None
) -> BoundariesResult | NotEstimable:
    drawing, state = judgement.drawing(name), judgement.state
    if drawing.look is None:
        assert not isinstance(drawing.admission, Admitted)
        return NotEstimable(drawing.admission.reason)
    assert isinstance(pair.statistic, Statistic)
    former = [look for each in state.former_hypotheses(state.drawn_on[name]) for look in each.looks]
    reader = _Reader(plan, name, pair, pair.statistic, drawing, drawing.look, former)
    return reader.result(judgement.rejection(name), zone)


@dataclass(frozen=True)
class _Reader:
    plan: Plan
    name: str
    pair: Estimated
    statistic: Statistic
    drawing: Drawing
    look: Look
    former: list[Look]

    @cached_property
    def rule(self) -> BoundariesRule:
        return self.plan.rules_of(BoundariesRule)[self.name]

    @cached_property
    def scaler(self) -> Scaler:
        return Scaler(self.plan, self.name, self.pair, self.statistic, self.drawing, self.look, self.former)

    def result(self, rejection: Rejection | None, zone: PromisingResult | NotEstimable | None) -> BoundariesResult:
        look, admission, monitoring = self.look, self.drawing.admission, self.drawing.monitoring
        assert look.z is not None and look.outcome is not None
        untested = None if isinstance(admission, Admitted) else NotEstimable(admission.reason)
        outcome = "efficacy" if rejection and look.outcome != "harm" else look.outcome
        ahead, repeated = self._outlook(untested), self._repeated(untested)
        inference, mean = self._after_stopping(untested) if look.is_last or outcome != "continue" else (None, None)
        at_stop = self.drawing.replaced if look.basis == "overrun" else ()
        return BoundariesResult(
            z=look.z,
            nominal_p=nominal_p(look.z, sides=self.rule.sides, for_harm=outcome == "harm"),
            outcome=outcome,
            is_final=look.is_last,
            reached_maximum=monitoring is not None and monitoring.reached_maximum and look.basis == "ordinary",
            is_weighted=look.is_weighted,
            information=look.information,
            maximum=look.used.max_information,
            looks=self.scaler.rows(),
            outlook=ahead,
            power_curve=power_curve(monitoring, self.statistic, ahead)
            if monitoring and isinstance(ahead, Outlook)
            else None,
            repeated=repeated,
            after_stopping=inference,
            bias_adjusted_mean=mean,
            promising_zone=zone,
            trail=trail_of(self.plan, self.name, [*self.drawing.past, *at_stop, look]),
            basis=look.basis,
            alpha=look.alpha or None,
            is_funded=look.is_funded,
            rejection=rejection,
            untested=untested,
        )

    @property
    def _adjusted(self) -> Adjusted:
        assert self.drawing.monitoring is not None and self.look.z is not None
        return Adjusted(self.drawing.monitoring, self.look.z, self._effect_at)

    def _outlook(self, untested: NotEstimable | None) -> Outlook | NotEstimable:
        if untested or self.look.basis == "adapted":
            return untested or _ADAPTED
        if self.look.basis != "ordinary":
            return NotEstimable("the trial has ended, so no later look remains")
        assert self.drawing.monitoring is not None
        return outlook(self.drawing.monitoring, z=self.statistic.z, design_drift=self._design_drift())

    def _repeated(self, untested: NotEstimable | None) -> Repeated:
        why = untested or (_ADAPTED if self.look.basis == "adapted" else None)
        return Repeated(interval=why, p=why) if why else self._adjusted.repeated()

    def _after_stopping(self, untested: NotEstimable | None) -> tuple[Inference | NotEstimable, Value]:
        if untested:
            return untested, untested
        for look in self.drawing.past:
            if (look.crosses and look.counts) or look.outcome == "harm" or look.crossed_binding_futility:
                went_on = NotEstimable(f"the trial went on after crossing a bound at “{look.review}”")
                return went_on, went_on
        if self.look.basis == "adapted":
            return replace(self._adjusted, effect_at=lambda _: _ADAPTED).after_stopping("stage-wise"), _ADAPTED
        return self._adjusted.after_stopping(self.rule.ordering), self._adjusted.mean()

    def _effect_at(self, expected_z: float) -> Value:
        if self.rule.effect_scale == "observed":
            return self.pair.effect_beaten_by(self.statistic.z - expected_z)
        return effect_at(expected_z, self.scaler.on_effect_scale)

    def _design_drift(self) -> float | None:
        """That of the plan's expected effect. None leaves the engine to use the drift that has the planned power."""
        ratio = self.plan.treatment_of(self.rule).allocation / self.plan.control.allocation
        signal = design_of(self.plan.endpoints[self.rule.endpoint]).signal(ratio)
        if signal is None:
            return None
        # The expected effect is measured in today's standard error, as the z that it is added to is.
        final_error = self.statistic.standard_error * (self.look.information / self.look.used.max_information) ** 0.5
        return float(signal.gap / final_error)
