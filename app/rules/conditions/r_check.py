"""Advice on several conditions in R."""

from collections.abc import Iterator

from app.document.r_syntax import Call, call, heading, literal
from app.rules.base.r_check.check import RuleCheck
from app.rules.conditions.fields import ConditionsRule, RuleCondition
from app.rules.conditions.judgement import ConditionResult, ConditionsStored
from app.stats.estimable import NotEstimable

_OPERATORS = {"below": "<", "at_most": "<=", "above": ">", "at_least": ">="}


class ConditionsCheck(RuleCheck[ConditionsRule, ConditionsStored]):
    def endpoints_tested(self) -> list[str]:
        leaves = (leaf for name in self.stored.conditions for leaf in self.rules[name].whole.leaves)
        return [leaf.endpoint for leaf in leaves if leaf.endpoint]

    def calls(self) -> Iterator[Call]:
        for name, result in self.stored.conditions.items():
            rule = self.rules[name]
            leaves = list(zip(rule.whole.leaves, result.conditions, strict=True))
            yield heading(f"The conditions of the rule '{name}'")
            for leaf, found in leaves:
                if found.value is not None and (source := _from_z(leaf, found)):
                    yield call("compare", leaf.quantity.replace("_", " "), found.value, Call(source))
            logic = _logic(rule.whole, (_test(rule, leaf, found) for leaf, found in leaves))
            yield call(
                "compare",
                "met (1 is yes, -1 not known)",
                -1 if result.is_met is None else result.is_met,
                Call(f"na.omit(c({logic}, -1))[1]"),
            )


def _from_z(leaf: RuleCondition, found: ConditionResult) -> str | None:
    if (limit := leaf.later_test) and found.growth and found.growth > 1:
        variance = f"{found.growth!r} - 1" if leaf.predictive_success else f"1 - 1 / {found.growth!r}"
        return f"pnorm(({found.z!r} * sqrt({found.growth!r}) + qnorm({limit.alpha!r})) / sqrt({variance}))"
    return {"p": f"pnorm(-({found.z!r}))", "two_sided_p": f"2 * pnorm(-abs({found.z!r}))"}.get(leaf.quantity)


def _test(rule: ConditionsRule, leaf: RuleCondition, found: ConditionResult) -> str:
    if isinstance(found.holds, NotEstimable) or found.value is None:
        return "NA" if isinstance(found.holds, NotEstimable) else literal(found.holds)
    test = f"{found.value!r} {_OPERATORS[leaf.limit.relation]} {leaf.limit.value!r}"
    if leaf.quantity != "two_sided_p":
        return test
    is_on_its_side = f"({found.z!r} {'<' if rule.advice == 'harm' else '>'} 0)"
    return f"({test} & {is_on_its_side})" if leaf.limit.is_upper else f"({test} | !{is_on_its_side})"


def _logic(condition: RuleCondition, tests: Iterator[str]) -> str:
    parts = [_logic(part, tests) for part in condition.all or condition.any]
    return f"{'all' if condition.all else 'any'}({', '.join(parts)})" if parts else next(tests)
