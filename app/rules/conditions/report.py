"""Advice on several conditions in the closed report."""

from collections.abc import Iterator

from app.document.blocks import Block, Column, Figure, Heading, Row, Table, Tone, Verdict, row, words
from app.document.figures.limits import Limited, limits_figure
from app.document.numbers import because
from app.rules.base.outline import PlanOutline
from app.rules.base.report.cautions import qualified
from app.rules.base.report.counted import ADVICE_DISCLOSES, earlier_reviews_meeting, met_before
from app.rules.base.report.reach import growth_in_doubt
from app.rules.base.report.sections import Beside, RuleReport, RuleSection
from app.rules.base.report.words import has_ended
from app.rules.conditions.design.quantities import comparison_of
from app.rules.conditions.design.words import ADVISED, leaf_in_words, value_in_words
from app.rules.conditions.fields import Advice, ConditionsRule, RuleCondition
from app.rules.conditions.judgement import ConditionResult, ConditionsResult, ConditionsStored
from app.stats.estimable import NotEstimable

_TONES: dict[Advice, Tone] = {"efficacy": "good", "futility": "notice", "harm": "alert", "stop-enrolment": "notice"}


class ConditionsReport(RuleReport[ConditionsRule, ConditionsStored]):
    def leading_sections(self) -> Iterator[RuleSection]:
        for name, result in self.stored.conditions.items():
            rule = self.rules[name]
            yield RuleSection([self._verdict(rule, result)], [Heading(text=rule.label), *self._detail(rule, result)])

    def efficacy_sections(self, beside: Beside) -> Iterator[RuleSection]:
        if has_ended(self.context.record.state):
            yield RuleSection(list(self._earlier_advice()))

    def _earlier_advice(self) -> Iterator[Verdict]:
        """Recall each rule that was met and that the final analysis does not judge. The trial may have ended on it."""
        for name, rule in self.rules.items():
            met = earlier_reviews_meeting(self.context.record.state, rule.definition)
            if met and name not in self.stored.conditions:
                yield Verdict(
                    tone="notice" if rule.advice == "harm" else "plain",
                    headline=f"{rule.label}: the plan advised {ADVISED[rule.advice]} at {met}",
                    sentences=["The rule is not judged at the final analysis."],
                )

    def _verdict(self, rule: ConditionsRule, result: ConditionsResult) -> Verdict:
        plan, state, leaves = (
            self.context.plan,
            self.context.record.state,
            list(zip(rule.whole.leaves, result.conditions, strict=True)),
        )
        count = len(rule.all or rule.any)
        sentences = [f"That needs {'all' if rule.all else 'any'} of {count} conditions."] if count > 1 else []
        is_nested = any(part.all or part.any for part in rule.all or rule.any)
        if is_nested:
            sentences = [f"That needs {_grouping(rule.whole, iter(range(1, len(leaves) + 1)))}."]
        for number, (leaf, found) in enumerate(leaves, start=1):
            answer = f"{_answer(found)}: {leaf_in_words(plan, leaf)}{_seen(plan, leaf, found)}."
            sentences += [f"{number}. {answer}" if is_nested else answer, *growth_in_doubt(found.doubted_growth)]
        crossed = [
            state.drawn_on[leaf.rule]
            for leaf, found in leaves
            if leaf.rule and leaf.crosses == "efficacy" and found.holds is True
        ]
        held = [leaf for leaf, found in leaves if found.holds is True]
        doubts = [*self.context.cautions.beside(crossed), *self._of_the_tests(held)] if result.is_met else []
        if crossed and not result.is_met and rule.advice == "efficacy":
            sentences.append(
                "A bound below is crossed, but the plan asks for more than that before it advises stopping."
            )
        sentences += [
            *met_before(state, rule, is_met=bool(result.is_met)),
            *([ADVICE_DISCLOSES] if result.is_met else []),
        ]
        verdict = {
            True: "the plan advises",
            False: "the plan does not advise",
            None: "it cannot be told whether the plan advises",
        }
        tone: Tone = _TONES[rule.advice] if result.is_met else "notice" if result.is_met is None else "plain"
        return Verdict(
            tone=qualified(tone, doubts),
            headline=f"{rule.label}: {verdict[result.is_met]} {ADVISED[rule.advice]}",
            sentences=[*sentences, *doubts],
        )

    def _of_the_tests(self, leaves: list[RuleCondition]) -> list[str]:
        """Return the cautions on the comparisons that these conditions read, where the review shows those."""
        plan, found = self.context.plan, list[str]()
        for compared in (comparison_of(plan, leaf) for leaf in leaves):
            if compared.endpoint in self.context.endpoints:
                contrast = self.context.compared(compared).contrasts[plan.treatment_of(compared).name]
                if caution := contrast.comparison.caution:
                    found.append(f"{plan.endpoints[compared.endpoint].label}: {caution}")
        return list(dict.fromkeys(found))

    def _detail(self, rule: ConditionsRule, result: ConditionsResult) -> Iterator[Block]:
        plan, answers = self.context.plan, enumerate(result.conditions, start=1)

        def rows(condition: RuleCondition, is_inner: bool) -> Iterator[Row]:
            for part in condition.all or condition.any:
                if part.all or part.any:
                    yield row(
                        f"{'All' if part.all else 'Any'} of the next {len(part.all or part.any)}",
                        "",
                        "",
                        style="nested" if is_inner else "",
                    )
                    yield from rows(part, True)
                else:
                    number, found = next(answers)
                    seen = "" if found.value is None else value_in_words(plan, part, found.value)
                    yield row(
                        f"{number}. {leaf_in_words(plan, part)}",
                        seen,
                        _answer(found),
                        style="nested" if is_inner else "",
                    )

        yield Table(
            title=f"The conditions, of which {'all' if rule.all else 'any one'} must hold",
            columns=[words("Condition"), Column(name="Today"), words("Answer")],
            rows=list(rows(rule.whole, False)),
            notes=["The estimates and p-values here are ordinary ones, and do not allow for the looks."],
        )
        if strips := list(_strips(plan, rule, result)):
            yield Figure(
                title="Each number against its limit",
                description=(
                    "Where each condition's number lies against its limit. The table above has the same numbers."
                ),
                svg=limits_figure(strips),
                notes=["Each strip has a scale of its own."],
            )


