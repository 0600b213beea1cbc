"""Who is in which arm."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from app.document.numbers import counted
from app.intake.key import Key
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


def outside_their_arm(plan: Plan, data: TrialData, assigned: pd.Series) -> Iterator[str]:
    """Yield a caution for each arm that has subjects from a time when, by the plan, it was not open."""
    for arm, change in plan.arm_changes.items():
        if strays := int((data.in_population(None) & (assigned == arm) & ~data.enrolled_while_open(change)).sum()):
            yield (
                f"{arm} has {counted(strays, 'subject')} with no date of enrolment within the time that the plan has "
                "it open. They are left out of its comparisons. Check the dates under `arm_changes`."
            )


def implied_key(plan: Plan, data: TrialData) -> Key:
    """Return the key of a trial with one arm, which holds no secret."""
    arms = [plan.arms[0].name] * len(data.subjects)
    return Key(pd.DataFrame({"assigned": arms, "actual": arms}, index=data.subjects.index), b"")
