"""Multiple imputation of an endpoint, its tipping point, and its interval after sequential monitoring."""

from dataclasses import replace

import numpy as np
import pandas as pd

from app.analysis.supporting.estimating import effect_of, sides_of
from app.analysis.supporting.results import Imputed, Imputing
from app.analysis.supporting.sensitivity import checking
from app.analysis.supporting.standards import standard_for
from app.analysis.supporting.study import JudgedStudy
from app.endpoints.base.comparison.sample import Sample, beside, covariates_of
from app.endpoints.closed import comparer_of
from app.language.analyses import Variable
from app.plans.analyses.missing import Hazards, ImputationAnalysis, Varying
from app.plans.references import adjusting_variables
from app.rules.base.judgement.conclusions import Ending
from app.stats.columns import Floats
from app.stats.comparison import no_comparison
from app.stats.estimable import NotEstimable
from app.stats.missing.analysis import Analysis
from app.stats.missing.by_hazards import impute_from_hazards
from app.stats.missing.by_regression import impute_by_regression
from app.stats.missing.follow_up import FollowUp
from app.stats.missing.imputation import Imputation
from app.stats.missing.inference import analyse_imputed, infer_imputed_after_stopping
from app.stats.missing.tipping import tipping_grid
from app.stats.sequential.inference import Inference

_LABEL = "With missing outcomes imputed"


def impute(study: JudgedStudy, plan: ImputationAnalysis) -> Imputed:
    whole = study.sample(plan.endpoint, plan.population)
    return Imputed(
        parts=[_of_arm(study, plan, whole.against_control(arm.name), arm.name) for arm in study.plan.treatments]
    )


def _of_arm(study: JudgedStudy, plan: ImputationAnalysis, sample: Sample, arm: str) -> Imputing:
    imputation, analysis = _imputation(study, plan, sample), comparer_of(sample.endpoint).imputed_analysis(sample)
    pooled = None
    if isinstance(imputation, NotEstimable):
        comparison = no_comparison(imputation, "")
    else:
        pooled = analyse_imputed(imputation=imputation, analysis=analysis, rule=plan.pooling)
        comparison = pooled.comparison
    sides = sides_of(sample.with_endpoint(sample.endpoint.as_observed()), arm)
    panel = checking(
        study, plan.endpoint, arm, sample, [effect_of(comparison, sample.endpoint, sides, arm=arm, label=_LABEL)]
    )
    if pooled is None or isinstance(imputation, NotEstimable):
        return Imputing(panel=panel)
    standard = standard_for(study, plan.endpoint, arm)
    grid = plan.tipping and tipping_grid(
        imputation=imputation,
        analysis=analysis,
        treatment=plan.tipping.treatment,
        control=plan.tipping.control or plan.tipping.treatment,
        rule=plan.pooling,
        bound=standard.efficacy_z if standard.tests_benefit else None,
        harm_bound=None if sample.endpoint.null.has_margin else standard.harm_z,
    )
    after = _after_stopping(study, plan, imputation, analysis, arm)
    times = None
    if plan.hazards and plan.hazards.compare_times:
        by_cox = replace(analysis, measure="hazard-ratio", margin=0.0, test="wald", errors="sandwich")
        comparison = analyse_imputed(imputation=imputation, analysis=by_cox, rule=plan.pooling).comparison
        times = effect_of(comparison, sample.endpoint.without_margin(), sides, arm=arm, label="Time to the event")
        times = times.model_copy(update={"scale": "hazard-ratio"})
    information = pooled.missing_information
    return Imputing(panel=panel, missing_information=information, after_stopping=after, tipping=grid, times=times)


def _imputation(study: JudgedStudy, plan: ImputationAnalysis, sample: Sample) -> Imputation | NotEstimable:
    rows, endpoint = sample.rows, sample.endpoint
    predictors = covariates_of(_predictors(study, plan, sample))
    if plan.hazards is None:
        drawn = impute_by_regression(
            values=rows["value"],
            binary=endpoint.gives("shares"),
            treated=sample.treated,
            covariates=predictors,
            by_arm=plan.by_arm,
            imputations=plan.imputations,
            seed=plan.seed,
            proper=plan.proper,
        )
        if isinstance(drawn, NotEstimable) or (plan.at_least, plan.at_most) == (None, None):
            return drawn
        lowest, highest = (_limit(study, each, rows.index) for each in (plan.at_least, plan.at_most))
        return drawn.held_within(lowest=lowest, highest=highest)
    assert endpoint.window
    follow_up, strata = (
        _follow_up(study, plan.hazards, rows, endpoint.window),
        study.frame(plan.hazards.stratifiers),
    )
    if isinstance(follow_up, NotEstimable):
        return follow_up
    return impute_from_hazards(
        follow_up=follow_up,
        horizon=endpoint.window,
        treated=sample.treated,
        covariates=predictors,
        stratum=strata.groupby(list(strata), dropna=False).ngroup().loc[rows.index] if plan.hazards.strata else None,
        complete_cases=plan.hazards.complete_cases,
        imputations=plan.imputations,
        seed=plan.seed,
        proper=plan.proper,
    )


