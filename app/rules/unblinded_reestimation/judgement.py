"""An unblinded re-estimation at the last interim review, and the final tests that it fixes."""

from collections.abc import Iterator, Mapping
from dataclasses import fields
from math import isfinite, sqrt
from typing import Any

from app.endpoints.open import design_of
from app.ledger.adaptations import Adaptation
from app.ledger.drawing import Drawing
from app.ledger.judging import Judgement
from app.ledger.looks import FixedTest, Look
from app.ledger.state import State
from app.record import Record
from app.rules.base.judgement.judge import RuleJudge
from app.rules.base.judgement.lagging import marked_if_lagging
from app.rules.base.size_change import size_change, trial_sizes
from app.rules.boundaries.fields import BoundariesRule
from app.rules.unblinded_reestimation.design.sizer import Sizer
from app.rules.unblinded_reestimation.fields import UnblindedReestimationRule
from app.stats.estimable import NotEstimable


class UnblindedReestimationResult(Record):
    z: float
    interim: float
    planned: int
    final_bound: float
    alpha: float
    sum_below: float | None
    expected_pace: float | None
    needed: float | NotEstimable
    """The size that reaches the target, before the rule's limits."""
    size: int
    is_futile: bool
    power_as_planned: float
    """Conditional power at the planned size, under the effect that the rule assumes."""
    power: float

    def sizer(self, rule: UnblindedReestimationRule) -> Sizer:
        return Sizer(
            rule=rule, **{each.name: getattr(self, each.name) for each in fields(Sizer) if each.name != "rule"}
        )


class UnblindedReestimationStored(Record):
    unblinded_reestimation: dict[str, UnblindedReestimationResult | NotEstimable] = {}


class UnblindedReestimationJudge(RuleJudge[UnblindedReestimationRule, UnblindedReestimationStored]):
    stored = UnblindedReestimationStored

    def with_final_tests(self, judgement: Judgement) -> Judgement:
        applied = {
            self.rules[name].boundaries: each
            for name, each in self._advice(judgement).items()
            if not isinstance(each, NotEstimable)
        }

        def fixed(look: Look) -> Look:
            if not applied or look.z is None or look.is_last or not look.alpha:
                return look
            # Any other rule is weighted too, since the size was chosen from a result that goes with its own.
            own = applied.get(look.test)
            return look.model_copy(
                update={"fixed_test": FixedTest(is_weighted=True, sum_below=own.sum_below if own else None)}
            )

        return judgement.with_looks(lambda look: marked_if_lagging(self.context, fixed(look), applied))

    def results(self, judgement: Judgement, state: State, earlier: Mapping[str, Any]) -> dict[str, Any]:
        return {"unblinded_reestimation": self._advice(judgement)}

    def proposals(self, stored: UnblindedReestimationStored) -> Iterator[Adaptation]:
        written, plan = self.context.written, self.context.plan
        for name, result in stored.unblinded_reestimation.items():
            if not isinstance(result, NotEstimable):
                size, target = trial_sizes(plan, planned=result.planned, chosen=result.size)
                target = max(target, len(self.context.needs.enrolled))
                if change := size_change(
                    written, plan, rule=name, review=len(plan.reviews) - 1, size=size, target=target
                ):
                    yield change

    def _advice(self, judgement: Judgement) -> dict[str, UnblindedReestimationResult | NotEstimable]:
        """Apply each rule whose hypothesis is still undecided at the last interim review."""
        if self.context.occasion.number != len(self.context.plan.reviews) - 1:
            return {}
        drawings = {
            name: judgement.drawing(rule.boundaries)
            for name, rule in self.rules.items()
            if not judgement.rejection(rule.boundaries)
        }
        return {
            name: self._judge(self.rules[name], each)
            for name, each in drawings.items()
            if not (each.look and each.look.outcome == "harm")
        }

    def _judge(self, rule: UnblindedReestimationRule, drawing: Drawing) -> UnblindedReestimationResult | NotEstimable:
        look, monitoring = drawing.look, drawing.monitoring
        if look is None or look.z is None or monitoring is None:
            return NotEstimable("its boundaries rule has no test at this review")
        if monitoring.final or monitoring.boundaries.efficacy_z[-1] is None:
            return NotEstimable("the planned size has been reached, or no alpha is left for a final analysis")
        if rule.maximum < round(monitoring.max_information):
            return NotEstimable("the trial's size has already been raised beyond the rule's maximum")
        if any(each.fixed_test for each in drawing.past):
            return NotEstimable("a size has already been chosen from the results, and the test allows for only one")
        # The sum of p-values has no room for an unplanned test of efficacy before it, and the weighted test has.
        used = (
            rule.model_copy(update={"test": "inverse-normal"})
            if any(each.tested_efficacy for each in drawing.past)
            else rule
        )
        sizes = {"interim": look.information, "planned": round(monitoring.max_information)}
        sizer = Sizer.at_look(
            used, monitoring.design, monitoring.boundaries, expected_pace=self._expected_pace(rule, look), **sizes
        )
        is_futile = look.outcome == "futility" or bool(sizer.is_futile(look.z))
        needed, size = float(sizer.needed(look.z)), round(sizer.planned) if is_futile else int(sizer.size(look.z))
        return UnblindedReestimationResult(
            **{name: value for name, value in vars(sizer).items() if name != "rule"},
            z=look.z,
            needed=needed if isfinite(needed) else NotEstimable("no size would reach the target from this result"),
            size=size,
            is_futile=is_futile,
            power_as_planned=float(sizer.conditional_power(look.z, sizer.planned)),
            power=float(sizer.conditional_power(look.z, size)),
        )

    def _expected_pace(self, rule: UnblindedReestimationRule, look: Look) -> float | None:
        """Measure the expected effect in today's standard error, as the report's conditional power does."""
        plan = self.context.plan
        compared = plan.rules_of(BoundariesRule)[rule.boundaries]
        signal = design_of(plan.endpoints[compared.endpoint]).signal(plan.allocation_ratio(compared))
        statistic = self.context.comparison(compared).statistic
        if signal is None or isinstance(statistic, NotEstimable):
            return None
        return signal.gap / (statistic.standard_error * sqrt(look.information))
