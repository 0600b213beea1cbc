"""The open parts of a categorical endpoint."""

from app.endpoints.base.open import OpenKind
from app.endpoints.categorical.design import CategoricalDesign
from app.endpoints.categorical.fields import CategoricalEndpoint
from app.endpoints.categorical.reading import CategoricalReader
from app.endpoints.categorical.simulation import CategoricalSimulator
from app.endpoints.categorical.summary import CategoricalSummariser

KIND = OpenKind(
    fields=CategoricalEndpoint,
    reading=CategoricalReader,
    design=CategoricalDesign,
    summary=CategoricalSummariser,
    simulation=CategoricalSimulator,
)
