"""The closed parts of a Bayesian rule."""

from app.rules.base.closed import ClosedKind
from app.rules.bayesian.fields import BayesianRule
from app.rules.bayesian.judgement.judge import BayesianJudge
from app.rules.bayesian.r_check import BayesianCheck
from app.rules.bayesian.report.sections import BayesianReport

KIND = ClosedKind(fields=BayesianRule, judgement=BayesianJudge, report=BayesianReport, r_check=BayesianCheck)
