"""The blinded side may read an unblinded re-estimation unless the plan closes it, and none of its results."""

from app.record import Record
from app.rules.base.blinded import Blinded
from app.rules.unblinded_reestimation.fields import UnblindedReestimationRule


class UnblindedReestimationBlinded(Blinded[UnblindedReestimationRule, Record]):
    plan_fields = frozenset(
        {
            "type",
            "boundaries",
            "test",
            "sum_below",
            "target_power",
            "aim",
            "assuming",
            "minimum",
            "maximum",
            "step",
            "futile_above_maximum",
        }
    )

    def open_fields(self) -> frozenset[str]:
        return frozenset() if self.plan.board.closed_adaptation_rule else self.plan_fields
