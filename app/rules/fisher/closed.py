"""The closed parts of a rule of safety tests."""

from app.rules.base.closed import ClosedKind
from app.rules.fisher.fields import FisherRule
from app.rules.fisher.judgement import FisherJudge
from app.rules.fisher.r_check import FisherCheck
from app.rules.fisher.report import FisherReport

KIND = ClosedKind(fields=FisherRule, judgement=FisherJudge, report=FisherReport, r_check=FisherCheck)
