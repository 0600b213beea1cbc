"""Drawing a sample's missing outcomes as the plan says, for an endpoint's own test and for a supporting analysis."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from app.endpoints.base.comparison.sample import Imputer, Sample, beside, covariates_of
from app.language.analyses import Variable
from app.language.imputation import Gaps, Hazards, ImputationModel, Varying
from app.plans.references import adjusting_variables
from app.stats.columns import Floats
from app.stats.estimable import NotEstimable
from app.stats.missing.by_hazards import impute_from_hazards
from app.stats.missing.by_regression import impute_by_regression
from app.stats.missing.follow_up import FollowUp
from app.stats.missing.imputation import Imputation

if TYPE_CHECKING:
    from app.analysis.study_data import StudyData

Unseen = dict[int, list[tuple[float, float]]]
"""By a subject's position: the times (start, stop] at which they were not observed."""

# Keeps a covariate's label apart from the columns of follow-up, such as `start`, while they share a frame.
_VARYING = " (varying)"
_OTHER_TREATMENTS = "the other treatments given"


@dataclass(frozen=True)
class StudyImputer(Imputer):
    study: "StudyData"
    model: ImputationModel

    def draw(self, sample: Sample) -> Imputation | NotEstimable:
        return _imputation(self.study, self.model, sample)

    def columns_read(self, sample: Sample) -> Iterator[str]:
        study, subjects = self.study, sample.rows.index
        for need in self.model.needs():
            assert isinstance(need.what, Variable)
            values = study.values(need.what, need.table)
            places = subjects.get_indexer(pd.Index(study.whose(need.table).loc[values.index]))
            cells = sorted(zip(places.tolist(), map(str, values), strict=True))
            yield repr([cell for cell in cells if cell[0] >= 0])
        if sample.pair_of is not None:
            yield repr(pd.factorize(sample.pair_of.loc[subjects])[0].tolist())


def _imputation(study: "StudyData", plan: ImputationModel, sample: Sample) -> Imputation | NotEstimable:
    assert plan.seed is not None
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
            bootstrap_sd=plan.bootstrap_sd,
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


def _limit(study: "StudyData", limit: float | str | None, subjects: pd.Index) -> Floats:
    if isinstance(limit, str):
        return study.values(Variable(column=limit, type="number")).loc[subjects].to_numpy(dtype=float)
    return np.full(len(subjects), np.nan if limit is None else limit)


def _predictors(study: "StudyData", plan: ImputationModel, sample: Sample) -> pd.DataFrame:
    """Return the predictors of the imputation model.

    They include whatever the analysis adjusts for, since an imputation that left it out would blur it. A factor's
    model also has the other treatments, since they can affect both the outcome and who is lost.
    """
    listed = [*plan.predictors, *(plan.hazards.stratifiers if plan.hazards else ())]
    taken = {variable.column.casefold() for variable in listed}
    own = zip(adjusting_variables(sample.endpoint), sample.adjusting.items(), strict=True)
    further = {study.label(each): values for each, (_, values) in own if each.column.casefold() not in taken}
    if sample.pair_of is not None:
        further[_OTHER_TREATMENTS] = sample.pair_of.loc[sample.rows.index]
    return beside(pd.DataFrame(further, index=sample.rows.index), study.frame(plan.predictors))


def _follow_up(study: "StudyData", hazards: Hazards, rows: pd.DataFrame, horizon: int) -> FollowUp | NotEstimable:
    time, value = study.values(hazards.times).loc[rows.index], rows["value"]
    if undated := int((value.eq(1) & ~((time > 0) & (time <= horizon))).sum()):
        return NotEstimable(f"`{hazards.time}` gives no day from 1 to {horizon} for {undated:,} of the events")
    gaps = _gaps(study, hazards.gaps, rows, time, horizon) if hazards.gaps else {}
    if isinstance(gaps, NotEstimable):
        return gaps
    if complete := int((value.isna() & (time >= horizon) & ~np.isin(np.arange(len(rows)), list(gaps))).sum()):
        return NotEstimable(
            f"`{hazards.time}` says that {complete:,} subjects without an outcome were observed to the end"
        )
    stop = time.fillna(0).mask(value.eq(0), horizon)
    spans = pd.DataFrame({"subject": np.arange(len(rows)), "start": 0.0, "stop": stop, "event": value.eq(1)})
    columns: list[str] = []
    if hazards.varying:
        spans, columns = _split(study, hazards.varying, spans)
    spans = _without_gaps(spans, gaps) if gaps else spans
    spans = spans[spans["stop"] > spans["start"]]
    return FollowUp(
        subject=spans["subject"],
        start=spans["start"],
        stop=spans["stop"],
        event=spans["event"],
        varying=covariates_of(spans[columns].rename(columns=lambda name: name.removesuffix(_VARYING))),
    )


def _gaps(study: "StudyData", gaps: Gaps, rows: pd.DataFrame, time: pd.Series, horizon: int) -> Unseen | NotEstimable:
    """Return the stretches in which each subject was not observed, in order.

    A recorded outcome overrules a gap: one with no event was observed throughout, and an event was seen on its day.
    """
    first, last = (study.values(each, gaps.table) for each in gaps.days)
    place = rows.index.get_indexer(pd.Index(study.whose(gaps.table).loc[first.index]))
    found = pd.DataFrame({"place": place, "first": first, "last": last})[place >= 0]
    if unclear := int((found["first"].isna() | (found["last"] < found["first"])).sum()):
        return NotEstimable(
            f"`{gaps.start}` is blank, or after the gap's end, in {unclear:,} of the rows of {gaps.table}"
        )
    ends = (time - 1).where(rows["value"].eq(1), horizon).mask(rows["value"].eq(0), 0).to_numpy()
    found["start"] = (found["first"] - 1).clip(lower=0)
    found["stop"] = np.minimum(found["last"].fillna(horizon), ends[found["place"]])
    unseen: Unseen = {}
    for subject, start, stop in sorted(zip(found["place"], found["start"], found["stop"], strict=True)):
        if stop > start:
            unseen.setdefault(subject, []).append((start, stop))
    return unseen


def _without_gaps(spans: pd.DataFrame, gaps: Unseen) -> pd.DataFrame:
    """Cut the gaps out of the rows of follow-up. Some of the pieces that are left have no length."""
    pieces = []
    for place, (subject, start, stop) in enumerate(zip(spans["subject"], spans["start"], spans["stop"], strict=True)):
        reached = start
        for opens, closes in gaps.get(subject, ()):
            pieces.append((place, reached, min(opens, stop)))
            reached = max(reached, closes)
        pieces.append((place, reached, stop))
    places, starts, stops = map(np.array, zip(*pieces, strict=True))
    cut = spans.iloc[places]
    return cut.assign(start=starts, stop=stops, event=cut["event"] & (cut["stop"] == stops))


def _split(study: "StudyData", varying: Varying, spans: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Split each subject's follow-up wherever a covariate changes, and return the rows and the covariates' columns.

    A value from day d holds from the start of that day. A subject's first value also holds before it.
    """
    values = pd.DataFrame(
        {study.label(each, varying.table) + _VARYING: study.values(each, varying.table) for each in varying.columns}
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
