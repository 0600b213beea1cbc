"""Sensitivity and specificity, each against its goal, as evidence."""

from dataclasses import dataclass
from hashlib import sha256

import pandas as pd

from app.endpoints.accuracy.comparison.results import MeasuredPair
from app.endpoints.accuracy.comparison.scoring import estimates, roll_up
from app.endpoints.accuracy.fields import MEASURES, AccuracyEndpoint
from app.endpoints.base.comparison.own_evidence import OwnEvidence
from app.endpoints.base.evidence import Estimated, Evidence
from app.stats.binary.counts import Counts
from app.stats.binary.one_rate import one_rate_statistic
from app.stats.estimable import NotEstimable
from app.stats.statistic import Statistic
from app.tables.findings import UnusableData, quoted
from app.tables.trial_data import TrialData


@dataclass(frozen=True)
class OneRate(Estimated):
    """The share of one group of subjects whom the device has right."""

    right: Counts
    goal: float

    @property
    def statistic(self) -> Statistic | NotEstimable:
        return one_rate_statistic(self.right, null_rate=self.goal, better="higher")

    @property
    def subjects(self) -> int:
        return self.right.n

    @property
    def events(self) -> int:
        return self.right.events

    @property
    def counts(self) -> tuple[Counts]:
        return (self.right,)

    @property
    def digest(self) -> str:
        # The test reads nothing but these two counts.
        return sha256(f"{self.right.events} of {self.right.n}".encode()).hexdigest()


@dataclass(frozen=True)
class AccuracyEvidence(Evidence):
    measured: MeasuredPair
    """With the ROC curve, from which a restart takes its thresholds."""


class AccuracyEstimator(OwnEvidence[AccuracyEndpoint]):
    def evidence(self, data: TrialData, key: pd.DataFrame, subjects: pd.Index) -> AccuracyEvidence:
        endpoint, reference = self.endpoint, key.reset_index(drop=True)
        assert data.readings is not None
        _check_key_covers(data.readings, reference)
        scored = roll_up(endpoint, subjects=subjects, readings=data.readings, reference=reference)
        accuracy = scored.at(endpoint.threshold)
        measured = MeasuredPair(
            name=endpoint.name,
            tally=scored.tally,
            accuracy=accuracy,
            estimates=estimates(accuracy),
            roc=scored.roc(endpoint.optimum, endpoint.goals),
        )
        return AccuracyEvidence(
            {each: OneRate(accuracy.of(each), endpoint.goals.of(each)) for each in MEASURES}, measured
        )


def _check_key_covers(readings: pd.DataFrame, reference: pd.DataFrame) -> None:
    """Refuse a key that has no row for a subject with readings.

    A subject who never gave a reading has nothing to label.
    """
    absent = pd.Index(readings["subject"]).difference(pd.Index(reference["subject"]))
    if len(absent):
        raise UnusableData(
            [
                f"The key has no row for {len(absent):,} of the enrolled subjects: {quoted(absent)}. Ask for a key "
                "that covers everyone enrolled by the cut-off, with blank labels for readings that could not be judged."
            ]
        )
