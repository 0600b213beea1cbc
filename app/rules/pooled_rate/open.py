"""The open parts of a limit on the pooled rate."""

from app.rules.base.open import OpenKind
from app.rules.pooled_rate.blinded import PooledRateBlinded
from app.rules.pooled_rate.characteristics import PooledRateCharacteristics
from app.rules.pooled_rate.design import PooledRateDesign
from app.rules.pooled_rate.fields import PooledRateRule

KIND = OpenKind(
    fields=PooledRateRule, design=PooledRateDesign, blinded=PooledRateBlinded, characteristics=PooledRateCharacteristics
)
