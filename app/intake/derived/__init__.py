"""Columns that a plan derives, added to the subject table before anything reads it."""

from datetime import date

from app.intake.arrangement import Arrangement
from app.intake.findings import Finding
from app.plans.plan import Plan


def with_derived(plan: Plan, arranged: Arrangement, cutoff: date | None, findings: list[Finding]) -> Arrangement:
    return arranged
