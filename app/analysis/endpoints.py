"""Each endpoint, summarised and compared between arms."""

import pandas as pd

from app.analysis.groups import Arms, ByArm, by_arm
from app.analysis.record import Record
from app.intake.trial_data import TrialData
from app.plans.endpoints import AnyEndpoint, BinaryEndpoint, ContinuousEndpoint, TimeToEventEndpoint
from app.plans.plan import Plan
from app.stats.binary.adjusted import compare_adjusted_rates
from app.stats.binary.counts import Counts, Table
from app.stats.binary.fisher import fisher_p
from app.stats.binary.rates import compare_rates, compare_stratified_rates
from app.stats.comparison import EMPTY_ARM, Comparison, no_comparison
from app.stats.covariates import Covariates
from app.stats.descriptive import Summary, summarise
from app.stats.estimable import NotEstimable
from app.stats.means import compare_means
from app.stats.survival.hazards import compare_hazards
from app.stats.survival.kaplan_meier import kaplan_meier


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
    subjects: int
    events: int


class EndpointResult(Record):
    outcomes: ByArm[Outcomes]
    contrasts: dict[str, Contrast] = {}


def pooled(plan: Plan, data: TrialData, name: str) -> EndpointResult:
    return EndpointResult(outcomes=_summaries(plan, data, name, {}))


def compared(plan: Plan, data: TrialData, name: str, arms: Arms) -> EndpointResult:
    endpoint, outcomes = plan.endpoints[name], _summaries(plan, data, name, arms)
    rows, adjusting = analysed(endpoint, data, name), data.adjustments[name]
    contrasts = {}
    for arm in plan.treatments:
        pair = rows[(arms[arm.name] | arms[plan.control.name]).loc[rows.index]]
        pair = pair.assign(treated=arms[arm.name].loc[pair.index])
        treatment, control = outcomes.arms[arm.name], outcomes.arms[plan.control.name]
        is_binary = isinstance(endpoint, BinaryEndpoint)
        # Information counts those who are in the model, which leaves out subjects with a missing covariate.
        used = pair if endpoint.strata else pair[adjusting.loc[pair.index].notna().all(axis="columns")]
        contrasts[arm.name] = Contrast(
            comparison=_compare(endpoint, pair, adjusting.loc[pair.index]),
            fisher_p=fisher_p(treatment=treatment.counts, control=control.counts) if is_binary else None,
            subjects=len(used),
            events=0 if isinstance(endpoint, ContinuousEndpoint) else int(used["value"].sum()),
        )
    return EndpointResult(outcomes=outcomes, contrasts=contrasts)


def analysed(endpoint: AnyEndpoint, data: TrialData, name: str) -> pd.DataFrame:
    """The rows of the endpoint's population that have an outcome, after any imputation that the plan asks for."""
    rows = data.outcomes[name][data.in_population(endpoint.population) & ~data.outcomes[name]["pending"]]
    if isinstance(endpoint, BinaryEndpoint) and endpoint.missing_as != "left-out":
        return rows.fillna({"value": float(endpoint.missing_as == "event")})
    return rows[rows["value"].notna()]


def _summaries(plan: Plan, data: TrialData, name: str, arms: Arms) -> ByArm[Outcomes]:
    endpoint, recorded = plan.endpoints[name], data.outcomes[name]
    usable = analysed(endpoint, data, name)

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


def _compare(endpoint: AnyEndpoint, rows: pd.DataFrame, adjusting: pd.DataFrame) -> Comparison:
    if rows["treated"].nunique() < 2:
        return no_comparison(NotEstimable("an arm has no subject with an outcome"), "No comparison")
    # A subject whose stratum is blank stays in the analysis, in a stratum of such subjects.
    stratum = adjusting.groupby(list(adjusting.columns), dropna=False).ngroup() if endpoint.strata else None
    better, margin = endpoint.better, endpoint.margin or 0.0
    match endpoint:
        case BinaryEndpoint():
            return _compare_rates(endpoint, rows, stratum, adjusting)
        case ContinuousEndpoint():
            covariates = Covariates(factors={"stratum": stratum}) if stratum is not None else _covariates(adjusting)
            return compare_means(
                values=rows["value"], treated=rows["treated"], better=better, covariates=covariates, margin=margin
            )
        case TimeToEventEndpoint():
            return compare_hazards(
                time=rows["time"],
                event=rows["value"],
                treated=rows["treated"],
                better=better,
                stratum=stratum,
                test=endpoint.test,
                ties=endpoint.ties,
                margin=margin,
            )


def _compare_rates(
    endpoint: BinaryEndpoint, rows: pd.DataFrame, stratum: pd.Series | None, adjusting: pd.DataFrame
) -> Comparison:
    better, measure, test, margin = endpoint.better, endpoint.measure, endpoint.rate_test, endpoint.margin or 0.0
    if stratum is not None:
        strata = [_table(part) for _, part in rows.groupby(stratum)]
        return compare_stratified_rates(strata=strata, better=better, measure=measure, test=test, margin=margin)
    if covariates := _covariates(adjusting):
        return compare_adjusted_rates(
            event=rows["value"],
            treated=rows["treated"],
            covariates=covariates,
            better=better,
            measure=measure,
            test="score" if (measure, test) == ("odds-ratio", "score") else "wald",
            margin=margin,
        )
    table = _table(rows)
    return compare_rates(
        treatment=table.treatment, control=table.control, better=better, measure=measure, test=test, margin=margin
    )


def _table(rows: pd.DataFrame) -> Table:
    treatment, control = rows["value"][rows["treated"]], rows["value"][~rows["treated"]]
    return Table(
        treatment=Counts(int(treatment.sum()), len(treatment)), control=Counts(int(control.sum()), len(control))
    )


def _covariates(adjusting: pd.DataFrame) -> Covariates | None:
    if adjusting.columns.empty:
        return None
    numeric = {name: adjusting[name] for name in adjusting.select_dtypes("number").columns}
    return Covariates(numeric, {name: adjusting[name] for name in adjusting.columns if name not in numeric})
