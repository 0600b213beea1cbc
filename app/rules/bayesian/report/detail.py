"""A Bayesian rule in detail."""

from collections.abc import Iterator

from app.document.blocks import Block, Column, Figure, Table, row, words
from app.document.figures.colours import GREEN, GREY, ORANGE
from app.document.figures.density import density_figure
from app.document.figures.gauge import Zone, gauge_figure
from app.document.numbers import chance, percent, points, reasons, span, stated_percent
from app.endpoints.open import margin_text, scale_of
from app.rules.base.outline import PlanOutline
from app.rules.bayesian.fields import BayesianRule
from app.rules.bayesian.judgement.results import BayesianResult
from app.stats.bayes.effect import EffectPosterior
from app.stats.bayes.posterior import Credible, Posterior
from app.stats.estimable import NotEstimable


def bayesian_detail(plan: PlanOutline, rule: BayesianRule, result: BayesianResult) -> Iterator[Block]:
    belief = result.posterior
    assert belief is not None
    if result.density and isinstance(belief, Posterior):
        yield _density(plan, rule, result, belief)
    elif result.density and isinstance(belief, EffectPosterior):
        yield from _effect_density(plan, rule, result, belief)
    if result.threshold is not None:
        yield _success(claimed(plan, rule), result.probability, result.threshold)
    if isinstance(result.predictive_probability, float) and rule.futility_below is not None:
        yield _futility(result.predictive_probability, rule.futility_below)
    yield _posterior(plan, rule, belief) if isinstance(belief, Posterior) else _effect_posterior(plan, rule, belief)


def claimed(plan: PlanOutline, rule: BayesianRule) -> str:
    """Say what the posterior probability is of, as a clause."""
    endpoint = plan.endpoints[rule.endpoint]
    scale = scale_of(endpoint)
    margin = endpoint.null.effect(endpoint.better, is_ratio=bool(scale.neutral))
    if margin is None:
        return f"{plan.treatment_of(rule).name} is better"
    side = "below" if endpoint.better == "lower" else "above"
    return f"the {scale.name.lower()} is {side} {'−' if margin < 0 else ''}{margin_text(endpoint)}"


def _density(plan: PlanOutline, rule: BayesianRule, result: BayesianResult, belief: Posterior) -> Figure:
    treatment = plan.treatment_of(rule).name
    benefit = f"{treatment} is better: {chance(belief.probability_better, 2)}"
    axis = f"Difference in percentage points: {treatment} less {plan.control_of(rule).name}"
    better = plan.endpoints[rule.endpoint].better
    return Figure(
        title="The posterior density of the difference",
        description=f"The posterior of the difference in rates. {benefit}. The table follows.",
        svg=density_figure(result.density, belief.difference, better=better, axis=axis, benefit=benefit),
    )


def _effect_density(
    plan: PlanOutline, rule: BayesianRule, result: BayesianResult, belief: EffectPosterior
) -> Iterator[Figure]:
    endpoint, median, limits = plan.endpoints[rule.endpoint], belief.effect.value, belief.effect.interval
    if isinstance(median, NotEstimable) or isinstance(limits, NotEstimable):
        return
    scale, benefit = scale_of(endpoint), f"The chance that {claimed(plan, rule)}: {chance(result.probability, 2)}"
    yield Figure(
        title=f"The posterior density of the {scale.name.lower()}",
        description=f"{benefit}. The table follows.",
        svg=density_figure(
            result.density,
            Credible(median, limits),
            better=endpoint.better,
            axis=scale.on_an_axis,
            benefit=benefit,
            null=endpoint.null.effect(endpoint.better, is_ratio=bool(scale.neutral)) or scale.neutral,
            centre="Median",
        ),
    )


def _success(claim: str, probability: float, threshold: float) -> Figure:
    zones = [
        Zone("Not enough", 0, threshold, GREY),
        Zone(f"Success, above {stated_percent(threshold)}", threshold, 1, GREEN),
    ]
    # The threshold is so near 100% that the whole scale would hide it.
    lowest = next(start for start in (0.95, 0.8, 0.5, 0.0) if start <= min(probability, threshold) - 0.02 or not start)
    axis, written = f"Posterior probability that {claim}", chance(probability, 2)
    return Figure(
        title="The posterior probability against its threshold",
        description=f"{axis}: {written}, against {stated_percent(threshold)}.",
        svg=gauge_figure(probability, written, zones, axis=axis, lowest=lowest),
    )


def _futility(probability: float, limit: float) -> Figure:
    zones = [Zone(f"Futility, below {stated_percent(limit)}", 0, limit, ORANGE), Zone("Not futile", limit, 1, GREY)]
    axis = "Predictive probability of success at the final analysis"
    return Figure(
        title="The predictive probability against its threshold",
        description=f"{axis}: {chance(probability)}, against {stated_percent(limit)}.",
        svg=gauge_figure(probability, chance(probability), zones, axis=axis),
    )


def _effect_posterior(plan: PlanOutline, rule: BayesianRule, belief: EffectPosterior) -> Table:
    scale, effect = scale_of(plan.endpoints[rule.endpoint]), belief.effect
    return Table(
        title="The posterior",
        columns=[words("Quantity"), Column(name="Median"), Column(name="95% credible interval")],
        rows=[row(scale.described, scale.write(effect.value), span(effect.interval, scale.write))],
        notes=[f"{belief.method}.", *reasons([effect.value, effect.interval])],
    )


def _posterior(plan: PlanOutline, rule: BayesianRule, belief: Posterior) -> Table:
    rates = {plan.treatment_of(rule).name: belief.treatment, plan.control_of(rule).name: belief.control}
    rows = [row(f"Rate on {arm}", percent(rate.mean), span(rate.interval, percent)) for arm, rate in rates.items()]
    difference = belief.difference
    rows.append(row("Difference, in percentage points", points(difference.mean), span(difference.interval, points)))
    return Table(
        title="The posterior",
        columns=[words("Quantity"), Column(name="Mean"), Column(name="95% credible interval")],
        rows=rows,
    )
