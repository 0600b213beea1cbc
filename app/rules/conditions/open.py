"""The open parts of advice on several conditions."""

from app.rules.base.open import OpenKind
from app.rules.conditions.blinded import ConditionsBlinded
from app.rules.conditions.characteristics.rule import ConditionsCharacteristics
from app.rules.conditions.design.designer import ConditionsDesign
from app.rules.conditions.fields import ConditionsRule

KIND = OpenKind(
    fields=ConditionsRule, design=ConditionsDesign, blinded=ConditionsBlinded, characteristics=ConditionsCharacteristics
)
