"""The open parts of a counts endpoint."""

from app.endpoints.base.open import OpenKind
from app.endpoints.counts.design import CountsDesign
from app.endpoints.counts.fields import CountsEndpoint
from app.endpoints.counts.reading import CountsReader
from app.endpoints.counts.simulation import CountsSimulator
from app.endpoints.counts.summary import CountsSummariser

KIND = OpenKind(
    fields=CountsEndpoint,
    reading=CountsReader,
    design=CountsDesign,
    summary=CountsSummariser,
    simulation=CountsSimulator,
)
