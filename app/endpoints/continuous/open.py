"""The open parts of a continuous endpoint."""

from app.endpoints.base.open import OpenKind
from app.endpoints.continuous.design import ContinuousDesign
from app.endpoints.continuous.fields import ContinuousEndpoint
from app.endpoints.continuous.reading import ContinuousReader
from app.endpoints.continuous.simulation import ContinuousSimulator
from app.endpoints.continuous.summary import ContinuousSummariser

KIND = OpenKind(
    fields=ContinuousEndpoint,
    reading=ContinuousReader,
    design=ContinuousDesign,
    summary=ContinuousSummariser,
    simulation=ContinuousSimulator,
)
