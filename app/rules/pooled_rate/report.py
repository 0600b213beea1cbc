"""A limit on the pooled rate in the closed report."""

from collections.abc import Iterator

from app.document.blocks import Block, Figure, Verdict
from app.document.figures.colours import GREY, ORANGE
from app.document.figures.gauge import Zone, gauge_figure
from app.document.numbers import out_of, percent, stated_percent
from app.ledger.state import State
from app.rules.base.labels import pooled_population
from app.rules.base.outline import PlanOutline
from app.rules.base.report.counted import earlier_reviews_meeting, met_before
from app.rules.base.report.sections import RuleReport, RuleSection
from app.rules.base.report.words import has_ended
from app.rules.pooled_rate.fields import PooledRateRule
from app.rules.pooled_rate.judgement import PooledRateResult, PooledRateStored


class PooledRateReport(RuleReport[PooledRateRule, PooledRateStored]):
    def other_sections(self) -> Iterator[RuleSection]:
        plan, state = self.context.plan, self.context.record.state
        for name, rule in self.rules.items():
            if result := self.stored.pooled_rates.get(name):
                yield RuleSection([_verdict(plan, rule, result, state)], _figure(plan, rule, result))
            elif has_ended(state) and (met := earlier_reviews_meeting(state, rule.definition)):
                label = plan.endpoints[rule.endpoint].label
                headline = f"{label}: the pooled rate was poor enough to consider stopping at {met}"
                sentences = ["The rule is not judged at the final analysis."]
                yield RuleSection([Verdict(tone="notice", headline=headline, sentences=sentences)])


def _verdict(plan: PlanOutline, rule: PooledRateRule, result: PooledRateResult, state: State) -> Verdict:
    endpoint, counts = plan.endpoints[rule.endpoint], result.counts
    if counts.n == 0:
        headline = f"{endpoint.label}: the pooled rate is not estimable"
        return Verdict(tone="notice", headline=headline, sentences=["No subject has an outcome yet."])
    limit = f"{stated_percent(result.limit)} or {'less' if endpoint.better == 'higher' else 'more'}"
    sentences = [
        f"With the arms pooled it is {out_of(counts.events, counts.n)}. At {limit}, the plan asks the board to "
        "consider stopping.",
        *met_before(state, rule, is_met=result.triggered),
    ]
    if result.triggered and any(each.waits_for_a_stop for each in plan.rules.values()):
        sentences.append("The arms are compared only if the board then recommends stopping.")
    verdict = "is poor enough to consider stopping" if result.triggered else "does not reach the limit for stopping"
    tone = "alert" if result.triggered else "plain"
    return Verdict(tone=tone, headline=f"{endpoint.label}: the pooled rate {verdict}", sentences=sentences)


def _figure(plan: PlanOutline, rule: PooledRateRule, result: PooledRateResult) -> Iterator[Block]:
    if result.counts.n:
        endpoint, rate = plan.endpoints[rule.endpoint], result.counts.rate
        below, above = (0.0, result.limit), (result.limit, 1.0)
        poor, fair = (below, above) if endpoint.better == "higher" else (above, below)
        zones = [Zone("Consider stopping", *poor, ORANGE), Zone("No concern by this rule", *fair, GREY)]
        yield Figure(
            title=f"The pooled rate against its limit ({pooled_population(plan, rule.endpoint, result.counts.n)})",
            description=f"The pooled rate is {percent(rate)}, and the limit {stated_percent(result.limit)}.",
            svg=gauge_figure(rate, percent(rate), zones, axis=f"{endpoint.label}, with the arms pooled"),
        )
