"""The blinded side may read a pause rule, and never whether it is met."""

from app.record import Record
from app.rules.base.blinded import Blinded
from app.rules.pause.fields import PauseRule


class PauseBlinded(Blinded[PauseRule, Record]):
    plan_fields = frozenset(
        {
            "type",
            "events.label",
            "events.endpoint",
            "events.where.*",
            "events.background",
            "at_least",
            "count",
            "of_one",
            "arms",
            "among_first",
            "in_any_arm",
        }
    )
