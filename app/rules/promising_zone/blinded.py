"""The blinded side may read a promising-zone rule unless the plan closes it, and none of its results."""

from app.record import Record
from app.rules.base.blinded import Blinded
from app.rules.promising_zone.fields import PromisingZoneRule


class PromisingZoneBlinded(Blinded[PromisingZoneRule, Record]):
    plan_fields = frozenset(
        {"type", "boundaries", "zone", "target_power", "maximum", "min_increase", "step", "futility_below", "test"}
    )

    def open_fields(self) -> frozenset[str]:
        return frozenset() if self.plan.board.closed_adaptation_rule else self.plan_fields
