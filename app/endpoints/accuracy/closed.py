"""The closed parts of diagnostic accuracy."""

from app.endpoints.accuracy.comparison.evidence import AccuracyEstimator
from app.endpoints.accuracy.fields import AccuracyEndpoint
from app.endpoints.accuracy.r_check import AccuracyCheck
from app.endpoints.accuracy.report.pair import AccuracyReport
from app.endpoints.base.closed import ClosedKind

KIND = ClosedKind(fields=AccuracyEndpoint, comparison=AccuracyEstimator, report=AccuracyReport, r_check=AccuracyCheck)