def _limit(study: JudgedStudy, limit: float | str | None, subjects: pd.Index) -> Floats:
    if isinstance(limit, str):
        return study.values(Variable(column=limit, type="number")).loc[subjects].to_numpy(dtype=float)
    return np.full(len(subjects), np.nan if limit is None else limit)


def _predictors(study: JudgedStudy, plan: ImputationAnalysis, sample: Sample) -> pd.DataFrame:
    """Return the predictors of the imputation model.

    They include whatever the analysis adjusts for, since an imputation that left it out would blur it.
    """
    listed = [*plan.predictors, *(plan.hazards.stratifiers if plan.hazards else ())]
    taken = {variable.column.casefold() for variable in listed}
    own = zip(adjusting_variables(sample.endpoint), sample.adjusting.items(), strict=True)
    further = {study.label(each): values for each, (_, values) in own if each.column.casefold() not in taken}
    return beside(pd.DataFrame(further, index=sample.rows.index), study.frame(plan.predictors))


def _follow_up(study: JudgedStudy, hazards: Hazards, rows: pd.DataFrame, horizon: int) -> FollowUp | NotEstimable:
    time, value = study.values(hazards.times).loc[rows.index], rows["value"]
    if undated := int((value.eq(1) & ~((time > 0) & (time <= horizon))).sum()):
        return NotEstimable(f"`{hazards.time}` gives no day from 1 to {horizon} for {undated:,} of the events")
    if complete := int((value.isna() & (time >= horizon)).sum()):
        return NotEstimable(
            f"`{hazards.time}` says that {complete:,} subjects without an outcome were observed to the end"
        )
    stop = time.fillna(0).mask(value.eq(0), horizon)
    spans = pd.DataFrame({"subject": np.arange(len(rows)), "start": 0.0, "stop": stop, "event": value.eq(1)})
    columns: list[str] = []
    if hazards.varying:
        spans, columns = _split(study, hazards.varying, spans)
    spans = spans[spans["stop"] > spans["start"]]
    return FollowUp(
        subject=spans["subject"],
        start=spans["start"],
        stop=spans["stop"],
        event=spans["event"],
        varying=covariates_of(spans[columns]),
    )


def _split(study: JudgedStudy, varying: Varying, spans: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Split each subject's follow-up wherever a covariate changes, and return the rows and the covariates' columns.

    A value from day d holds from the start of that day. A subject's first value also holds before it.
    """
    values = pd.DataFrame(
        {
            f"{study.label(each, varying.table)} (over time)": study.values(each, varying.table)
            for each in varying.columns
        }
    )
    columns = list(values.columns)
    changes = values.assign(whose=study.whose(varying.table), start=study.values(varying.days, varying.table) - 1)
    changes = changes.dropna(subset="start").dropna(subset=columns, how="all").sort_values(["whose", "start", *columns])
    changes[columns] = changes.groupby("whose")[columns].ffill()
    changes = changes.assign(start=changes["start"].clip(lower=0)).drop_duplicates(["whose", "start"], keep="last")
    rows = spans.drop(columns="start").rename_axis("whose").reset_index().merge(changes, on="whose", how="left")
    rows = rows[~(rows["start"] >= rows["stop"]) | ~rows["whose"].duplicated()]
    rows["start"] = rows["start"].where(rows["whose"].duplicated(), 0.0)
    rows[columns] = rows.groupby("whose")[columns].bfill()
    following = rows.groupby("whose")["start"].shift(-1)
    return rows.assign(stop=following.fillna(rows["stop"]), event=rows["event"] & following.isna()), columns


def _after_stopping(
    study: JudgedStudy, plan: ImputationAnalysis, imputation: Imputation, analysis: Analysis, arm: str
) -> Inference | NotEstimable | None:
    if plan.population not in (None, study.plan.all_endpoints[plan.endpoint].population):
        return None  # the looks were at other subjects
    endings = study.review.endings
    ending = next((endings[name] for name in study.rules_on(plan.endpoint, arm) if name in endings), None)
    if not isinstance(ending, Ending):
        return ending
    return infer_imputed_after_stopping(
        imputation=imputation,
        analysis=analysis,
        monitoring=ending.monitoring,
        rule=plan.pooling,
        ordering=ending.ordering,
    )
