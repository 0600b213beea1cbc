"""The closed parts of the tests of sensitivity and specificity."""

from app.rules.base.closed import ClosedKind
from app.rules.co_primary.fields import CoPrimaryRule
from app.rules.co_primary.judgement.judge import CoPrimaryJudge
from app.rules.co_primary.r_check import CoPrimaryCheck
from app.rules.co_primary.report.sections import CoPrimaryReport

KIND = ClosedKind(fields=CoPrimaryRule, judgement=CoPrimaryJudge, report=CoPrimaryReport, r_check=CoPrimaryCheck)
