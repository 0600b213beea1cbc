"""What results store of one pair's accuracy."""

from app.endpoints.accuracy.fields import AccuracyMeasure
from app.record import Record
from app.stats.binary.counts import Counts
from app.stats.comparison import Estimate, Interval
from app.stats.estimable import NotEstimable


class ReadingCounts(Record):
    """Where an endpoint's subjects and readings went."""

    subjects: int
    without_label: int
    present_without_score: int
    absent_without_score: int
    readings: int
    unlabelled_readings: int
    counted_readings: int
    positive_readings: int
    grey_readings: int
    unscored_readings: int


class Accuracy(Record):
    threshold: float
    sensitivity: Counts
    specificity: Counts

    def of(self, measure: AccuracyMeasure) -> Counts:
        return self.sensitivity if measure == "sensitivity" else self.specificity

    @property
    def subjects(self) -> int:
        return self.sensitivity.n + self.specificity.n


class Roc(Record):
    auc: float
    interval: Interval | NotEstimable
    corners: list[tuple[float, float]]
    """Specificity and sensitivity, wherever the curve turns."""
    best: Accuracy


class MeasuredPair(Record):
    name: str
    tally: ReadingCounts
    accuracy: Accuracy
    estimates: dict[str, Estimate]
    """`sensitivity`, `specificity`, `ppv`, `npv` and `prevalence`, with Wilson intervals."""
    roc: Roc | NotEstimable
