"""The open parts of a binary endpoint."""

from app.endpoints.base.open import OpenKind
from app.endpoints.binary.design import BinaryDesign
from app.endpoints.binary.fields import BinaryEndpoint
from app.endpoints.binary.reading import BinaryReader
from app.endpoints.binary.simulation import BinarySimulator
from app.endpoints.binary.summary import BinarySummariser

KIND = OpenKind(
    fields=BinaryEndpoint,
    reading=BinaryReader,
    design=BinaryDesign,
    summary=BinarySummariser,
    simulation=BinarySimulator,
)
