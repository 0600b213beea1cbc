"""The closed parts of competing risks."""

from app.endpoints.base.closed import ClosedKind
from app.endpoints.competing_risks.comparison import CompetingRisksComparer
from app.endpoints.competing_risks.fields import CompetingRisksEndpoint
from app.endpoints.competing_risks.r_check import CompetingRisksCheck
from app.endpoints.competing_risks.report import CompetingRisksReport

KIND = ClosedKind(
    fields=CompetingRisksEndpoint,
    comparison=CompetingRisksComparer,
    report=CompetingRisksReport,
    r_check=CompetingRisksCheck,
)
