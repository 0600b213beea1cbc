"""The main results of each review, which every later one carries so that the board can see their course."""

from datetime import date
from hashlib import sha256

from app.analysis.closed_analysis import ClosedResults
from app.analysis.open_analysis import OpenResults
from app.analysis.safety import SafetyAndConduct
from app.endpoints.base.results import EndpointResult, Outcomes
from app.plans import hypotheses
from app.plans.plan import Plan
from app.record import Record
from app.stats.comparison import Estimate
from app.tables.groups import ByArm


class Affected(Record):
    subjects: ByArm[int]
    of: ByArm[int]


class EndpointSummary(Record):
    definition: str
    """The measure and the endpoint's main fields, in brief."""
    digest: str | None = None
    """Of all that defines the figures, their units included. Older summaries have none."""
    outcomes: dict[str, Outcomes]
    estimates: dict[str, Estimate]
    """By arm or factor."""

    def is_comparable(self, other: "EndpointSummary") -> bool:
        """Say whether the two may be set side by side."""
        return self.digest == other.digest if self.digest and other.digest else self.definition == other.definition


class ReviewSummary(Record):
    """A masked review's counts are pooled, since a later report would show what A and B had meant."""

    name: str
    cutoff: date | None
    plan_sha256: str
    enrolled: int
    deaths: Affected | None
    serious: Affected | None
    endpoints: dict[str, EndpointSummary]


def summed_up(
    plan: Plan | None,
    blinded: OpenResults,
    closed: ClosedResults,
    welfare: SafetyAndConduct,
    *,
    plan_sha256: str,
    hides_arms: bool,
) -> ReviewSummary:
    """Sum up one review. Without the plan that it had, its endpoints cannot be read, and are left out."""

    def affected(subjects: ByArm[int], of: ByArm[int]) -> Affected:
        kept = [ByArm[int](arms={} if hides_arms else each.arms, total=each.total) for each in (subjects, of)]
        return Affected(subjects=kept[0], of=kept[1])

    events, deaths = closed.adverse_events, welfare.deaths
    serious = next((each for each in events.overview if each.name == "Serious"), None) if events else None
    return ReviewSummary(
        name=blinded.occasion.name,
        cutoff=blinded.cutoff,
        plan_sha256=plan_sha256,
        enrolled=blinded.enrolled,
        deaths=affected(deaths.subjects, deaths.of) if deaths else None,
        serious=affected(serious.subjects, events.at_risk) if events and serious else None,
        endpoints={name: _endpoint(plan, name, each) for name, each in closed.endpoints.items()}
        if plan and not hides_arms
        else {},
    )


def _endpoint(plan: Plan, name: str, result: EndpointResult) -> EndpointSummary:
    endpoint = plan.endpoints[name]
    outcome = hypotheses.definition(plan, name, endpoint.evened_out() or endpoint, None, None)
    # A rate's unit of time is no part of a hypothesis, but it does change the rates shown.
    scale = {"measure": endpoint.effect_measure, "unit": endpoint.effect_unit} | endpoint.model_dump(include={"per"})
    return EndpointSummary(
        definition=f"{endpoint.effect_measure} {endpoint.meaning()}",
        digest=sha256(hypotheses.as_text(outcome | scale).encode()).hexdigest(),
        outcomes=result.outcomes.arms,
        estimates={arm: each.comparison.estimate for arm, each in (result.contrasts | result.factors).items()},
    )
