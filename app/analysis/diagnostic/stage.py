"""The trial as it stands at a review, once the accepted adaptations are applied."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.analysis.occasion import Occasion
from app.language.reviews import PlannedReview
from app.ledger.events import Restart, ReviewReleased
from app.ledger.state import State
from app.plans.diagnostic import AccuracyEndpoint, Diagnostic, looks_of, sees_accuracy
from app.stats.sequential.design import PlannedLook
from app.tables.findings import UnusableData, quoted

RULE = "diagnostic"


@dataclass(frozen=True)
class Stage:
    section: Diagnostic
    reviews: Sequence[PlannedReview]
    occasion: Occasion
    state: State
    total: int
    """The size of the final analysis, with the subjects set aside."""
    enrolled: int
    set_aside: Sequence[str]

    @property
    def size(self) -> int:
        return self.total - len(self.set_aside)

    @property
    def is_final(self) -> bool:
        return self.occasion.number == len(self.reviews)

    @property
    def awaits_restart(self) -> bool:
        """The sponsor can accept one until the next planned review, so the old thresholds are not tested meanwhile."""
        offered = None if self.state.restart else self.state.offered_restart
        return self.occasion.number is None and offered is not None and offered.review == last_planned_look(self.state)

    @property
    def looks(self) -> dict[int, PlannedLook]:
        return looks_of(self.reviews, set_aside=len(self.set_aside), total=self.total)

    @property
    def later_looks(self) -> dict[int, PlannedLook]:
        held = self.occasion.number or self.state.last_planned_number
        return {number: look for number, look in self.looks.items() if number > held}

    def threshold(self, endpoint: AccuracyEndpoint) -> float:
        return _threshold(endpoint, self.state.restart)


def stage_at(
    section: Diagnostic, reviews: Sequence[PlannedReview], occasion: Occasion, state: State, *, enrolled: int
) -> Stage:
    accepted = sorted((each for each in state.adaptations if each.rule == RULE), key=lambda each: each.review)
    for restart in (each for each in accepted if each.kind == "restart" and state.restart is None):
        raise UnusableData(
            [
                f"A restart was accepted at review {restart.review}, but there is no record of its thresholds and "
                "subjects. Analyse with the results of the review that proposed it."
            ]
        )
    totals = [each.size for each in accepted if each.replaces == reviews[-1].size]
    total, set_aside = totals[-1] if totals else reviews[-1].size, state.restart.set_aside if state.restart else []
    if total <= len(set_aside):
        raise UnusableData(["The plan's size is no more than the subjects set aside at the restart. Amend the plan."])
    return Stage(section, reviews, occasion, state, total, enrolled, set_aside)


def reviews_with_accuracy(state: State) -> list[ReviewReleased]:
    return [each for each in state.reviews if sees_accuracy(each.tests) or each.number == len(state.terms.reviews)]


def last_planned_look(state: State) -> int:
    """Return the number of the latest planned review that saw the accuracy, or 0."""
    return max((review.number or 0 for review in reviews_with_accuracy(state)), default=0)


def thresholds_in_force(section: Diagnostic, restart: Restart | None) -> dict[str, float]:
    """A renamed pair would silently lose the threshold that a restart gave it, so that is refused."""
    known, names = set(restart.thresholds if restart else ()), {endpoint.name for endpoint in section.endpoints}
    if known - names and names - known:
        raise UnusableData(
            [
                f"The restart chose a threshold for {quoted(known - names)}, but the plan now has "
                f"{quoted(names - known)} instead. Amend the plan so that each endpoint keeps its name."
            ]
        )
    return {endpoint.name: _threshold(endpoint, restart) for endpoint in section.endpoints}


def _threshold(endpoint: AccuracyEndpoint, restart: Restart | None) -> float:
    """Return a restart's threshold, unless an amendment has since stated another."""
    today = (endpoint.score, endpoint.sign, endpoint.threshold)
    if restart is None or endpoint.name not in restart.thresholds:
        return endpoint.threshold
    written = restart.written.get(endpoint.name, today)
    if written != today and written[-1] == endpoint.threshold:
        raise UnusableData(
            [
                f"The restart chose the threshold of “{endpoint.name}” for a `score` or `positive` that has since "
                "been amended. Amend the plan to put that back, or to state a new `threshold`."
            ]
        )
    return restart.thresholds[endpoint.name] if written == today else endpoint.threshold
