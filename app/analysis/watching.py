"""One snapshot held to the rules that do not wait for a review. All of it is closed."""

from typing import Literal

from app.analysis.forecast import Progress, of_events
from app.analysis.tallies import Tallies
from app.document.blocks import Verdict
from app.intake.key import Key
from app.plans.plan import Plan
from app.record import Record
from app.rules.closed import verdicts_between_reviews
from app.tables.trial_data import TrialData


class Watch(Record):
    format: Literal[1] = 1
    verdicts: list[Verdict]
    progress: Progress | None
    """Toward the next numbered review, where that is due by events."""

    @property
    def alerts(self) -> list[Verdict]:
        return [each for each in self.verdicts if each.tone == "alert"]

    @property
    def review_is_due(self) -> bool:
        return self.progress is not None and self.progress.reached >= self.progress.wanted


def is_watched(plan: Plan) -> bool:
    """Say whether a plan has anything to judge between reviews. It rests on the plan alone, and so is open."""
    return any(rule.is_judged_between_reviews for rule in plan.rules.values()) or any(
        each.when for each in plan.reviews
    )


def is_watched_by_arm(plan: Plan) -> bool:
    """Say whether the chair is given a count in a named arm between reviews, as no plan with a mask may do."""
    return any(rule.alerts_by_arm for rule in plan.rules.values()) or any(
        each.when and each.when.arm for each in plan.reviews
    )


def watch(plan: Plan, data: TrialData, key: Key | None, next_number: int | None) -> Watch:
    """Judge a snapshot with the latest key, which may be absent or lack some subjects. `plan` has its adaptations."""
    arms = None if key is None else key.spelt_as(data.subjects.index).table
    assigned = None if arms is None else arms["assigned"]
    return Watch(
        verdicts=verdicts_between_reviews(plan, Tallies(plan, data, arms)),
        progress=of_events(plan, data, plan.reviews[next_number - 1], assigned) if next_number else None,
    )
