"""The trial as it stands at a review, once the accepted adaptations are applied."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.analysis.diagnostic.results import Basis, DiagnosticMemory, Restart
from app.analysis.occasion import Occasion
from app.intake.findings import UnusableData, quoted
from app.ledger.adaptations import Adaptation
from app.plans.diagnostic import AccuracyEndpoint, Diagnostic, looks_of
from app.plans.reviews import PlannedReview
from app.stats.sequential.design import PlannedLook

RULE = "diagnostic"


@dataclass(frozen=True)
class Stage:
    section: Diagnostic
    reviews: Sequence[PlannedReview]
    occasion: Occasion
    memory: DiagnosticMemory
    total: int
    """The size of the final analysis, with the subjects set aside."""
    is_increased: bool
    enrolled: int

    @property
    def set_aside(self) -> list[str]:
        return self.memory.restart.set_aside if self.memory.restart else []

    @property
    def size(self) -> int:
        return self.total - len(self.set_aside)

    @property
    def is_final(self) -> bool:
        return self.occasion.number == len(self.reviews)

    @property
    def awaits_restart(self) -> bool:
        """The sponsor can accept one until the next planned review, and it would give back any alpha spent now."""
        offered = self.memory.offered
        return self.occasion.number is None and offered is not None and offered.review == self.memory.last_review

    @property
    def basis(self) -> Basis:
        if not self.is_final:
            return "interim"
        if self.is_increased:
            return "increased"
        return "overrun" if self.memory.stopped_on and self.enrolled < self.total else "final"

    @property
    def looks(self) -> dict[int, PlannedLook]:
        return looks_of(self.reviews, set_aside=len(self.set_aside), total=self.total)

    @property
    def later_looks(self) -> dict[int, PlannedLook]:
        held = self.occasion.number or self.memory.last_review
        return {number: look for number, look in self.looks.items() if number > held}

    def threshold(self, endpoint: AccuracyEndpoint) -> float:
        """A restart's, unless an amendment has since stated another."""
        restart, today = self.memory.restart, (endpoint.score, endpoint.sign, endpoint.threshold)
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


def stage_at(
    section: Diagnostic,
    reviews: Sequence[PlannedReview],
    occasion: Occasion,
    *,
    enrolled: int,
    memory: DiagnosticMemory,
    adaptations: Sequence[Adaptation],
) -> Stage:
    _check_names(section, memory)
    # A correction of the review that proposed an adaptation must not be judged under it.
    before = occasion.number or len(reviews)
    accepted = sorted((a for a in adaptations if a.rule == RULE and a.review < before), key=lambda a: a.review)
    restart = next((each for each in accepted if each.kind == "restart"), None)
    if restart and memory.restart is None:
        memory = DiagnosticMemory(last_review=memory.last_review, restart=_offer_behind(restart, memory))
    elif memory.restart and not restart:
        # Only unscheduled reviews can have built on a restart that was then withdrawn. Their alpha stays spent.
        memory = memory.model_copy(update={"restart": None, "offered": memory.restart, "stopped_on": []})
    totals = [each.size for each in accepted if each.replaces == reviews[-1].size]
    total = totals[-1] if totals else reviews[-1].size
    if memory.restart and total <= len(memory.restart.set_aside):
        raise UnusableData(["The plan's size is no more than the subjects set aside at the restart. Amend the plan."])
    is_increased = any(each.kind == "size" for each in accepted)
    return Stage(section, reviews, occasion, memory, total, is_increased, enrolled)


def _check_names(section: Diagnostic, memory: DiagnosticMemory) -> None:
    """A renamed pair would silently lose its new threshold, and get back the alpha that it has spent."""
    known = {*memory.looks, *(memory.offered.thresholds if memory.offered else ())}
    names = {endpoint.name for endpoint in section.endpoints}
    if known - names and names - known:
        raise UnusableData(
            [
                f"Earlier reviews tested {quoted(known - names)}, but the plan now has {quoted(names - known)} "
                "instead. Amend the plan so that each endpoint keeps its name."
            ]
        )


def _offer_behind(restart: Adaptation, memory: DiagnosticMemory) -> Restart:
    if memory.offered is None or memory.offered.review != restart.review:
        raise UnusableData(
            [
                f"A restart was accepted at review {restart.review}, but there is no record of its thresholds and "
                "subjects. Analyse with the results of the review that proposed it."
            ]
        )
    return memory.offered
