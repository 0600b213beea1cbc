"""The open parts of a rule of safety tests."""

from app.rules.base.open import OpenKind
from app.rules.fisher.blinded import FisherBlinded
from app.rules.fisher.characteristics import FisherCharacteristics
from app.rules.fisher.design import FisherDesign
from app.rules.fisher.fields import FisherRule

KIND = OpenKind(fields=FisherRule, design=FisherDesign, blinded=FisherBlinded, characteristics=FisherCharacteristics)
