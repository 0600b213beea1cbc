"""The open parts of a pause rule."""

from app.rules.base.open import OpenKind
from app.rules.pause.blinded import PauseBlinded
from app.rules.pause.characteristics import PauseCharacteristics
from app.rules.pause.design import PauseDesign
from app.rules.pause.fields import PauseRule

KIND = OpenKind(fields=PauseRule, design=PauseDesign, blinded=PauseBlinded, characteristics=PauseCharacteristics)
