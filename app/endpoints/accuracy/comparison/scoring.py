"""From readings to subjects, and from subjects to accuracy."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from app.endpoints.accuracy.comparison.results import Accuracy, ReadingCounts, Roc
from app.endpoints.accuracy.fields import AccuracyEndpoint, Goals, Readings
from app.endpoints.accuracy.reading.rows import ROW, series_of
from app.stats.binary.counts import Counts
from app.stats.binary.one_rate import wilson_interval
from app.stats.columns import Floats
from app.stats.comparison import Estimate
from app.stats.diagnostic.guidelines import Flags, merit
from app.stats.estimable import NotEstimable
from app.stats.roc import roc_curve

_AGGREGATES = {"highest": "max", "mean": "mean", "first": "first"}
_NOBODY = {
    "sensitivity": "no subject with a score has the condition",
    "specificity": "no subject with a score is free of the condition",
    "ppv": "the device calls no subject positive",
    "npv": "the device calls no subject negative",
    "prevalence": "no subject has both a label and a score",
}


@dataclass(frozen=True)
class Scored:
    """The subjects with a label and a score. Scores are multiplied by `sign`, so that high points to the condition."""

    score: Floats
    truth: Flags
    sign: int
    tally: ReadingCounts

    def at(self, threshold: float) -> Accuracy:
        is_right = (self.score >= self.sign * threshold) == self.truth
        sensitivity, specificity = (Counts(int(is_right[g].sum()), int(g.sum())) for g in (self.truth, ~self.truth))
        return Accuracy(threshold=threshold, sensitivity=sensitivity, specificity=specificity)

    def roc(self, optimum: Literal["youden", "goals"], goals: Goals) -> Roc | NotEstimable:
        curve = roc_curve(score=self.score, truth=self.truth)
        if isinstance(curve, NotEstimable):
            return curve
        n = int(self.truth.sum()), int((~self.truth).sum())
        hits = np.rint(curve.sensitivity * n[0]), np.rint(curve.specificity * n[1])
        best = merit(optimum, hits=hits, n=n, goals=(goals.sensitivity, goals.specificity)).argmax()
        x, y = np.append(hits[1], n[1]), np.append(hits[0], 0)
        turns = np.r_[True, np.diff(x)[1:] * np.diff(y)[:-1] != np.diff(x)[:-1] * np.diff(y)[1:], True]
        return Roc(
            auc=curve.auc,
            interval=curve.auc_estimate.interval,
            corners=list(zip((x[turns] / n[1]).tolist(), (y[turns] / n[0]).tolist(), strict=True)),
            best=self.at(self.sign * float(curve.thresholds[best])),
        )


def roll_up(
    endpoint: AccuracyEndpoint,
    *,
    subjects: pd.Index,
    readings: pd.DataFrame,
    reference: pd.DataFrame,
) -> Scored:
    """Reduce each subject's readings to one score and one label.

    A subject counts by the first readings that have a label, and has the condition if any of them shows it.
    """
    rows = _joined(endpoint, subjects, readings, reference)
    counted = rows[rows["label"].notna()]
    if endpoint.first is not None:
        counted = counted.groupby("subject").head(endpoint.first)
    score = _with_grey(
        endpoint.readings, endpoint.sign * counted["score"], counted["grey"], endpoint.sign * endpoint.threshold
    )
    truth = counted.groupby("subject")["label"].max() == 1
    by_subject = score.groupby(counted["subject"]).agg(_AGGREGATES[endpoint.readings.subject_score])
    if endpoint.readings.subject_score == "mean":
        # So that floating-point error cannot put a mean that equals the threshold below it.
        by_subject = by_subject.round(12)
    has_score = by_subject.notna()
    tally = ReadingCounts(
        subjects=len(subjects),
        without_label=len(subjects) - len(truth),
        present_without_score=int((truth & ~has_score).sum()),
        absent_without_score=int((~truth & ~has_score).sum()),
        readings=len(rows),
        unlabelled_readings=int(rows["label"].isna().sum()),
        counted_readings=len(counted),
        positive_readings=int(counted["label"].sum()),
        grey_readings=int(counted["grey"].sum()),
        unscored_readings=int((counted["score"].isna() & ~counted["grey"]).sum()),
    )
    return Scored(by_subject[has_score].to_numpy(float), truth[has_score].to_numpy(bool), endpoint.sign, tally)


def estimates(accuracy: Accuracy) -> dict[str, Estimate]:
    cases, controls = accuracy.sensitivity, accuracy.specificity
    counts = {
        "sensitivity": cases,
        "specificity": controls,
        "ppv": Counts(cases.events, cases.events + controls.non_events),
        "npv": Counts(controls.events, controls.events + cases.non_events),
        "prevalence": Counts(cases.n, accuracy.subjects),
    }
    return {name: _estimate(each, NotEstimable(_NOBODY[name])) for name, each in counts.items()}


def _estimate(counts: Counts, nobody: NotEstimable) -> Estimate:
    return Estimate(counts.rate, wilson_interval(counts)) if counts.n else Estimate(nobody, nobody)


def _joined(
    endpoint: AccuracyEndpoint, subjects: pd.Index, readings: pd.DataFrame, reference: pd.DataFrame
) -> pd.DataFrame:
    names = {
        f"score:{endpoint.score}": "score",
        f"grey:{endpoint.score}": "grey",
        f"reference:{endpoint.name}": "label",
    }
    in_series = (table[table["series"] == series_of(endpoint)] for table in (readings, reference))
    # Not `isin`, which turns each of many strings into a Python object.
    device, key = (table[subjects.get_indexer(pd.Index(table["subject"])) >= 0] for table in in_series)
    rows = device.merge(key, on=ROW, how="outer", sort=True).rename(columns=names)
    return rows[["subject", "score", "label"]].assign(grey=rows["grey"].eq(True))


def _with_grey(readings: Readings, score: pd.Series, is_grey: pd.Series, threshold: float) -> pd.Series:
    """Give the grey readings a score, if the plan counts them as positive or as negative.

    A grey reading that counts ranks with the most extreme score seen, on its side of the threshold.
    """
    seen = score.dropna().tolist()
    match readings.grey_counts_as:
        case "positive":
            return score.mask(is_grey, max([threshold, *seen]))
        case "negative":
            return score.mask(is_grey, min([float(np.nextafter(threshold, -np.inf)), *seen]))
        case "missing":
            return score
