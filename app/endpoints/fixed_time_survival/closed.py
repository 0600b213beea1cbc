"""The closed parts of survival at a fixed time."""

from app.endpoints.base.closed import ClosedKind
from app.endpoints.fixed_time_survival.comparison import HorizonComparer
from app.endpoints.fixed_time_survival.fields import FixedTimeSurvivalEndpoint
from app.endpoints.fixed_time_survival.r_check import FixedTimeSurvivalCheck
from app.endpoints.fixed_time_survival.report import FixedTimeSurvivalReport

KIND = ClosedKind(
    fields=FixedTimeSurvivalEndpoint,
    comparison=HorizonComparer,
    report=FixedTimeSurvivalReport,
    r_check=FixedTimeSurvivalCheck,
)
