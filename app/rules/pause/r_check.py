"""A pause rule in R."""

from collections.abc import Iterator

from app.document.r_syntax import Call, call, heading, literal
from app.rules.base.r_check.check import RuleCheck
from app.rules.pause.fields import PauseRule
from app.rules.pause.judgement import PauseStored


class PauseCheck(RuleCheck[PauseRule, PauseStored]):
    def calls(self) -> Iterator[Call]:
        for name, result in self.stored.pauses.items():
            counts = literal([each.count for each in result.counts])
            yield heading(f"The pause rule '{name}'")
            yield call(
                "compare",
                "limit reached (1 is yes)",
                result.is_met,
                Call(f"any({counts} >= {self.rules[name].at_least})"),
            )
