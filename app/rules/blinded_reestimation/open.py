"""The open parts of a blinded re-estimation."""

from app.rules.base.open import OpenKind
from app.rules.blinded_reestimation.blinded.allowed import ReestimationBlinded
from app.rules.blinded_reestimation.characteristics.rule import ReestimationCharacteristics
from app.rules.blinded_reestimation.design.designer import ReestimationDesign
from app.rules.blinded_reestimation.fields import BlindedReestimationRule

KIND = OpenKind(
    fields=BlindedReestimationRule,
    design=ReestimationDesign,
    blinded=ReestimationBlinded,
    characteristics=ReestimationCharacteristics,
)
