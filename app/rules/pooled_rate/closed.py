"""The closed parts of a limit on the pooled rate."""

from app.rules.base.closed import ClosedKind
from app.rules.pooled_rate.fields import PooledRateRule
from app.rules.pooled_rate.judgement import PooledRateJudge
from app.rules.pooled_rate.r_check import PooledRateCheck
from app.rules.pooled_rate.report import PooledRateReport

KIND = ClosedKind(fields=PooledRateRule, judgement=PooledRateJudge, report=PooledRateReport, r_check=PooledRateCheck)
