"""The closed parts of advice on several conditions."""

from app.rules.base.closed import ClosedKind
from app.rules.conditions.fields import ConditionsRule
from app.rules.conditions.judgement import ConditionsJudge
from app.rules.conditions.r_check import ConditionsCheck
from app.rules.conditions.report import ConditionsReport

KIND = ClosedKind(fields=ConditionsRule, judgement=ConditionsJudge, report=ConditionsReport, r_check=ConditionsCheck)
