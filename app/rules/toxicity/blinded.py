"""The blinded side may read a toxicity bound, and never the count that is held against it."""

from app.record import Record
from app.rules.base.blinded import Blinded
from app.rules.toxicity.fields import ToxicityRule


class ToxicityBlinded(Blinded[ToxicityRule, Record]):
    plan_fields = frozenset(
        {
            "type",
            "events.label",
            "events.endpoint",
            "events.where.*",
            "events.background",
            "arms",
            "rate",
            "method",
            "alpha",
            "subjects",
            "prior.*",
            "above",
            "stop_at.*",
        }
    )
