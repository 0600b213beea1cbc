"""A diagnostic trial's accuracy in groups, its prevalence by reading, and what missing readings could change."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from app.endpoints.accuracy.analyses import AccuracyAnalysis, MissingReadingsAnalysis, PrevalenceAnalysis
from app.endpoints.accuracy.comparison.found import (
    AccuracyBy,
    Accurate,
    AtReading,
    FilledIn,
    Filling,
    Fillings,
    GroupAccuracy,
    PairAccuracy,
    Prevalence,
    Prevalent,
)
from app.endpoints.accuracy.comparison.results import Accuracy
from app.endpoints.accuracy.comparison.scoring import Scored, roll_up
from app.endpoints.accuracy.fields import MEASURES, AccuracyEndpoint
from app.endpoints.accuracy.reading.rows import ROW, series_of
from app.endpoints.base.comparison.own_analyses import AnalysisData, Grouper
from app.language.analyses import Grouping
from app.ledger.drawing import ordinary_z_at
from app.ledger.state import State
from app.stats.accuracy import auc_by_subgroup, predictive_values
from app.stats.baseline import compare_categories
from app.stats.binary.counts import Counts
from app.stats.binary.one_rate import one_rate_statistic
from app.stats.binary.proportions import clustered_proportion
from app.stats.comparison import Estimate
from app.stats.estimable import NotEstimable
from app.stats.roc import roc_curve
from app.stats.significance import Significance
from app.tables.groups import Groups, memberships


@dataclass(frozen=True)
class _Readings:
    """One endpoint's readings.

    Beside their names, the rows have `score`, `grey` and `label`. A row names its subject by position.
    """

    endpoint: AccuracyEndpoint
    subjects: pd.Index
    rows: pd.DataFrame

    def only(self, flags: pd.Series) -> Self:
        return replace(self, rows=self.rows[flags.to_numpy()[self.rows["subject"].to_numpy()]])

    def changed(self, **columns: pd.Series | bool) -> Self:
        return replace(self, rows=self.rows.assign(**columns))

    @property
    def threshold(self) -> float:
        return self.endpoint.threshold

    def scored(self) -> Scored:
        rows = self.rows.rename(columns={short: long for long, short in _names(self.endpoint).items()})
        reference = rows[[*ROW, f"reference:{self.endpoint.name}"]]
        readings = rows.drop(columns=reference.columns[-1])
        return roll_up(
            self.endpoint,
            subjects=pd.RangeIndex(len(self.subjects)),
            readings=readings,
            reference=reference,
        )


def _names(endpoint: AccuracyEndpoint) -> dict[str, str]:
    return {f"score:{endpoint.score}": "score", f"grey:{endpoint.score}": "grey", f"reference:{endpoint.name}": "label"}


def _readings(source: AnalysisData[AccuracyEndpoint]) -> Iterator[_Readings]:
    assert source.data.readings is not None
    rows = source.data.readings.merge(source.key.reset_index(drop=True), on=ROW, how="outer", sort=True)
    rows = rows.assign(subject=source.subjects.get_indexer(pd.Index(rows["subject"])))
    for endpoint in source.endpoints:
        own = rows[(rows["subject"] >= 0) & (rows["series"] == series_of(endpoint))].rename(columns=_names(endpoint))
        yield _Readings(endpoint, source.subjects, own[[*ROW, "score", "label"]].assign(grey=own["grey"].eq(True)))


def accuracy(source: AnalysisData[AccuracyEndpoint], analysis: AccuracyAnalysis) -> Accurate:
    pairs = [
        PairAccuracy(
            endpoint=each.endpoint.name,
            overall=_group_accuracy("All subjects", each.scored(), each.threshold, analysis),
            groupings=[_by(source.grouper, analysis, grouping, each) for grouping in analysis.by],
        )
        for each in _readings(source)
    ]
    return Accurate(pairs=pairs)


def _group_accuracy(label: str, scored: Scored, threshold: float, analysis: AccuracyAnalysis) -> GroupAccuracy:
    positive, curve = scored.score >= scored.sign * threshold, roc_curve(score=scored.score, truth=scored.truth)
    values = predictive_values(
        positive=positive, truth=scored.truth, method=analysis.interval, prevalence=analysis.prevalence
    )
    auc = Estimate(curve, curve) if isinstance(curve, NotEstimable) else curve.auc_estimate
    return GroupAccuracy(label=label, values=values, auc=auc)


def _by(grouper: Grouper, analysis: AccuracyAnalysis, grouping: Grouping, readings: _Readings) -> AccuracyBy:
    groups = _merged(grouper.groups(grouping, readings.subjects), analysis.smallest)
    scored = {name: readings.only(flags).scored() for name, flags in groups.items()}
    rows = [_group_accuracy(name, each, readings.threshold, analysis) for name, each in scored.items()]
    if not groups or (memberships(groups, readings.subjects) > 1).any():
        return AccuracyBy(
            label=grouper.title(grouping),
            groups=rows,
            notes=(["The groups overlap, so no test compares them."] if groups else []),
        )
    level = np.repeat(list(scored), [len(each.score) for each in scored.values()])
    score, truth = (np.concatenate([getattr(each, part) for each in scored.values()]) for part in ("score", "truth"))
    right = (score >= readings.endpoint.sign * readings.threshold) == truth
    areas = auc_by_subgroup(score=score, truth=truth, subgroup=level)
    tests = {
        str(measure): _shares_differ(level[among], right[among])
        for measure, among in zip(MEASURES, (truth, ~truth), strict=True)
    }
    return AccuracyBy(
        label=grouper.title(grouping), groups=rows, tests=tests | {"auc": areas.test}, notes=list(areas.notes)
    )


def _shares_differ(level: np.ndarray, right: np.ndarray) -> Significance | NotEstimable:
    if np.unique(level).size < 2:
        return NotEstimable("fewer than two groups have such subjects")
    if right.all() or not right.any():
        return NotEstimable("the device is right for all such subjects, or for none")
    return compare_categories(treatment=level[right], control=level[~right])


def _merged(groups: Groups, smallest: int) -> Groups:
    small = [name for name, flags in groups.items() if flags.sum() < smallest]
    if len(small) < 2:
        return groups
    together = pd.DataFrame({name: groups[name] for name in small}).any(axis="columns")
    return {name: flags for name, flags in groups.items() if name not in small} | {", ".join(small): together}


def prevalence(source: AnalysisData[AccuracyEndpoint], analysis: PrevalenceAnalysis) -> Prevalent:
    parts = []
    for readings in _readings(source):
        for label, flags in source.grouper.slices(analysis.by, readings.subjects):
            rows = readings.only(flags).rows
            labelled = rows.dropna(subset="label")
            overall = clustered_proportion(event=labelled["label"], subject=labelled["subject"])
            parts.append(
                Prevalence(endpoint=readings.endpoint.name, label=label, readings=_by_order(rows), overall=overall)
            )
    return Prevalent(parts=parts)


def _by_order(rows: pd.DataFrame) -> list[AtReading]:
    shows, has_label = rows["label"].eq(1), rows["label"].notna()
    earlier = shows.astype(int).groupby(rows["subject"]).cumsum().sub(shows.astype(int))
    marks = {"shows": shows, "labelled": has_label, "grey": rows["grey"], "rows": True}
    marks |= {"at_risk": has_label & (earlier == 0), "first": shows & (earlier == 0)}
    totals, subjects = pd.DataFrame(marks).groupby(rows["order"]).sum(), rows["subject"][has_label].nunique()
    totals["so_far"] = totals["first"].cumsum()
    return [
        AtReading(
            order=order,
            positive=Counts(each["shows"], each["labelled"]),
            unlabelled=each["rows"] - each["labelled"],
            grey=Counts(each["grey"], each["rows"]),
            first=Counts(each["first"], each["at_risk"]),
            so_far=Counts(each["so_far"], subjects),
        )
        for order, each in zip(totals.index.tolist(), totals.to_dict("records"), strict=True)
    ]


def missing_readings(source: AnalysisData[AccuracyEndpoint], analysis: MissingReadingsAnalysis) -> FilledIn:
    return FilledIn(pairs=[_fillings(each, source.state) for each in _readings(source)])


def _fillings(readings: _Readings, state: State) -> Fillings:
    labels, tally = readings.rows["label"], readings.scored().tally
    filled = {
        "As observed": readings,
        "Missing labels show the condition": readings.changed(label=labels.fillna(1)),
        "Missing labels show no condition": readings.changed(label=labels.fillna(0)),
        "Missing scores are right": _with_scores(readings, right=True),
        "Missing scores are wrong": _with_scores(readings, right=False),
    }
    found = {label: each.scored().at(readings.threshold) for label, each in filled.items()}
    account = state.drawn_on[readings.endpoint.name]
    today = [look for look in account.looks if state.is_of_latest_review(look) and look.tested_efficacy]
    main_crosses = all(look.crosses for look in today) if len(today) == len(MEASURES) else None
    return Fillings(
        endpoint=readings.endpoint.name,
        unlabelled=tally.unlabelled_readings,
        unscored=tally.unscored_readings + tally.grey_readings,
        scenarios=[
            Filling(
                label=label,
                sensitivity=each.sensitivity,
                specificity=each.specificity,
                crosses=_crosses(readings, state, each),
            )
            for label, each in found.items()
        ],
        shown_at=account.rejection.crossed_at if account.rejection and not main_crosses else None,
        is_unlike_the_main_analysis=main_crosses not in (None, _crosses(readings, state, found["As observed"])),
    )


def _with_scores(readings: _Readings, *, right: bool) -> _Readings:
    """Fill in the missing and grey scores so that the device is `right` about them, or wrong.

    Each missing or grey score goes to the far side that agrees, or disagrees, with its subject's reference.
    """
    rows, endpoint = readings.rows, readings.endpoint
    counted = rows.dropna(subset="label").groupby("subject").head(endpoint.first or len(rows))
    has_condition = rows["subject"].isin(counted["subject"][counted["label"] == 1])
    seen = [readings.threshold, *rows["score"].dropna()]
    is_high = (has_condition == right) == (endpoint.positive == "high")
    extremes = is_high.map({True: max(seen), False: min(seen)})
    # A score on the threshold is positive, so the negative extreme must lie beyond it.
    is_tied = (has_condition != right) & (extremes == readings.threshold)
    return readings.changed(score=rows["score"].fillna(extremes - endpoint.sign * is_tied), grey=False)


def _todays_bound(state: State, pair: str, measure: str) -> float | None:
    """Return the ordinary z that today's look needs, or that an earlier one needed if it was the test's last."""
    looks = state.drawn_on[pair].looks_of(measure)
    if not looks or not (looks[-1].is_last or state.is_of_latest_review(looks[-1])):
        return None
    bound = looks[-1].standing.efficacy_z
    return None if bound is None else ordinary_z_at(bound, looks[-1], looks)


def _crosses(readings: _Readings, state: State, found: Accuracy) -> bool | None:
    goals, verdicts = readings.endpoint.goals, []
    for measure in MEASURES:
        bound = _todays_bound(state, readings.endpoint.name, measure)
        statistic = one_rate_statistic(found.of(measure), null_rate=goals.of(measure), better="higher")
        if bound is None or isinstance(statistic, NotEstimable):
            return None
        verdicts.append(statistic.z >= bound)
    return all(verdicts)
