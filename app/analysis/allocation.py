"""Who is in which arm."""

from dataclasses import dataclass

import pandas as pd

from app.language.tables import Population
from app.plans.plan import Plan
from app.tables.groups import Arms


@dataclass(frozen=True)
class Allocation:
    plan: Plan
    key: pd.DataFrame

    def arms(self, population: Population) -> Arms:
        """Flag the subjects of each arm, in the plan's order: as randomised or as treated, as the population says."""
        return {arm.name: self.key[population.arm] == arm.name for arm in self.plan.arms}
