"""The blinded side may read which safety tests are planned, and none of their results."""

from app.record import Record
from app.rules.base.blinded import Blinded
from app.rules.fisher.fields import FisherRule


class FisherBlinded(Blinded[FisherRule, Record]):
    plan_fields = frozenset(
        {"type", "events.label", "events.endpoint", "events.where.*", "events.background", "alpha", "divisor"}
    )
