"""The closed parts of a continuous endpoint."""

from app.endpoints.base.closed import ClosedKind
from app.endpoints.continuous.comparison import ContinuousComparer
from app.endpoints.continuous.fields import ContinuousEndpoint
from app.endpoints.continuous.r_check import ContinuousCheck
from app.endpoints.continuous.report import ContinuousReport

KIND = ClosedKind(
    fields=ContinuousEndpoint, comparison=ContinuousComparer, report=ContinuousReport, r_check=ContinuousCheck
)
