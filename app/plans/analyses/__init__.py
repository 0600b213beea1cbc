"""The analyses that a plan can list in support of its rules. None of them changes a rule's verdict."""

from typing import Annotated

from pydantic import Field

from app.endpoints.open import AnyOwnAnalysis
from app.plans.analyses import comparing, conduct, describing, missing, safety

AnyAnalysis = (
    comparing.ComparisonAnalysis
    | comparing.SubgroupsAnalysis
    | comparing.PoolabilityAnalysis
    | comparing.ScreeningAnalysis
    | comparing.OrderAnalysis
    | missing.ExtremesAnalysis
    | missing.ImputationAnalysis
    | describing.DescriptionAnalysis
    | describing.CountsAnalysis
    | describing.ListingAnalysis
    | describing.RatesAnalysis
    | describing.SurvivalAnalysis
    | safety.OverVisitsAnalysis
    | safety.EventGroupsAnalysis
    | safety.OverviewAnalysis
    | safety.FirstEventAnalysis
    | safety.DiscontinuationAnalysis
    | conduct.VisitsDueAnalysis
    | conduct.BacklogAnalysis
    | conduct.SiteReportingAnalysis
    | conduct.ExclusionsAnalysis
    | AnyOwnAnalysis
)
Analysis = Annotated[AnyAnalysis, Field(discriminator="type")]
