"""The blinded side may read a boundaries rule's design, and none of its results."""

from app.record import Record
from app.rules.base.blinded import Blinded
from app.rules.base.bounds import bound_fields
from app.rules.boundaries.fields import BoundariesRule


class BoundariesBlinded(Blinded[BoundariesRule, Record]):
    plan_fields = frozenset(
        {
            "type",
            "endpoint",
            "treatment",
            "alpha",
            "sides",
            "power",
            "futility.binding",
            "harm.alpha",
            "information",
            "maximum",
            "ordering",
            "effect_scale",
            "only_if_stopping",
            "looks.*",
            "spending_time",
        }
    ) | bound_fields("efficacy", "futility", "harm")
