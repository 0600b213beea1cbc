"""An unblinded re-estimation in R."""

from collections.abc import Iterator
from math import inf

from app.document.r_syntax import Call, call, heading
from app.rules.base.r_check.check import RuleCheck
from app.rules.unblinded_reestimation.fields import UnblindedReestimationRule
from app.rules.unblinded_reestimation.judgement import UnblindedReestimationResult, UnblindedReestimationStored
from app.stats.estimable import NotEstimable


class UnblindedReestimationCheck(RuleCheck[UnblindedReestimationRule, UnblindedReestimationStored]):
    def calls(self) -> Iterator[Call]:
        for name, result in self.stored.unblinded_reestimation.items():
            rule = self.rules[name]
            if isinstance(result, UnblindedReestimationResult):
                yield heading(f"The re-estimation '{name}', from the final bound as projected")
                yield call(
                    "check_reestimation",
                    z=result.z,
                    interim=result.interim,
                    planned=result.planned,
                    bound=result.final_bound,
                    sum_below=result.sum_below,
                    pace=result.expected_pace if rule.assuming == "expected" else None,
                    alpha=result.alpha if rule.aim == "power" else None,
                    target=rule.target_power,
                    needed=inf if isinstance(result.needed, NotEstimable) else result.needed,
                    size=result.size,
                    power=result.power,
                    needs=["reestimation"],
                )
