"""The open parts of a Bayesian rule."""

from app.rules.base.open import OpenKind
from app.rules.bayesian.blinded import BayesianBlinded
from app.rules.bayesian.characteristics.rule import BayesianCharacteristics
from app.rules.bayesian.design import BayesianDesign
from app.rules.bayesian.fields import BayesianRule

KIND = OpenKind(
    fields=BayesianRule, design=BayesianDesign, blinded=BayesianBlinded, characteristics=BayesianCharacteristics
)
