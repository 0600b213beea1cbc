"""The planned safety tests in the closed report."""

from collections.abc import Iterator
from itertools import product

from app.document.blocks import Block, Column, Figure, Row, Table, Verdict, row, words
from app.document.figures.colours import arm_colours
from app.document.figures.forest import Line, forest
from app.document.numbers import (
    NOT_ESTIMABLE,
    counted,
    out_of,
    p_equals,
    p_value,
    percent,
    plain,
    points,
    reasons,
    significant,
    span,
    with_interval,
)
from app.document.places import in_plan_order
from app.rules.base.judgement.conclusions import LastReview, SafetyTest
from app.rules.base.outline import PlanOutline
from app.rules.base.report.controls import against_all_controls
from app.rules.base.report.counted import earlier_reviews_meeting
from app.rules.base.report.sections import RuleReport, RuleSection
from app.rules.base.report.words import has_ended
from app.rules.fisher.fields import FisherRule, definition_of_test
from app.rules.fisher.judgement import FisherResult, FisherStored
from app.stats.binary.counts import Counts
from app.stats.binary.one_rate import wilson_interval
from app.stats.comparison import Estimate
from app.stats.estimable import NotEstimable

_IGNORES_CLUSTERS = "Fisher's test does not allow for the clusters, so it raises more false alarms than its level says."

_WIDENED = "Nor does the relative risk's interval allow for them. That of the difference is widened so that it does."


class FisherReport(RuleReport[FisherRule, FisherStored]):
    def safety_sections(self) -> Iterator[RuleSection]:
        plan = self.context.plan
        for name, rule in self.rules.items():
            earlier = list(self._earlier(rule))
            if result := self.stored.safety_tests.get(name):
                yield RuleSection([_verdict(plan, result, earlier)], _detail(plan, rule, result))
            elif earlier and has_ended(self.context.record.state):
                headline = "The safety tests are not made at the final analysis"
                yield RuleSection([Verdict(tone="notice", headline=headline, sentences=earlier)])

    def _earlier(self, rule: FisherRule) -> Iterator[str]:
        """Yield a sentence on each test that was significant at an earlier review."""
        arms = self.context.plan.treatments
        for group, arm in product(rule.events, arms):
            if met := earlier_reviews_meeting(self.context.record.state, definition_of_test(group, arm.name)):
                which = f" on {arm.name}" if len(arms) > 1 else ""
                yield f"The test of “{group.label}”{which} was significant at {met}."

    def changes(self, last: LastReview) -> Iterator[str]:
        tests = [test for result in self.stored.safety_tests.values() for test in result.tests]
        now = dict.fromkeys(test.label for test in tests if test.worse_in)
        before = dict.fromkeys(test.label for test in tests if test.label in last.significant)
        for what, these, those in (("Newly significant", now, before), ("No longer significant", before, now)):
            if labels := [label for label in these if label not in those]:
                yield f"{what}: {'; '.join(labels)}."


def _verdict(plan: PlanOutline, result: FisherResult, earlier: list[str]) -> Verdict:
    flagged = [test for test in result.tests if test.worse_in]
    level = f"the adjusted level of {_level(result)}"
    level += f" ({plain(result.level * result.divisor)} divided by {result.divisor})" if result.divisor > 1 else ""
    untested = sum(isinstance(test.p, NotEstimable) for test in result.tests)
    gaps = [f"{counted(untested, 'test')} could not be made, because an arm has no subjects."] if untested else []
    if untested == len(result.tests):
        return Verdict(tone="notice", headline="The safety tests cannot be judged", sentences=[*gaps, *earlier])
    if not flagged:
        made = counted(len(result.tests) - untested, "planned test") + (" made" if untested else "")
        sentence = f"Of {made}, none reaches {level}."
        caution = "Such tests have little power for rare events, so read the tables too."
        return Verdict(
            tone="notice" if gaps or earlier else "plain",
            headline="No safety test is significant",
            sentences=[f"{sentence} {caution}", *gaps, *earlier],
        )
    return Verdict(
        tone="alert",
        headline=f"{counted(len(flagged), 'safety test')} {'is' if len(flagged) == 1 else 'are'} significant",
        sentences=[
            *(_flag(plan, test) for test in flagged),
            f"The plan judges each at {level}.",
            *against_all_controls(plan, (test.arm for test in flagged)),
            *([_IGNORES_CLUSTERS] if plan.clusters else []),
            *gaps,
            *earlier,
        ],
    )


def _level(result: FisherResult) -> str:
    return significant(result.level).rstrip("0")


