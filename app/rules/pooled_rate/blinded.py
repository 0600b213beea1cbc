"""The blinded side may read the limit. The rate needs no key, but it is an outcome, and so stays closed."""

from app.record import Record
from app.rules.base.blinded import Blinded
from app.rules.pooled_rate.fields import PooledRateRule


class PooledRateBlinded(Blinded[PooledRateRule, Record]):
    plan_fields = frozenset({"type", "endpoint", "limit"})
