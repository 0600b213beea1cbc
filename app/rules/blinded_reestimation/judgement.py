"""A re-estimation at a closed review, where the ledger can show that a new size would serve nothing."""

from collections.abc import Mapping
from typing import Any

from app.ledger.adaptations import Adaptation
from app.ledger.judging import Judgement
from app.ledger.state import State
from app.rules.base.judgement.judge import RuleJudge
from app.rules.blinded_reestimation.blinded.reestimating import ReestimationResult, ReestimationStored, reestimations
from app.rules.blinded_reestimation.fields import BlindedReestimationRule
from app.rules.boundaries.fields import BoundariesRule


class ReestimationJudge(RuleJudge[BlindedReestimationRule, ReestimationStored]):
    stored = ReestimationStored

    def results(self, judgement: Judgement, state: State, earlier: Mapping[str, Any]) -> dict[str, Any]:
        context = self.context
        sizes = reestimations(context.written, context.before, context.needs, context.occasion.number)
        return {
            "reestimations": {name: self._unless_moot(self.rules[name], size, state) for name, size in sizes.items()}
        }

    def proposals(self, stored: ReestimationStored) -> list[Adaptation]:
        sizes = stored.reestimations.items()
        return [size.adaptation for name, size in sizes if size.adaptation and not self.rules[name].automatic]

    def _unless_moot(self, rule: BlindedReestimationRule, size: ReestimationResult, state: State) -> ReestimationResult:
        """Propose no subjects for an endpoint whose every rule has had its last test."""
        tests = [
            state.drawn_on[name]
            for name, each in self.context.plan.rules_of(BoundariesRule).items()
            if each.endpoint == rule.endpoint and not each.only_if_stopping
        ]
        if not (tests and all(each.is_settled for each in tests)):
            return size
        return size.model_copy(update={"is_moot": True, "adaptation": size.adaptation if rule.automatic else None})
