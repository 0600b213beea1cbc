"""The open parts of a split of cases."""

from app.endpoints.base.open import OpenKind
from app.endpoints.case_split.design import CaseSplitDesign
from app.endpoints.case_split.fields import CaseSplitEndpoint
from app.endpoints.case_split.reading import CaseSplitReader
from app.endpoints.case_split.simulation import CaseSplitSimulator
from app.endpoints.case_split.summary import CaseSplitSummariser

KIND = OpenKind(
    fields=CaseSplitEndpoint,
    reading=CaseSplitReader,
    design=CaseSplitDesign,
    summary=CaseSplitSummariser,
    simulation=CaseSplitSimulator,
)
