"""The closed parts of a test of one rate by stages."""

from app.rules.base.closed import ClosedKind
from app.rules.one_sample.fields import OneSampleRule
from app.rules.one_sample.judgement.judge import OneSampleJudge
from app.rules.one_sample.r_check import OneSampleCheck
from app.rules.one_sample.report.sections import OneSampleReport

KIND = ClosedKind(fields=OneSampleRule, judgement=OneSampleJudge, report=OneSampleReport, r_check=OneSampleCheck)
