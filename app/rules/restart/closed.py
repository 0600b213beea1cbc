"""The closed parts of a restart with new thresholds."""

from app.rules.base.closed import ClosedKind
from app.rules.restart.fields import RestartRule
from app.rules.restart.judgement import RestartJudge
from app.rules.restart.r_check import RestartCheck
from app.rules.restart.report import RestartReport

KIND = ClosedKind(fields=RestartRule, judgement=RestartJudge, report=RestartReport, r_check=RestartCheck)
