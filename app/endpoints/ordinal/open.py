"""The open parts of an ordinal endpoint."""

from app.endpoints.base.open import OpenKind
from app.endpoints.ordinal.design import OrdinalDesign
from app.endpoints.ordinal.fields.endpoint import OrdinalEndpoint
from app.endpoints.ordinal.reading import OrdinalReader
from app.endpoints.ordinal.simulation import OrdinalSimulator
from app.endpoints.ordinal.summary import OrdinalSummariser

KIND = OpenKind(
    fields=OrdinalEndpoint,
    reading=OrdinalReader,
    design=OrdinalDesign,
    summary=OrdinalSummariser,
    simulation=OrdinalSimulator,
)
