"""A Bayesian rule in detail."""

from app.analysis.bayesian import BayesianResult
from app.plans.plan import Plan
from app.plans.rules import BayesianRule
from app.reports.document import Column, Table, row, words
from app.reports.numbers import percent, points, span


def posterior_table(plan: Plan, rule: BayesianRule, result: BayesianResult) -> Table:
    belief = result.posterior
    rates = {plan.treatment_of(rule).name: belief.treatment, plan.control.name: belief.control}
    rows = [row(f"Rate on {arm}", percent(rate.mean), span(rate.interval, percent)) for arm, rate in rates.items()]
    rows.append(
        row(
            "Difference, in percentage points", points(belief.difference.mean), span(belief.difference.interval, points)
        )
    )
    return Table(
        title=f"The posterior ({plan.population(plan.endpoints[rule.endpoint].population).described})",
        columns=[words("Quantity"), Column(name="Mean"), Column(name="95% credible interval")],
        rows=rows,
    )
