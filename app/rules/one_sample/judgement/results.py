"""What results store of a test of one rate. Its stages count the good outcome, as the ledger's do."""

from pydantic import Field

from app.ledger.looks import CountedStage
from app.record import Record
from app.stats.binary.counts import Counts
from app.stats.estimable import NotEstimable
from app.stats.exact.stages import Stage, StagedEstimate
from app.stats.sequential.scales import Outcome


class OneSampleResult(Record):
    counts: Counts
    """The events among all who have an outcome today, including those beyond the last stage judged."""
    running: list[int]
    """The events after each of those subjects, in order of enrolment."""
    population: str
    judged: list[CountedStage]
    """Every stage so far, with the count that it had when it was judged."""
    ahead: list[Stage]
    outcome: Outcome
    """That of the last stage judged."""
    is_final: bool
    error: float
    """The exact one-sided type I error of the stages judged and those ahead."""
    is_shortened: bool = False
    """The trial ended short of its last stage, which was set again at the size reached."""
    passed_over: int = 0
    """The subjects with no outcome yet who were enrolled before some that the last stage judged has counted."""
    undated: int = Field(default=0, exclude_if=lambda undated: not undated)
    """The subjects with an outcome and no date of enrolment, where their places could change a stage's result."""
    untested: NotEstimable | None = None
    after_stopping: StagedEstimate | NotEstimable | None = None
    """On the scale of the event."""
    probability: float | None = None
    """Under a Bayesian method, the posterior probability of beating the null with all of today's data."""
    predictive: float | None = None


class OneSampleStored(Record):
    one_sample: dict[str, OneSampleResult] = {}
