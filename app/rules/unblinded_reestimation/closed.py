"""The closed parts of an unblinded re-estimation."""

from app.rules.base.closed import ClosedKind
from app.rules.unblinded_reestimation.fields import UnblindedReestimationRule
from app.rules.unblinded_reestimation.judgement import UnblindedReestimationJudge
from app.rules.unblinded_reestimation.r_check import UnblindedReestimationCheck
from app.rules.unblinded_reestimation.report import UnblindedReestimationReport

KIND = ClosedKind(
    fields=UnblindedReestimationRule,
    judgement=UnblindedReestimationJudge,
    report=UnblindedReestimationReport,
    r_check=UnblindedReestimationCheck,
)
