"""The blinded side may read the stages of a test of one rate, and never its count."""

from app.record import Record
from app.rules.base.blinded import Blinded
from app.rules.one_sample.fields import OneSampleRule


class OneSampleBlinded(Blinded[OneSampleRule, Record]):
    plan_fields = frozenset(
        {
            "type",
            "endpoint",
            "arm",
            "null_rate",
            "expected_rate",
            "alpha",
            "power",
            "method",
            "stages.*",
            "prior.*",
            "success",
            "early_success",
            "predictive_success",
            "futility_below",
        }
    )
