"""The open parts of an unblinded re-estimation."""

from app.rules.base.open import OpenKind
from app.rules.unblinded_reestimation.blinded import UnblindedReestimationBlinded
from app.rules.unblinded_reestimation.characteristics.rule import UnblindedReestimationCharacteristics
from app.rules.unblinded_reestimation.design.designer import UnblindedReestimationDesign
from app.rules.unblinded_reestimation.fields import UnblindedReestimationRule

KIND = OpenKind(
    fields=UnblindedReestimationRule,
    design=UnblindedReestimationDesign,
    blinded=UnblindedReestimationBlinded,
    characteristics=UnblindedReestimationCharacteristics,
)
