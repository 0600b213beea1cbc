"""The rules that look at pooled outcomes: blinded re-estimation, and a limit on the pooled rate."""

from collections.abc import Iterator

from app.analysis.reestimation import PooledRateResult, ReestimationResult
from app.document.blocks import Block, Figure, Verdict
from app.document.figures.colours import GREY, ORANGE
from app.document.figures.gauge import Zone, gauge_figure
from app.document.numbers import because, chance, counted, out_of, percent, significant, stated_percent
from app.endpoints.binary.fields import BinaryEndpoint
from app.plans.plan import Plan
from app.plans.rules import BlindedReestimationRule, BoundariesRule, PooledRateRule
from app.reports.figures.size_curve import size_curve_figure
from app.stats.estimable import NotEstimable
from app.stats.sizing.blinded import Reestimate


def reestimation_verdict(plan: Plan, rule: BlindedReestimationRule, result: ReestimationResult) -> Verdict:
    size, endpoint = result.size, plan.endpoints[rule.endpoint]
    if isinstance(size, NotEstimable):
        why = f"No size is proposed, because {because(size)}."
        return Verdict(tone="notice", headline="Blinded re-estimation: not estimable", sentences=[why])
    is_rate = isinstance(endpoint, BinaryEndpoint)
    pooled = f"rate is {percent(result.pooled)}" if is_rate else f"standard deviation is {significant(result.pooled)}"
    sentences = [
        f"{endpoint.label}: among {counted(result.subjects, 'subject')}, with the arms pooled, the {pooled}. "
        f"For {stated_percent(rule.power)} power the trial then needs {size.required:,} with an outcome."
    ]
    if size.limited_by:
        limit = "plan's minimum" if size.limited_by == "floor" else "plan's maximum"
        is_above = size.limited_by == "floor" and size.evaluable > (rule.minimum or size.evaluable)
        limit = "number already enrolled" if is_above else limit
        sentences.append(f"The {limit} makes that {size.evaluable:,}, which gives {chance(size.power)} power.")
    if rule.loss:
        lost = percent(result.missing / (result.missing + result.subjects))
        allowed = f"Allowing {stated_percent(rule.loss)} more for loss, that is {size.enrolled:,} to enrol."
        sentences.append(f"{allowed} The loss so far is {lost}.")
    elif size.enrolled > size.evaluable and (result.adaptation or not result.decides):
        sentences.append(f"With the plan's own allowance for loss, that is {size.enrolled:,} to enrol.")
    headline, consequence = _consequence(rule, result, size)
    tone = "notice" if result.adaptation else "plain"
    return Verdict(tone=tone, headline=f"Blinded re-estimation: {headline}", sentences=[*sentences, *consequence])


def _consequence(rule: BlindedReestimationRule, result: ReestimationResult, size: Reestimate) -> tuple[str, list[str]]:
    if result.is_moot:
        moot = "The endpoint has had its last test, so more subjects could not change its verdict."
        if result.adaptation is None:
            return "no new size is proposed", [moot]
        change = f"the size becomes {size.enrolled:,} subjects, in place of {result.target:,}"
        return change, [f"The plan makes this automatic. {moot}"]
    if not result.decides:
        return f"a first estimate of {size.enrolled:,} subjects", [
            "This only informs. A later review decides the size."
        ]
    if result.adaptation is None:
        short = "The rule changes the target only along with the size, so raising it alone needs an amendment."
        is_short = bool(rule.loss) and size.enrolled > result.target
        return f"the size stays at {result.target:,} subjects", ([short] if is_short else [])
    change = f"{size.enrolled:,} subjects, in place of {result.target:,}"
    if rule.automatic:
        return f"the size becomes {change}", ["The plan makes this automatic, and this review's bounds allow for it."]
    return f"the rule proposes {change}", ["It takes effect if the board recommends it and the sponsor accepts."]


def _who(plan: Plan, endpoint: str, subjects: int) -> str:
    return f"{plan.population(plan.endpoints[endpoint].population).label}; {subjects:,} analysed"


def reestimation_figure(plan: Plan, rule: BlindedReestimationRule, result: ReestimationResult) -> Iterator[Block]:
    if result.curve and isinstance(result.pooled, float) and isinstance(result.size, Reestimate):
        is_rate = isinstance(plan.endpoints[rule.endpoint], BinaryEndpoint)
        yield Figure(
            title=f"The size that the pooled data calls for ({_who(plan, rule.endpoint, result.subjects)})",
            description=f"The rule's size for nearby pooled values. Today's gives {result.size.evaluable:,}.",
            svg=size_curve_figure(result.curve, (result.pooled, result.size.evaluable), is_rate=is_rate),
        )


def pooled_rate_verdict(plan: Plan, rule: PooledRateRule, result: PooledRateResult) -> Verdict:
    endpoint, counts = plan.endpoints[rule.endpoint], result.counts
    if counts.n == 0:
        headline = f"{endpoint.label}: the pooled rate is not estimable"
        return Verdict(tone="notice", headline=headline, sentences=["No subject has an outcome yet."])
    limit = f"{stated_percent(result.limit)} or {'less' if endpoint.better == 'higher' else 'more'}"
    sentences = [
        f"With the arms pooled it is {out_of(counts.events, counts.n)}. At {limit}, the plan asks the board to "
        "consider stopping."
    ]
    if result.triggered and any(each.only_if_stopping for each in plan.rules_of(BoundariesRule).values()):
        sentences.append("The arms are compared only if the board then recommends stopping.")
    verdict = "is poor enough to consider stopping" if result.triggered else "does not reach the limit for stopping"
    tone = "alert" if result.triggered else "plain"
    return Verdict(tone=tone, headline=f"{endpoint.label}: the pooled rate {verdict}", sentences=sentences)


def pooled_rate_figure(plan: Plan, rule: PooledRateRule, result: PooledRateResult) -> Iterator[Block]:
    if result.counts.n:
        endpoint, rate = plan.endpoints[rule.endpoint], result.counts.rate
        below, above = (0.0, result.limit), (result.limit, 1.0)
        poor, fair = (below, above) if endpoint.better == "higher" else (above, below)
        zones = [Zone("Consider stopping", *poor, ORANGE), Zone("No concern by this rule", *fair, GREY)]
        yield Figure(
            title=f"The pooled rate against its limit ({_who(plan, rule.endpoint, result.counts.n)})",
            description=f"The pooled rate is {percent(rate)}, and the limit {stated_percent(result.limit)}.",
            svg=gauge_figure(rate, percent(rate), zones, axis=f"{endpoint.label}, with the arms pooled"),
        )
