"""What a rule is given at a closed review. None of it is a table of subjects."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from app.endpoints.base.evidence import Estimated, Evidence
from app.ledger.proposals import When
from app.ledger.state import State
from app.rules.base.blinded import PooledNeeds
from app.rules.base.fields import ComparisonRule
from app.rules.base.judgement.progress import Progress
from app.rules.base.outline import PlanOutline
from app.rules.base.which_review import Occasion
from app.stats.binary.clustered import ClusteredDifference
from app.stats.binary.counts import Counts


@dataclass(frozen=True)
class GroupCounts:
    """The subjects who had any of a group of events."""

    arms: Mapping[str, Counts]
    population: str
    is_harm: bool
    clustered: Mapping[str, ClusteredDifference] = field(default_factory=dict)
    """In a cluster trial: each treatment arm against control, with the clusters allowed for."""


@dataclass(frozen=True, kw_only=True)
class Tally:
    """Who had an event, among the subjects of some arms."""

    had: Sequence[bool]
    """For each subject, in order of enrolment."""
    population: str
    events: int
    terms: Mapping[str, Mapping[str, tuple[int, int]]] = field(default_factory=dict)
    """For adverse events, under the `term` or `organ_class` that was asked for: the subjects and the events of each."""
    not_judged: Counts
    """The subjects who are left out because the key lacks them, and how many of those had the event."""
    early: int = 0
    """How many of the subjects with the event are counted although their window is still open."""
    assumed: int = 0
    """How many are counted as having had the event only because the endpoint counts a missing outcome as one."""
    pending: int = 0
    """The subjects who are left out because their window is open and they have had no event."""
    missing: int = 0
    """The subjects whose window is over, and who have no outcome."""
    undated: int = 0
    """The subjects with the event who come last for want of a date of enrolment. With `first`, those left out."""
    unplaced: int = 0
    """How many of the last subjects in `had`, with the event or not, are there for want of a date of enrolment."""
    awaited: Sequence[int] = ()
    """For each subject who has no outcome yet, how many who have one were enrolled before them."""

    @property
    def counts(self) -> Counts:
        return Counts(sum(self.had), len(self.had))


class CountNeeds(ABC):
    """What a rule can ask for on any snapshot, even one that the key does not cover. No `arms` means everyone."""

    @abstractmethod
    def outcomes_in_order(self, endpoint: str, arms: Collection[str]) -> Tally:
        """Tally the subjects who have an outcome on a binary endpoint."""

    @abstractmethod
    def group_in_order(
        self,
        rule: str,
        place: int,
        arms: Collection[str],
        *,
        first: int | None = None,
        at_most: bool = False,
        of_one: str | None = None,
        keeps_places: bool = False,
    ) -> Tally:
        """Tally one of the rule's `event_groups`, among all the subjects or the `first` of them.

        An event counts as soon as it is recorded. With `at_most`, so does one that a blank cell leaves in doubt.
        `of_one` is `term` or `organ_class`, where the rule counts by one: an event that lacks it is in doubt.
        With `keeps_places`, a subject whose window is open counts as having no event, if a later subject is counted.
        """


class Needs(PooledNeeds):
    @property
    @abstractmethod
    def counts(self) -> CountNeeds: ...

    @abstractmethod
    def evidence(self, endpoint: str, arm: str | None = None) -> Evidence:
        """Return an endpoint's evidence: for an arm against control, if the endpoint compares arms."""

    @abstractmethod
    def progress(self, endpoint: str, arm: str) -> Progress:
        """Count how far the subjects of an arm, and its controls, have come on an endpoint."""

    @abstractmethod
    def group_counts(self, rule: str, place: int) -> GroupCounts:
        """Count one of the rule's `event_groups`."""

    @property
    @abstractmethod
    def enrolled(self) -> Sequence[str]:
        """The identifiers of all the subjects so far."""

    @property
    @abstractmethod
    def set_aside(self) -> Sequence[str]:
        """The identifiers, as today's snapshot writes them, of the subjects whom a restart has set aside."""


@dataclass(frozen=True, kw_only=True)
class RuleContext:
    written: PlanOutline
    plan: PlanOutline
    """With its adaptations."""
    before: PlanOutline
    """Without those that this review makes automatically."""
    occasion: Occasion
    cutoff: date | None
    needs: Needs
    state: State
    """As this review finds it."""
    compares_efficacy: bool
    postpones_efficacy: bool = False
    """A rule is about to propose other hypotheses, so those in force are not to be tested today."""
    outgrown: tuple[int, ...] = ()
    """The numbers of the reviews since which the trial has taken a larger size that is not on record."""

    @property
    def today(self) -> When:
        occasion = self.occasion
        return When(
            occasion.name, occasion.number, self.cutoff, ends_trial=occasion.is_final(self.plan), outgrown=self.outgrown
        )

    def comparison(self, rule: ComparisonRule) -> Estimated:
        return self.needs.evidence(rule.endpoint, self.plan.treatment_of(rule).name).whole

    def progress(self, rule: ComparisonRule) -> Progress:
        return self.needs.progress(rule.endpoint, self.plan.treatment_of(rule).name)
