"""How the trial is going, subject by subject."""

from dataclasses import dataclass

from app.intake.sources import Sources
from app.plans.plan import Plan


@dataclass(frozen=True)
class ConductData:
    pass


def read_conduct(plan: Plan, sources: Sources) -> ConductData:
    return ConductData()
