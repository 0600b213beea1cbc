"""How a kind judges its rules at one review. The analysis calls the methods in the order in which they stand."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Generic

from app.ledger.adaptations import Adaptation
from app.ledger.events import ReviewReleased, RuleMet
from app.ledger.folding import Ledger
from app.ledger.judging import Judgement
from app.ledger.proposals import ProposedLook
from app.ledger.state import State
from app.record import Record
from app.rules.base.blinded import S
from app.rules.base.fields import R
from app.rules.base.judgement.conclusions import Conclusions, Endings
from app.rules.base.judgement.needs import RuleContext
from app.rules.base.outline import PlanOutline


@dataclass(frozen=True)
class RuleJudge(ABC, Generic[R, S]):
    stored: ClassVar[type[Record]] = Record
    """The kind's fields of the closed results. Each needs a default, for the plans and releases that lack the kind."""

    context: RuleContext
    rules: Mapping[str, R]

    def with_earlier_looks(self, ledger: Ledger) -> Ledger:
        """Add the looks that must be assumed before today's."""
        return ledger

    def postpones_efficacy(self) -> bool:
        return False

    def looks(self) -> Iterable[ProposedLook]:
        """Propose today's looks. The ledger judges those of all the kinds together."""
        return ()

    def with_final_tests(self, judgement: Judgement) -> Judgement:
        """Record on today's looks the final tests that an adaptation fixes."""
        return judgement

    def with_offers(self, review: ReviewReleased) -> ReviewReleased:
        """Record what a proposal would change beyond the size, which the sponsor is not told."""
        return review

    def rules_met(self, judgement: Judgement) -> Iterable[RuleMet]:
        """List the advice that is given today and rests on no look, for the ledger to recall."""
        return ()

    def met(self, name: str, definition: str | None = None) -> RuleMet:
        """Record that a rule is met. One that asks several things gives the `definition` of the one that is met."""
        rule = self.rules[name]
        return RuleMet(rule=name, definition=definition or rule.definition, expects_success=rule.expects_success)

    @abstractmethod
    def results(self, judgement: Judgement, state: State, earlier: Mapping[str, Any]) -> dict[str, Any]:
        """Return the values of the `stored` fields. `state` includes this review.

        A kind that rests on another returns that one's fields instead, from `earlier`, with its own advice added.
        """

    def proposals(self, stored: S) -> Iterable[Adaptation]:
        return ()

    def endings(self, stored: S, judgement: Judgement) -> Endings:
        return {}

    @staticmethod
    def history(plan: PlanOutline, state: State, stored: S) -> dict[str, Any]:
        """Return the `stored` fields that only list what the ledger holds."""
        return {}

    @staticmethod
    def conclusions(stored: S) -> Conclusions:
        return Conclusions()
