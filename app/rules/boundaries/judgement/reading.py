"""What is made of the ledger's answer to a boundaries rule's look."""

from dataclasses import dataclass, replace
from functools import cached_property

from app.endpoints.base.evidence import Estimated, Value
from app.endpoints.open import design_of
from app.ledger.drawing import Drawing
from app.ledger.events import Rejection
from app.ledger.judging import Judgement
from app.ledger.looks import Look
from app.ledger.proposals import Admitted
from app.rules.base.outline import PlanOutline
from app.rules.boundaries.fields import BoundariesRule
from app.rules.boundaries.judgement.adjusted import Adjusted, after_resizing
from app.rules.boundaries.judgement.listed_looks import listed_looks
from app.rules.boundaries.judgement.look_rows import Scaler
from app.rules.boundaries.judgement.outlook import power_curve
from app.rules.boundaries.judgement.results import BoundariesResult
from app.stats.estimable import NotEstimable
from app.stats.sequential.inference import Inference
from app.stats.sequential.power import Outlook, outlook
from app.stats.sequential.repeated import Repeated
from app.stats.sequential.scales import Outcome, effect_at, nominal_p
from app.stats.statistic import Statistic

_NO_EFFICACY = NotEstimable("the rule makes no test of benefit")
_ADAPTED = NotEstimable("the method does not allow for a sample size that was chosen from the interim result")


def boundaries_result(
    plan: PlanOutline, name: str, pair: Estimated, judgement: Judgement
) -> BoundariesResult | NotEstimable:
    drawing, state = judgement.drawing(name), judgement.state
    if drawing.look is None:
        assert not isinstance(drawing.admission, Admitted)
        return NotEstimable(drawing.admission.reason)
    assert isinstance(pair.statistic, Statistic)
    former = [look for each in state.former_hypotheses(state.drawn_on[name]) for look in each.looks]
    reader = _Reader(plan, name, pair, pair.statistic, drawing, drawing.look, former, len(state.plans) > 1)
    return reader.result(judgement.rejection(name), state.standing_harm(drawing.looks))


@dataclass(frozen=True)
class _Reader:
    plan: PlanOutline
    name: str
    pair: Estimated
    statistic: Statistic
    drawing: Drawing
    look: Look
    former: list[Look]
    is_amended: bool

    @cached_property
    def rule(self) -> BoundariesRule:
        return self.plan.rules_of(BoundariesRule)[self.name]

    @cached_property
    def scaler(self) -> Scaler:
        return Scaler(
            self.plan, self.name, self.pair, self.statistic, self.drawing, self.look, self.former, self.is_amended
        )

    def result(self, rejection: Rejection | None, standing_harm: Look | None) -> BoundariesResult:
        look, admission, monitoring = self.look, self.drawing.admission, self.drawing.monitoring
        assert look.z is not None and look.outcome is not None
        untested = None if isinstance(admission, Admitted) else NotEstimable(admission.reason)
        is_harmed = look.outcome == "harm" or (untested and standing_harm)
        outcome: Outcome = "harm" if is_harmed else "efficacy" if rejection else look.outcome
        no_claim = untested or (None if self.rule.efficacy else _NO_EFFICACY)
        ahead, repeated = self._outlook(no_claim), self._repeated(no_claim)
        inference, mean = self._after_stopping(no_claim) if look.is_last or outcome != "continue" else (None, None)
        at_stop = self.drawing.replaced if look.basis == "overrun" else ()
        # Harm is read from the ordinary z, even where that for efficacy is weighted.
        deciding_z = self.statistic.z if outcome == "harm" else look.z
        return BoundariesResult(
            z=look.z,
            nominal_p=nominal_p(deciding_z, sides=self.rule.sides, for_harm=outcome == "harm"),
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
            promising_zone=None,
            trail=listed_looks(self.plan, self.name, [*self.drawing.past, *at_stop, look]),
            basis=look.basis,
            alpha=look.alpha or None,
            is_funded=look.is_funded,
            rejection=rejection,
            untested=untested,
            after_resizing=self._after_resizing(inference) if look.basis == "adapted" else None,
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
        at_stop = self.drawing.replaced[:1] if self.look.basis == "overrun" else ()
        return Repeated(interval=why, p=why) if why else self._adjusted.repeated([*self.drawing.past, *at_stop])

    def _after_stopping(self, untested: NotEstimable | None) -> tuple[Inference | NotEstimable, Value]:
        if untested:
            return untested, untested
        for look in self.drawing.past:
            if (look.crosses and look.counts) or look.outcome == "harm" or look.crossed_binding_futility:
                went_on = NotEstimable(f"the trial went on after crossing a bound at “{look.review}”")
                return went_on, went_on
        if self.look.basis == "adapted" and self._is_summed:
            return _ADAPTED, _ADAPTED
        if self.look.basis == "adapted":
            return replace(self._adjusted, effect_at=lambda _: _ADAPTED).after_stopping("stage-wise"), _ADAPTED
        return self._adjusted.after_stopping(self.rule.ordering), self._adjusted.mean()

    @property
    def _is_summed(self) -> bool:
        return any(look.fixed_test and look.fixed_test.sum_below for look in self.drawing.past)

    def _after_resizing(self, plain: Inference | NotEstimable | None) -> Inference | NotEstimable:
        if isinstance(plain, NotEstimable) and plain is not _ADAPTED:
            return plain
        return after_resizing(self.drawing, self.statistic.z, self._effect_at, is_summed=self._is_summed)

    def _effect_at(self, expected_z: float) -> Value:
        if self.rule.effect_scale == "observed":
            return self.pair.effect_beaten_by(self.statistic.z - expected_z)
        return effect_at(expected_z, self.scaler.on_effect_scale)

    def _design_drift(self) -> float | None:
        """That of the plan's expected effect. None leaves the engine to use the drift that has the planned power."""
        signal = design_of(self.plan.endpoints[self.rule.endpoint]).signal(self.plan.allocation_ratio(self.rule))
        if signal is None:
            return None
        # The expected effect is measured in today's standard error, as the z that it is added to is.
        final_error = self.statistic.standard_error * (self.look.information / self.look.used.max_information) ** 0.5
        return float(signal.gap / final_error)
