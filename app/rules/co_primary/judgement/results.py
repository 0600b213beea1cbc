"""What results store of a diagnostic trial's tests, with the advice of a restart rule."""

from typing import Literal

from scipy.special import ndtr

from app.endpoints.accuracy.comparison.results import MeasuredPair
from app.endpoints.accuracy.fields import AccuracyMeasure
from app.ledger.adaptations import Adaptation
from app.ledger.events import Restart
from app.record import Record
from app.stats.estimable import NotEstimable
from app.stats.sequential.monitoring import UsedLook
from app.stats.sequential.promising import Zone

Outcome = Literal["continue", "futility", "restart", "increase", "efficacy", "not-shown"]
Basis = Literal["interim", "final", "overrun", "increased"]


class MeasureLook(Record):
    """One test at one review, exactly as it was used."""

    review: str
    used: UsedLook
    z: float | None = None
    final_bound: float | None = None
    """The bound then projected for the final analysis."""
    is_assumed: bool = False
    claim: str | None = None
    """What z tested: the score, the threshold, the reference and the goal."""

    @property
    def nominal_p(self) -> float | None:
        """The one-sided p-value of the look's z."""
        return None if self.z is None else float(ndtr(-self.z))

    @property
    def nominal_level(self) -> float | None:
        """The p-value at which the look's z would just cross its bound."""
        return None if self.used.efficacy_z is None else float(ndtr(-self.used.efficacy_z))

    @property
    def is_crossed(self) -> bool:
        return self.z is not None and self.used.efficacy_z is not None and self.z >= self.used.efficacy_z


FUTILE_AUC, FUTILE_POWER = "futile-auc", "futile-power"
"""The definitions by which the ledger recalls a diagnostic trial's two kinds of advice on futility."""


class Projection(Record):
    review: str
    information: float
    bound: float | None


class MeasureTest(Record):
    looks: list[MeasureLook]
    """The last is the one that counts today."""
    ahead: list[Projection] = []
    is_carried: bool = False
    """An earlier look had all the planned information, so its verdict stands."""

    @property
    def now(self) -> MeasureLook:
        return self.looks[-1]


class TestedPair(MeasuredPair):
    tests: dict[AccuracyMeasure, MeasureTest | NotEstimable]
    shown_at: str | None = None
    """The review at which both tests crossed, once the pairs before this one have been shown too."""

    @property
    def nominal_p(self) -> float | None:
        """The p-value against either goal not being exceeded, which is the larger of the two tests'."""
        own = [test.now.nominal_p if isinstance(test, MeasureTest) else None for test in self.tests.values()]
        return None if None in own else max(p for p in own if p is not None)

    @property
    def is_crossed(self) -> bool:
        return all(isinstance(test, MeasureTest) and test.now.is_crossed for test in self.tests.values())


class Powers(Record):
    sensitivity: float
    specificity: float
    subjects: int

    @property
    def product(self) -> float:
        return self.sensitivity * self.specificity


class ThresholdAdvice(Record):
    going_on: Powers
    remaining: Powers
    full: Powers
    clause: Literal["remaining", "full"] | None
    """The first comparison that favours a change, or None to keep the thresholds."""
    is_same: bool
    """The best threshold sorts the subjects exactly as the present one does."""
    restarted: Powers | None


class ZoneAdvice(Record):
    zone: Zone
    planned: Powers
    increased: Powers | None


class DiagnosticMemory(Record):
    """A view of the ledger. It is closed, since it holds results."""

    looks: dict[str, dict[AccuracyMeasure, list[MeasureLook]]] = {}
    last_review: int = 0
    offered: Restart | None = None
    restart: Restart | None = None
    """The offer, once it has been accepted."""
    stopped_on: list[str] = []
    """The pairs that had crossed in order, if the latest test of efficacy met the condition for an early stop."""


class DiagnosticResult(Record):
    outcome: Outcome
    basis: Basis
    tests_efficacy: bool
    subjects: int
    """Enrolled, less those set aside."""
    size: int
    """Of the trial now running, without those set aside."""
    set_aside: int
    pairs: list[TestedPair]
    crossed: int
    """How many pairs have been shown, today or before, counting from the first up to one that has not."""
    auc_is_futile: bool | NotEstimable | None
    threshold: ThresholdAdvice | NotEstimable | None
    zone: ZoneAdvice | NotEstimable | None
    proposals: list[Adaptation]
    memory: DiagnosticMemory


class CoPrimaryStored(Record):
    diagnostic: DiagnosticResult | None = None
    diagnostic_memory: DiagnosticMemory | None = None
