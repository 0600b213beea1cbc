"""The pause rules in the closed report, and between reviews."""

from collections.abc import Iterable, Iterator, Mapping

from app.document.blocks import Block, Column, Figure, Table, Verdict, row, words
from app.document.figures.counts import counts_against_limits
from app.document.numbers import counted, whole
from app.rules.base.judgement.needs import CountNeeds
from app.rules.base.labels import among_whom
from app.rules.base.outline import PlanOutline
from app.rules.base.report.counted import ADVICE_DISCLOSES, in_doubt, met_before, not_judged
from app.rules.base.report.sections import RuleReport, RuleSection
from app.rules.pause.design import limit_in_words
from app.rules.pause.fields import PauseRule
from app.rules.pause.judgement import PauseResult, PauseStored, judge_pause


class PauseReport(RuleReport[PauseRule, PauseStored]):
    def safety_sections(self) -> Iterator[RuleSection]:
        plan, state, results = self.context.plan, self.context.record.state, self.stored.pauses
        verdicts = [
            _verdict(plan, self.rules[name], result, met_before(state, self.rules[name], is_met=result.is_met))
            for name, result in results.items()
        ]
        quiet = [each for each in verdicts if each.tone == "plain"]
        if len(quiet) > 1:
            # A charter can have a dozen of these, and those that are not met must not crowd the first page.
            headline = "No pause rule is met" if quiet == verdicts else "The other pause rules are not met"
            nearness = Verdict(
                tone="plain", headline=headline, sentences=["The section on safety shows how near each is."]
            )
            verdicts = [*(each for each in verdicts if each not in quiet), nearness]
        yield RuleSection(verdicts, self._detail() if results else ())

    @staticmethod
    def between_reviews(plan: PlanOutline, rules: Mapping[str, PauseRule], needs: CountNeeds) -> Iterator[Verdict]:
        return (_verdict(plan, rule, judge_pause(plan, name, rule, needs), ()) for name, rule in rules.items())

    def _detail(self) -> Iterator[Block]:
        plan, results = self.context.plan, self.stored.pauses
        who = "; ".join(dict.fromkeys(result.population for result in results.values()))
        highest = [(self.rules[name], result.counts[0].count) for name, result in results.items()]
        yield Figure(
            title=f"Each pause rule's highest count, against its limit ({who})",
            description="How near each pause rule is to being met. The table follows.",
            svg=counts_against_limits([(rule.events.label, count, rule.at_least) for rule, count in highest]),
        )
        rows = []
        for name, result in results.items():
            rule = self.rules[name]
            rows.append(row(f"{rule.events.label}: a pause at {limit_in_words(plan, rule)}", style="group"))
            rows += [
                row(
                    f"{each.kind or 'Any'}{among_whom(plan, each.arms)}"
                    + (" (met)" if each.count >= rule.at_least else ""),
                    whole(each.count),
                    whole(each.subjects),
                    style="flagged" if each.count >= rule.at_least else "",
                )
                for each in result.counts
            ]
        columns = [words("Counted"), Column(name="Count"), Column(name="Among", note="subjects")]
        doubts = [
            f"{self.rules[name].events.label}. {each}"
            for name, result in results.items()
            for each in in_doubt(result.doubts)
        ]
        yield Table(
            title=f"The pause rules ({who})",
            columns=columns,
            rows=rows,
            notes=["Only the highest counts are listed.", *doubts],
        )


def _verdict(plan: PlanOutline, rule: PauseRule, result: PauseResult, earlier: Iterable[str]) -> Verdict:
    shown = [each for each in result.counts if each.count >= rule.at_least] or result.counts[:1]
    noun = rule.count.removesuffix("s")
    found = "; ".join(
        f"{counted(each.count, noun)}{f' with {each.kind}' if each.kind else ''}{among_whom(plan, each.arms)}"
        for each in shown
    )
    left_out, recalled = list(not_judged(result.not_judged)), list(earlier)
    is_judged = any(each.subjects for each in result.counts) or not left_out
    could_be_met = result.doubts.may_be_met
    state = (
        "is met" if result.is_met else "may be met" if could_be_met else f"is not {'met' if is_judged else 'judged'}"
    )
    return Verdict(
        tone="alert" if result.is_met else "notice" if left_out or recalled or could_be_met else "plain",
        headline=f"{rule.events.label}: the pause rule {state}",
        sentences=[
            f"The plan asks the board to consider a pause at {limit_in_words(plan, rule)}.",
            *([f"The data has {found}."] if is_judged else []),
            *in_doubt(result.doubts),
            *left_out,
            *recalled,
            *([ADVICE_DISCLOSES] if result.is_met else []),
        ],
    )
