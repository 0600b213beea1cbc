"""Who is in which arm."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from app.document.numbers import counted
from app.intake.key import Key
from app.language.allocation import ArmChange
from app.language.tables import Population
from app.plans.plan import Plan
from app.tables.groups import Arms
from app.tables.trial_data import TrialData


@dataclass(frozen=True)
class Allocation:
    plan: Plan
    key: pd.DataFrame

    def arms(self, population: Population) -> Arms:
        """Flag the subjects of each arm, in the plan's order: as randomised or as treated, as the population says."""
        return {arm.name: self.key[population.arm] == arm.name for arm in self.plan.arms}


def enrolled_while_open(data: TrialData, change: ArmChange) -> pd.Series:
    """Flag the subjects who could have been randomised to an arm. One whose date leaves that in doubt is left out."""
    earliest, latest = data.subjects["enrolled"], data.subjects["enrolled_latest"]
    is_late_enough = earliest >= pd.Timestamp(change.joined) if change.joined else earliest.notna()
    return is_late_enough & (latest <= pd.Timestamp(change.closed)) if change.closed else is_late_enough


def outside_their_arm(plan: Plan, data: TrialData, assigned: pd.Series) -> Iterator[str]:
    """Yield a caution for each arm that has subjects from a time when, by the plan, it was not open."""
    for arm, change in plan.arm_changes.items():
        if strays := int((data.in_population(None) & (assigned == arm) & ~enrolled_while_open(data, change)).sum()):
            yield (
                f"{arm} has {counted(strays, 'subject')} with no date of enrolment within the time that the plan has "
                "it open. They are left out of its comparisons. Check the dates under `arm_changes`."
            )


def implied_key(plan: Plan, data: TrialData) -> Key:
    """Return the key of a trial with one arm, which holds no secret."""
    arms = [plan.arms[0].name] * len(data.subjects)
    return Key(pd.DataFrame({"assigned": arms, "actual": arms}, index=data.subjects.index), b"")
