"""The open parts of a toxicity bound."""

from app.rules.base.open import OpenKind
from app.rules.toxicity.blinded import ToxicityBlinded
from app.rules.toxicity.characteristics import ToxicityCharacteristics
from app.rules.toxicity.design import ToxicityDesign
from app.rules.toxicity.fields import ToxicityRule

KIND = OpenKind(
    fields=ToxicityRule, design=ToxicityDesign, blinded=ToxicityBlinded, characteristics=ToxicityCharacteristics
)
