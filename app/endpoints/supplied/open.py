"""The open parts of a supplied estimate."""

from app.endpoints.base.open import OpenKind
from app.endpoints.supplied.design import SuppliedDesign
from app.endpoints.supplied.fields import SuppliedEndpoint
from app.endpoints.supplied.reading import SuppliedReader
from app.endpoints.supplied.simulation import SuppliedSimulator
from app.endpoints.supplied.summary import SuppliedSummariser

KIND = OpenKind(
    fields=SuppliedEndpoint,
    reading=SuppliedReader,
    design=SuppliedDesign,
    summary=SuppliedSummariser,
    simulation=SuppliedSimulator,
)
