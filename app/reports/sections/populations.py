"""Whom a table is about, in words."""

from typing import Any

from app.language.tables import Population
from app.plans.plan import Plan
from app.tables.groups import ByArm


def population(which: Population, sizes: ByArm[Any]) -> str:
    return which.described if sizes.arms else which.label


def safety_population(plan: Plan, sizes: ByArm[Any]) -> str:
    return population(plan.safety_population, sizes) + plan.with_lead_ins
