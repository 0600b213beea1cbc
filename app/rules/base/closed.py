"""The parts of a kind of rule that work with results by arm."""

from dataclasses import dataclass
from typing import Any

from app.rules.base.fields import Rule
from app.rules.base.judgement.judge import RuleJudge
from app.rules.base.r_check.check import RuleCheck
from app.rules.base.report.sections import RuleReport


@dataclass(frozen=True, kw_only=True)
class ClosedKind:
    fields: type[Rule]
    judgement: type[RuleJudge[Any, Any]]
    report: type[RuleReport[Any, Any]]
    r_check: type[RuleCheck[Any, Any]]
