"""The closed parts of a restricted mean."""

from app.endpoints.base.closed import ClosedKind
from app.endpoints.restricted_mean.comparison import RestrictedMeanComparer
from app.endpoints.restricted_mean.fields import RestrictedMeanEndpoint
from app.endpoints.restricted_mean.r_check import RestrictedMeanCheck
from app.endpoints.restricted_mean.report import RestrictedMeanReport

KIND = ClosedKind(
    fields=RestrictedMeanEndpoint,
    comparison=RestrictedMeanComparer,
    report=RestrictedMeanReport,
    r_check=RestrictedMeanCheck,
)
