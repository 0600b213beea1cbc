"""The closed parts of diagnostic accuracy."""

from app.endpoints.accuracy.analyses import AccuracyAnalysis, MissingReadingsAnalysis, PrevalenceAnalysis
from app.endpoints.accuracy.comparison import supporting as run
from app.endpoints.accuracy.comparison.evidence import AccuracyEstimator
from app.endpoints.accuracy.comparison.found import Accurate, FilledIn, Prevalent
from app.endpoints.accuracy.fields import AccuracyEndpoint
from app.endpoints.accuracy.r_check import AccuracyCheck
from app.endpoints.accuracy.report import supporting as tell
from app.endpoints.accuracy.report.pair import AccuracyReport
from app.endpoints.base.closed import ClosedKind
from app.endpoints.base.comparison.own_analyses import OwnAnalysis

KIND = ClosedKind(
    fields=AccuracyEndpoint,
    comparison=AccuracyEstimator,
    report=AccuracyReport,
    r_check=AccuracyCheck,
    analyses=(
        OwnAnalysis(AccuracyAnalysis, Accurate, run.accuracy, tell.accuracy),
        OwnAnalysis(PrevalenceAnalysis, Prevalent, run.prevalence, tell.prevalence),
        OwnAnalysis(MissingReadingsAnalysis, FilledIn, run.missing_readings, tell.missing_readings),
    ),
)
