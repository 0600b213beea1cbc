"""The open parts of a promising-zone rule."""

from app.rules.base.open import OpenKind
from app.rules.promising_zone.blinded import PromisingZoneBlinded
from app.rules.promising_zone.characteristics import PromisingZoneCharacteristics
from app.rules.promising_zone.design import PromisingZoneDesign
from app.rules.promising_zone.fields import PromisingZoneRule

KIND = OpenKind(
    fields=PromisingZoneRule,
    design=PromisingZoneDesign,
    blinded=PromisingZoneBlinded,
    characteristics=PromisingZoneCharacteristics,
)
