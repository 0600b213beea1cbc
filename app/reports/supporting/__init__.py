"""The supporting analyses in the closed report."""

from typing import Literal

from app.analysis.results import Results
from app.plans.plan import Plan
from app.reports.document import Block

Place = Literal["summary", "subjects", "endpoints", "safety", "methods"]


def supporting_blocks(plan: Plan, results: Results, place: Place) -> list[Block]:
    return []
