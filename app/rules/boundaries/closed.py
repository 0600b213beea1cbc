"""The closed parts of a boundaries rule."""

from app.rules.base.closed import ClosedKind
from app.rules.boundaries.fields import BoundariesRule
from app.rules.boundaries.judgement.judge import BoundariesJudge
from app.rules.boundaries.r_check.check import BoundariesCheck
from app.rules.boundaries.report.sections import BoundariesReport

KIND = ClosedKind(fields=BoundariesRule, judgement=BoundariesJudge, report=BoundariesReport, r_check=BoundariesCheck)
