"""The closed parts of a toxicity bound."""

from app.rules.base.closed import ClosedKind
from app.rules.toxicity.fields import ToxicityRule
from app.rules.toxicity.judgement import ToxicityJudge
from app.rules.toxicity.r_check import ToxicityCheck
from app.rules.toxicity.report import ToxicityReport

KIND = ClosedKind(fields=ToxicityRule, judgement=ToxicityJudge, report=ToxicityReport, r_check=ToxicityCheck)
