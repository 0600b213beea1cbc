"""Each endpoint, summarised and compared between arms."""

import pandas as pd

from app.analysis.allocation import Allocation
from app.analysis.comparing import Pair
from app.analysis.curves import Curves, curves
from app.analysis.sufficient import Sufficient, sufficient
from app.plans.endpoints import AnyEndpoint, BinaryEndpoint, ContinuousEndpoint, TimeToEventEndpoint
from app.plans.plan import Plan
from app.plans.rules import ComparisonRule
from app.record import Record
from app.stats.binary.counts import Counts
from app.stats.binary.fisher import fisher_p
from app.stats.binary.rates import rate_difference
from app.stats.comparison import EMPTY_ARM, Comparison, Estimate
from app.stats.descriptive import Summary, summarise
from app.stats.estimable import NotEstimable
from app.stats.survival.kaplan_meier import kaplan_meier
from app.tables.groups import POOLED, Arms, ByArm, by_arm
from app.tables.trial_data import TrialData


class Outcomes(Record):
    n: int
    """Subjects with an outcome."""
    pending: int
    missing: int
    """Subjects whose outcome is due but unknown. They are in `n` only if the plan imputes them."""
    events: int | None = None
    summary: Summary | None = None
    median_time: float | NotEstimable | None = None

    @property
    def counts(self) -> Counts:
        return Counts(self.events or 0, self.n)


class Contrast(Record):
    """One treatment arm against control."""

    comparison: Comparison
    fisher_p: float | NotEstimable | None = None
    sufficient: Sufficient | None = None
    """The summary data behind the statistic, for checking it elsewhere."""
    difference: Estimate | None = None
    """In the share with the event: the plan's own estimate if that is a difference, and otherwise the crude one."""


class EndpointResult(Record):
    outcomes: ByArm[Outcomes]
    contrasts: dict[str, Contrast] = {}
    also_in: dict[str, "EndpointResult"] = {}
    """The same in further populations, by their names."""
    curves: Curves | None = None


def pooled(plan: Plan, data: TrialData, name: str) -> EndpointResult:
    endpoint = plan.endpoints[name]
    drawn = curves({"": analysed(endpoint, data, name)}, None) if isinstance(endpoint, TimeToEventEndpoint) else None
    return EndpointResult(outcomes=_summaries(endpoint, data, name, POOLED), curves=drawn)


def compared(plan: Plan, data: TrialData, name: str, allocation: Allocation) -> EndpointResult:
    def within(population: str | None) -> EndpointResult:
        endpoint = plan.endpoints[name].model_copy(update={"population": population})
        return _compared(plan, endpoint, data, name, allocation.arms(plan.population(population)))

    also_in = {population: within(population) for population in plan.endpoints[name].also_in}
    return within(plan.endpoints[name].population).model_copy(update={"also_in": also_in})


def _compared(plan: Plan, endpoint: AnyEndpoint, data: TrialData, name: str, arms: Arms) -> EndpointResult:
    outcomes, contrasts = _summaries(endpoint, data, name, arms), {}
    for arm in plan.treatments:
        treatment, control = outcomes.arms[arm.name].counts, outcomes.arms[plan.control.name].counts
        pair = _pair(endpoint, data, name, arms[arm.name], arms[plan.control.name])
        contrasts[arm.name] = Contrast(
            comparison=pair.comparison,
            sufficient=sufficient(pair),
            difference=_difference(endpoint, pair, treatment, control),
            fisher_p=fisher_p(treatment=treatment, control=control) if isinstance(endpoint, BinaryEndpoint) else None,
        )
    if not isinstance(endpoint, TimeToEventEndpoint):
        return EndpointResult(outcomes=outcomes, contrasts=contrasts)
    rows = analysed(endpoint, data, name)
    drawn = curves({arm: rows[flags.loc[rows.index]] for arm, flags in arms.items()}, plan.control.name)
    return EndpointResult(outcomes=outcomes, contrasts=contrasts, curves=drawn)


def _difference(endpoint: AnyEndpoint, pair: Pair, treatment: Counts, control: Counts) -> Estimate | None:
    if not isinstance(endpoint, BinaryEndpoint):
        return None
    is_planned = endpoint.measure == "difference"
    return pair.comparison.estimate if is_planned else rate_difference(treatment=treatment, control=control)


def pair_for(plan: Plan, rule: ComparisonRule, data: TrialData, allocation: Allocation) -> Pair:
    endpoint = plan.endpoints[rule.endpoint]
    arms = allocation.arms(plan.population(endpoint.population))
    return _pair(endpoint, data, rule.endpoint, arms[plan.treatment_of(rule).name], arms[plan.control.name])


def _pair(endpoint: AnyEndpoint, data: TrialData, name: str, treated: pd.Series, controls: pd.Series) -> Pair:
    rows = analysed(endpoint, data, name)
    rows = rows[(treated | controls).loc[rows.index]]
    return Pair(endpoint, rows.assign(treated=treated.loc[rows.index]), data.adjustments[name].loc[rows.index])


def analysed(endpoint: AnyEndpoint, data: TrialData, name: str) -> pd.DataFrame:
    """The rows of the endpoint's population that have an outcome, after any imputation that the plan asks for."""
    rows = data.outcomes[name][data.in_population(endpoint.population) & ~data.outcomes[name]["pending"]]
    if isinstance(endpoint, BinaryEndpoint) and endpoint.missing_as != "left-out":
        return rows.fillna({"value": float(endpoint.missing_as == "event")})
    return rows[rows["value"].notna()]


def _summaries(endpoint: AnyEndpoint, data: TrialData, name: str, arms: Arms) -> ByArm[Outcomes]:
    recorded, usable = data.outcomes[name], analysed(endpoint, data, name)

    def summary(flags: pd.Series) -> Outcomes:
        rows, everyone = usable[flags.loc[usable.index]], recorded[flags]
        is_continuous = isinstance(endpoint, ContinuousEndpoint)
        return Outcomes(
            n=len(rows),
            pending=int(everyone["pending"].sum()),
            missing=int((everyone["value"].isna() & ~everyone["pending"]).sum()),
            events=None if is_continuous else int(rows["value"].sum()),
            summary=summarise(rows["value"]) if is_continuous else None,
            median_time=_median_time(rows) if isinstance(endpoint, TimeToEventEndpoint) else None,
        )

    return by_arm(summary, data.in_population(endpoint.population), arms)


def _median_time(rows: pd.DataFrame) -> float | NotEstimable:
    return EMPTY_ARM if rows.empty else kaplan_meier(time=rows["time"], event=rows["value"]).median().time
