"""Safety tests in the check of a plan."""

from app.rules.base.characteristics.rule import RuleCharacteristics
from app.rules.fisher.fields import FisherRule


class FisherCharacteristics(RuleCharacteristics[FisherRule]):
    """They have no figures, and change no other rule's."""
