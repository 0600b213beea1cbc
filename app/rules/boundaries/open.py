"""The open parts of a boundaries rule."""

from app.rules.base.open import OpenKind
from app.rules.boundaries.blinded import BoundariesBlinded
from app.rules.boundaries.characteristics.rule import BoundariesCharacteristics
from app.rules.boundaries.design.designer import BoundariesDesign
from app.rules.boundaries.fields import BoundariesRule

KIND = OpenKind(
    fields=BoundariesRule, design=BoundariesDesign, blinded=BoundariesBlinded, characteristics=BoundariesCharacteristics
)
