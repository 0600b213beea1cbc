"""The toxicity bounds in the closed report, and between reviews."""

from collections.abc import Iterable, Iterator, Mapping
from math import ceil

import numpy as np

from app.document.blocks import Figure, Tone, Verdict
from app.document.figures.colours import RED
from app.document.figures.counts import CountBound, counts_figure
from app.document.numbers import chance, counted, out_of, stated_percent
from app.rules.base.judgement.needs import CountNeeds
from app.rules.base.labels import among_whom
from app.rules.base.outline import PlanOutline
from app.rules.base.report.counted import ADVICE_DISCLOSES, in_doubt, met_before, not_judged
from app.rules.base.report.sections import RuleReport, RuleSection
from app.rules.toxicity.design import alert_count, planned_subjects, posterior_above
from app.rules.toxicity.fields import ToxicityRule
from app.rules.toxicity.judgement import ToxicityResult, ToxicityStored, judge_toxicity
from app.stats.binary.counts import Counts

_MOST_DRAWN = 400


class ToxicityReport(RuleReport[ToxicityRule, ToxicityStored]):
    def safety_sections(self) -> Iterator[RuleSection]:
        plan = self.context.plan
        for name, result in self.stored.toxicity.items():
            rule = self.rules[name]
            earlier = met_before(self.context.record.state, rule, is_met=result.met_at is not None)
            yield RuleSection(
                [_verdict(plan, rule, result, earlier)], [_figure(plan, rule, result)] if result.counts.n else []
            )

    @staticmethod
    def between_reviews(plan: PlanOutline, rules: Mapping[str, ToxicityRule], needs: CountNeeds) -> Iterator[Verdict]:
        return (_verdict(plan, rule, judge_toxicity(plan, name, rule, needs), ()) for name, rule in rules.items())


def _verdict(plan: PlanOutline, rule: ToxicityRule, result: ToxicityResult, earlier: Iterable[str]) -> Verdict:
    counts, rate = result.counts, stated_percent(rule.rate)
    subject, left_out = rule.events.label + among_whom(plan, rule.arms), list(not_judged(result.not_judged))
    if not counts.n:
        sentences = left_out or ["No subject is counted yet."]
        return Verdict(
            tone="notice", headline=f"{subject}: the toxicity bound is not judged", sentences=[*sentences, *earlier]
        )
    needed = "no count would reach the bound" if result.bound is None else f"the bound is {result.bound:,}"
    sentences = [
        f"So far it is {out_of(counts.events, counts.n)}, where {rate} is acceptable. Among that many, {needed}."
    ]
    if result.probability is not None:
        sentences.append(f"The probability that the rate exceeds {rate} is {chance(result.probability)}.")
    if result.met_at and result.met_at < counts.n:
        then = sum(place <= result.met_at for place in result.event_places)
        sentences.insert(
            0, f"It was reached with {then:,} of the first {result.met_at:,} subjects counted, in order of enrolment."
        )
    recalled = list(earlier)
    could_be_met = result.doubts.may_be_met
    tone: Tone = "alert" if result.met_at else "notice" if left_out or recalled or could_be_met else "plain"
    state = "is reached" if result.met_at else "may be reached" if could_be_met else "is not reached"
    return Verdict(
        tone=tone,
        headline=f"{subject}: the toxicity bound {state}",
        sentences=[
            *sentences,
            *in_doubt(result.doubts),
            *_pending(plan, rule, result),
            *left_out,
            *recalled,
            *([ADVICE_DISCLOSES] if result.met_at else []),
        ],
    )


def _pending(plan: PlanOutline, rule: ToxicityRule, result: ToxicityResult) -> Iterator[str]:
    """Say who is left out. A Bayesian bound counts early events without them, which overstates the rate."""
    if not result.pending:
        return
    yield f"It leaves out {counted(result.pending, 'subject')} with an open window and no event so far."
    if rule.method == "bayesian" and result.met_at:
        best = Counts(result.counts.events, result.counts.n + result.pending)
        bound = alert_count(plan, rule, best.n)
        state = "would still be" if bound is not None and best.events >= bound else "would not be"
        yield (
            f"With no event among them it would be {out_of(best.events, best.n)}, with a probability of "
            f"{chance(posterior_above(rule, best))}, and the bound {state} reached."
        )


def _figure(plan: PlanOutline, rule: ToxicityRule, result: ToxicityResult) -> Figure:
    n = result.counts.n
    right = max(n, min(planned_subjects(plan, rule), 2 * n))
    sizes = (*range(1, right, ceil(right / _MOST_DRAWN)), right)
    points = [(size, count) for size in sizes if (count := alert_count(plan, rule, size))]
    running = np.searchsorted(result.event_places, np.arange(1, n + 1), side="right").tolist()
    return Figure(
        title=(
            f"{rule.events.label}{among_whom(plan, rule.arms)}, against its bound ({result.population}; {n:,} subjects)"
        ),
        description=f"{result.counts.events:,} of {n:,} subjects have had the event.",
        svg=counts_figure(
            running,
            [CountBound("Alert, at this count or more", RED, "up", points)],
            counted="Subjects with the event",
            is_stepped=True,
        ),
    )
