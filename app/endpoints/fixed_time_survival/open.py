"""The open parts of survival at a fixed time."""

from app.endpoints.base.open import OpenKind
from app.endpoints.fixed_time_survival.design import FixedTimeSurvivalDesign
from app.endpoints.fixed_time_survival.fields import FixedTimeSurvivalEndpoint
from app.endpoints.fixed_time_survival.reading import HorizonReader
from app.endpoints.fixed_time_survival.simulation import FixedTimeSurvivalSimulator
from app.endpoints.fixed_time_survival.summary import FixedTimeSurvivalSummariser

KIND = OpenKind(
    fields=FixedTimeSurvivalEndpoint,
    reading=HorizonReader,
    design=FixedTimeSurvivalDesign,
    summary=FixedTimeSurvivalSummariser,
    simulation=FixedTimeSurvivalSimulator,
)
