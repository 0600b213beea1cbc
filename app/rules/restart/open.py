"""The open parts of a restart with new thresholds."""

from app.rules.base.open import OpenKind
from app.rules.restart.blinded import RestartBlinded
from app.rules.restart.characteristics import RestartCharacteristics
from app.rules.restart.design import RestartDesign
from app.rules.restart.fields import RestartRule

KIND = OpenKind(
    fields=RestartRule, design=RestartDesign, blinded=RestartBlinded, characteristics=RestartCharacteristics
)
