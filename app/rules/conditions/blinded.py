"""The blinded side may read the conditions, and never whether they hold."""

from app.record import Record
from app.rules.base.blinded import Blinded
from app.rules.conditions.fields import ConditionsRule


class ConditionsBlinded(Blinded[ConditionsRule, Record]):
    plan_fields = frozenset({"type", "label", "advice", "at", "all.*", "any.*", "correlation"})
