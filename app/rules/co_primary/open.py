"""The open parts of the tests of sensitivity and specificity."""

from app.rules.base.open import OpenKind
from app.rules.co_primary.blinded.allowed import CoPrimaryBlinded
from app.rules.co_primary.characteristics.rule import CoPrimaryCharacteristics
from app.rules.co_primary.design.designer import CoPrimaryDesign
from app.rules.co_primary.fields import CoPrimaryRule

KIND = OpenKind(
    fields=CoPrimaryRule, design=CoPrimaryDesign, blinded=CoPrimaryBlinded, characteristics=CoPrimaryCharacteristics
)
