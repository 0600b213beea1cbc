"""The columns that the plan's supporting analyses read."""

from dataclasses import dataclass

from app.intake.sources import Sources
from app.plans.plan import Plan


@dataclass(frozen=True)
class SupportingData:
    pass


def read_supporting(plan: Plan, sources: Sources) -> SupportingData:
    return SupportingData()
