"""What the rest of a review may know of the rules' results, whatever their kinds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from app.record import Record
from app.stats.binary.counts import Counts
from app.stats.comparison import Estimate
from app.stats.estimable import NotEstimable
from app.stats.sequential.monitoring import Monitoring
from app.stats.sequential.orderings import Ordering


class SafetyTest(Record):
    label: str
    population: str
    arm: str
    treatment: Counts
    control: Counts
    difference: Estimate
    relative_risk: Estimate
    background: float | None
    p: float | NotEstimable
    worse_in: Literal["treatment", "control"] | None
    """Set where the test is significant at the adjusted level."""
    clustered_p: float | NotEstimable | None = None
    """In a cluster trial, p with the clusters allowed for. The `difference` then allows for them too."""


class LastReview(Record):
    name: str
    cutoff: date | None
    enrolled: int
    plan_sha256: str
    significant: list[str] = []
    """The labels of its significant safety tests."""
    probabilities: dict[str, float] = {}
    """Each Bayesian rule's posterior probability of benefit."""


@dataclass(frozen=True, kw_only=True)
class Conclusions:
    judged: frozenset[str] = frozenset()
    """The rules that looked at efficacy."""
    has_crossed: bool = False
    """A bound or a threshold for ending the trial is crossed."""
    safety_tests: Mapping[str, Sequence[SafetyTest]] = field(default_factory=dict)
    """By rule: for each of its `event_groups` in turn, one for each treatment arm."""

    @property
    def significant(self) -> list[SafetyTest]:
        return [test for tests in self.safety_tests.values() for test in tests if test.worse_in]

    def __or__(self, other: "Conclusions") -> "Conclusions":
        return Conclusions(
            judged=self.judged | other.judged,
            has_crossed=self.has_crossed or other.has_crossed,
            safety_tests={**self.safety_tests, **other.safety_tests},
        )


@dataclass(frozen=True)
class Ending:
    """What an estimate needs in order to allow for a rule's looks, if the trial ends here."""

    monitoring: Monitoring
    ordering: Ordering


Endings = Mapping[str, Ending | NotEstimable | None]
"""By each rule that has several looks. None while it goes on."""
