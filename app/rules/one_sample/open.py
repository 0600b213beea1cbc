"""The open parts of a test of one rate by stages."""

from app.rules.base.open import OpenKind
from app.rules.one_sample.blinded import OneSampleBlinded
from app.rules.one_sample.characteristics import OneSampleCharacteristics
from app.rules.one_sample.design.designer import OneSampleDesign
from app.rules.one_sample.fields import OneSampleRule

KIND = OpenKind(
    fields=OneSampleRule, design=OneSampleDesign, blinded=OneSampleBlinded, characteristics=OneSampleCharacteristics
)
