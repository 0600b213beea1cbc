"""A Bayesian rule in detail."""

from collections.abc import Iterator

from app.document.blocks import Block, Column, Figure, Table, row, words
from app.document.figures.colours import GREEN, GREY, ORANGE
from app.document.figures.density import density_figure
from app.document.figures.gauge import Zone, gauge_figure
from app.document.numbers import chance, percent, points, span, stated_percent
from app.rules.base.outline import PlanOutline
from app.rules.bayesian.fields import BayesianRule
from app.rules.bayesian.judgement.results import BayesianResult


def bayesian_detail(plan: PlanOutline, rule: BayesianRule, result: BayesianResult) -> Iterator[Block]:
    if result.density:
        yield _density(plan, rule, result)
    if result.threshold is not None:
        yield _success(plan.treatment_of(rule).name, result.posterior.probability_better, result.threshold)
    if isinstance(result.predictive_probability, float) and rule.futility_below is not None:
        yield _futility(result.predictive_probability, rule.futility_below)
    yield _posterior(plan, rule, result)


def _density(plan: PlanOutline, rule: BayesianRule, result: BayesianResult) -> Figure:
    treatment, belief = plan.treatment_of(rule).name, result.posterior
    benefit = f"{treatment} is better: {chance(belief.probability_better, 2)}"
    axis = f"Difference in percentage points: {treatment} less {plan.control.name}"
    better = plan.endpoints[rule.endpoint].better
    return Figure(
        title="The posterior density of the difference",
        description=f"The posterior of the difference in rates. {benefit}. The table follows.",
        svg=density_figure(result.density, belief.difference, better=better, axis=axis, benefit=benefit),
    )


def _success(treatment: str, probability: float, threshold: float) -> Figure:
    zones = [
        Zone("Not enough", 0, threshold, GREY),
        Zone(f"Success, above {stated_percent(threshold)}", threshold, 1, GREEN),
    ]
    # The threshold is so near 100% that the whole scale would hide it.
    lowest = next(start for start in (0.95, 0.8, 0.5, 0.0) if start <= min(probability, threshold) - 0.02 or not start)
    axis, written = f"Posterior probability that {treatment} is better", chance(probability, 2)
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


def _posterior(plan: PlanOutline, rule: BayesianRule, result: BayesianResult) -> Table:
    belief = result.posterior
    rates = {plan.treatment_of(rule).name: belief.treatment, plan.control.name: belief.control}
    rows = [row(f"Rate on {arm}", percent(rate.mean), span(rate.interval, percent)) for arm, rate in rates.items()]
    difference = belief.difference
    rows.append(row("Difference, in percentage points", points(difference.mean), span(difference.interval, points)))
    return Table(
        title="The posterior",
        columns=[words("Quantity"), Column(name="Mean"), Column(name="95% credible interval")],
        rows=rows,
    )