def _flag(plan: PlanOutline, test: SafetyTest) -> str:
    treatment, control = (out_of(counts.events, counts.n) for counts in (test.treatment, test.control))
    worse = test.arm if test.worse_in == "treatment" else plan.control.name
    allowed = "" if test.clustered_p is None else f" (allowing for the clusters, {p_equals(test.clustered_p)})"
    return (
        f"{test.label}: {treatment} on {test.arm} against {control} on {plan.control.name}, {p_equals(test.p)}"
        f"{allowed}. {worse} does worse."
    )


def _detail(plan: PlanOutline, rule: FisherRule, result: FisherResult) -> Iterator[Block]:
    for arm in plan.treatments:
        tests = [test for test in result.tests if test.arm == arm.name]
        sources = "; ".join(dict.fromkeys(test.population for test in tests))
        gaps = reasons(value for test in tests for value in (test.p, test.clustered_p, _first_gap(test.relative_risk)))
        yield _forest(plan, arm.name, tests, sources)
        yield Table(
            title=f"Planned safety tests: {arm.name} against {plan.control.name} ({sources})",
            columns=[
                words("Subjects with"),
                *(Column(name=each.name) for each in plan.arms if each in (arm, plan.control)),
                Column(name="Difference", note="points, 95% interval"),
                Column(name="Relative risk", note="95% interval"),
                Column(name="Fisher's p", note="two-sided"),
                *([Column(name="p", note="allowing for clusters")] if plan.clusters else []),
            ],
            rows=[_test_row(plan, test) for test in tests],
            notes=[
                f"A test is significant at p ≤ {plain(rule.alpha)} / {result.divisor} = {_level(result)} "
                "(Bonferroni). The "
                "intervals, Miettinen-Nurminen for the difference and Wald for the ratio, are not adjusted.",
                *against_all_controls(plan, [arm.name]),
                *([f"{_IGNORES_CLUSTERS} {_WIDENED}"] if plan.clusters else []),
                *gaps,
            ],
        )
    if any(test.background for test in result.tests):
        yield _against_background(plan, result)


def _first_gap(estimate: Estimate) -> object:
    """Return an estimate's value if that is not estimable, and otherwise its interval.

    Where there is no value, the reason for having no interval adds nothing.
    """
    return estimate.value if isinstance(estimate.value, NotEstimable) else estimate.interval


def _forest(plan: PlanOutline, arm: str, tests: list[SafetyTest], sources: str) -> Figure:
    colour = arm_colours(plan.arms)[arm]
    axis = f"Relative risk: above 1 means commoner on {arm} than on {plan.control.name}"
    lines = [
        Line(
            t.label,
            t.relative_risk,
            [f"{c.events:,}/{c.n:,}" for c in in_plan_order(plan.arms, arm, t.treatment, t.control)],
            colour,
            bool(t.worse_in),
        )
        for t in tests
    ]
    return Figure(
        title=f"Relative risks: {arm} against {plan.control.name} ({sources})",
        description="The relative risk of each planned safety test. The table follows.",
        svg=forest(
            lines,
            columns=in_plan_order(plan.arms, arm, arm, plan.control.name),
            axis=axis,
            write=significant,
            is_ratio=True,
            estimate="Ratio",
            flagged="Significant at the adjusted level",
        ),
    )


def _against_background(plan: PlanOutline, result: FisherResult) -> Table:
    by_event: dict[tuple[str, float], dict[str, Counts]] = {}
    for test in result.tests:
        if test.background is not None:
            by_event.setdefault((test.label, test.background), {plan.control.name: test.control})[test.arm] = (
                test.treatment
            )
    rows = [
        row(label, percent(background), *(_rate(counts[arm.name]) for arm in plan.arms))
        for (label, background), counts in by_event.items()
    ]
    columns = [
        words("Subjects with"),
        Column(name="Background"),
        *(Column(name=a.name, note="95% interval") for a in plan.arms),
    ]
    notes = [
        "The background rates are the plan's. The intervals are Wilson's, and the counts are those of the tests above."
    ]
    sources = "; ".join(dict.fromkeys(test.population for test in result.tests))
    return Table(title=f"Against the background rates ({sources})", columns=columns, rows=rows, notes=notes)


def _rate(counts: Counts) -> str:
    return f"{percent(counts.rate)} ({span(wilson_interval(counts), percent)})" if counts.n else NOT_ESTIMABLE


def _test_row(plan: PlanOutline, test: SafetyTest) -> Row:
    counts = {test.arm: test.treatment, plan.control.name: test.control}
    return row(
        test.label + (" (significant)" if test.worse_in else ""),
        *(out_of(counts[arm.name].events, counts[arm.name].n) for arm in plan.arms if arm.name in counts),
        with_interval(test.difference, points),
        with_interval(test.relative_risk, significant),
        p_value(test.p),
        *([] if test.clustered_p is None else [p_value(test.clustered_p)]),
        style="flagged" if test.worse_in else "",
    )