def _grouping(condition: RuleCondition, numbers: Iterator[int], *, is_inner: bool = False) -> str:
    """Say how the numbered conditions combine, as in "condition 1 and (condition 2 or condition 3)"."""
    parts = [_grouping(part, numbers, is_inner=True) for part in condition.all or condition.any]
    if not parts:
        return f"condition {next(numbers)}"
    text = (" and " if condition.all else " or ").join(parts)
    return f"({text})" if is_inner and len(parts) > 1 else text


def _strips(plan: PlanOutline, rule: ConditionsRule, result: ConditionsResult) -> Iterator[Limited]:
    for number, (leaf, found) in enumerate(zip(rule.whole.leaves, result.conditions, strict=True), start=1):
        if found.value is not None:
            yield Limited(
                name=f"Condition {number}",
                value=found.value,
                value_written=value_in_words(plan, leaf, found.value),
                limit=leaf.limit.value,
                limit_written=value_in_words(plan, leaf, leaf.limit.value, is_stated=True),
                holds_below=leaf.limit.is_upper,
            )


def _answer(found: ConditionResult) -> str:
    return "Not known" if isinstance(found.holds, NotEstimable) else "Holds" if found.holds else "Does not hold"


def _seen(plan: PlanOutline, leaf: RuleCondition, found: ConditionResult) -> str:
    if isinstance(found.holds, NotEstimable):
        return f", because {because(found.holds)}"
    if found.value is None:
        return ""
    is_other_side = found.holds != leaf.limit.admits(found.value)
    return f" (it is {value_in_words(plan, leaf, found.value)}{', but on the other side' if is_other_side else ''})"
