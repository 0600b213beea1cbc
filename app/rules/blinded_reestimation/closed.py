"""The closed parts of a blinded re-estimation."""

from app.rules.base.closed import ClosedKind
from app.rules.blinded_reestimation.fields import BlindedReestimationRule
from app.rules.blinded_reestimation.judgement import ReestimationJudge
from app.rules.blinded_reestimation.r_check import ReestimationCheck
from app.rules.blinded_reestimation.report.sections import ReestimationReport

KIND = ClosedKind(
    fields=BlindedReestimationRule, judgement=ReestimationJudge, report=ReestimationReport, r_check=ReestimationCheck
)
