"""How a kind shows its rules in the closed report."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Generic

from app.document.blocks import Block, Verdict
from app.endpoints.base.results import EndpointResult
from app.endpoints.closed import report_of
from app.ledger.adaptations import Adaptation
from app.rules.base.blinded import S
from app.rules.base.fields import ComparisonRule, R
from app.rules.base.judgement.conclusions import LastReview
from app.rules.base.judgement.needs import CountNeeds
from app.rules.base.outline import PlanOutline
from app.rules.base.report.cautions import Cautions
from app.rules.base.report.record import LedgerRecord
from app.rules.base.which_review import Occasion


@dataclass(frozen=True)
class RuleSection:
    verdicts: Iterable[Block]
    detail: Iterable[Block] = ()


Beside = Callable[[str], list[RuleSection]]
"""Given a rule's name, it returns the sections of the rules that are shown with that one."""


@dataclass(frozen=True, kw_only=True)
class ReportContext:
    """What a rule's part of the report may draw on. Under a mask, all of this knows the arms only as A and B."""

    written: PlanOutline
    plan: PlanOutline
    """With its adaptations."""
    before: PlanOutline
    """With only those adaptations that earlier reviews proposed."""
    occasion: Occasion
    endpoints: Mapping[str, EndpointResult]
    record: LedgerRecord
    cautions: Cautions
    shows_efficacy: bool
    """Whether earlier results may be recalled. They would undo a mask, or tell a review of safety of efficacy."""

    def compared(self, rule: ComparisonRule) -> EndpointResult:
        """Return the result of a rule's endpoint, with the two groups that the rule compares as its arms."""
        return self.endpoints[rule.endpoint].for_comparison(self.plan.treatment_of(rule).name)

    def analysed(self, rule: ComparisonRule) -> str:
        """Say whom a rule's comparison rests on, for the title of a figure or a table."""
        plan, endpoint = self.plan, self.plan.endpoints[rule.endpoint]
        arms = (plan.treatment_of(rule).name, plan.control_of(rule).name)
        size = report_of(endpoint).analysed(self.compared(rule), arms)
        return f"{plan.population(endpoint.population).described}; {size}"


@dataclass(frozen=True)
class RuleReport(Generic[R, S]):
    context: ReportContext
    rules: Mapping[str, R]
    stored: S

    def leading_sections(self) -> Iterator[RuleSection]:
        """Yield the sections that draw other rules' verdicts together, and so stand above them."""
        yield from ()

    def efficacy_sections(self, beside: Beside) -> Iterator[RuleSection]:
        """Yield the kind's sections on efficacy.

        They come first, and are left out unless the review `shows_efficacy`.
        """
        yield from ()

    def sections_beside(self, name: str) -> Iterator[RuleSection]:
        """Yield the sections that belong with the rule `name`, which is of another kind."""
        yield from ()

    def other_sections(self) -> Iterator[RuleSection]:
        yield from ()

    def safety_sections(self) -> Iterator[RuleSection]:
        """Yield the kind's sections on safety. Their detail stands in the report's section on safety."""
        yield from ()

    def changes(self, last: LastReview) -> Iterator[str]:
        """Yield a sentence on each result that can be set beside the last review's."""
        yield from ()

    def first_page_figures(self) -> Iterator[Block]:
        yield from ()

    def first_page_notes(self) -> Iterator[str]:
        yield from ()

    def endpoint_blocks(self) -> Iterator[Block]:
        """Show the endpoints whose results the kind stores with its own."""
        yield from ()

    @staticmethod
    def between_reviews(plan: PlanOutline, rules: Mapping[str, R], needs: CountNeeds) -> Iterator[Verdict]:
        """Judge one snapshot by itself, for a kind that `is_judged_between_reviews`. A rule that is met is an alert."""
        yield from ()

    def disclosure(self, proposal: Adaptation) -> Iterator[str]:
        """Say what the sponsor could work out from a proposal, if it is this kind's."""
        yield from ()
