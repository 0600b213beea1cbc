"""The closed parts of a pause rule."""

from app.rules.base.closed import ClosedKind
from app.rules.pause.fields import PauseRule
from app.rules.pause.judgement import PauseJudge
from app.rules.pause.r_check import PauseCheck
from app.rules.pause.report import PauseReport

KIND = ClosedKind(fields=PauseRule, judgement=PauseJudge, report=PauseReport, r_check=PauseCheck)
