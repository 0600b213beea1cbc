"""The open parts of competing risks."""

from app.endpoints.base.open import OpenKind
from app.endpoints.competing_risks.design import CompetingRisksDesign
from app.endpoints.competing_risks.fields import CompetingRisksEndpoint
from app.endpoints.competing_risks.reading import CompetingRisksReader
from app.endpoints.competing_risks.simulation import CompetingRisksSimulator
from app.endpoints.competing_risks.summary import CompetingRisksSummariser

KIND = OpenKind(
    fields=CompetingRisksEndpoint,
    reading=CompetingRisksReader,
    design=CompetingRisksDesign,
    summary=CompetingRisksSummariser,
    simulation=CompetingRisksSimulator,
)
