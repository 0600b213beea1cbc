"""The open parts of a restricted mean."""

from app.endpoints.base.open import OpenKind
from app.endpoints.restricted_mean.design import RestrictedMeanDesign
from app.endpoints.restricted_mean.fields import RestrictedMeanEndpoint
from app.endpoints.restricted_mean.reading import RestrictedMeanReader
from app.endpoints.restricted_mean.simulation import RestrictedMeanSimulator
from app.endpoints.restricted_mean.summary import RestrictedMeanSummariser

KIND = OpenKind(
    fields=RestrictedMeanEndpoint,
    reading=RestrictedMeanReader,
    design=RestrictedMeanDesign,
    summary=RestrictedMeanSummariser,
    simulation=RestrictedMeanSimulator,
)
