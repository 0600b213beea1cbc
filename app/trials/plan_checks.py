"""A plan version's check and summary. They can take seconds, and the same text always gives the same ones."""

from functools import lru_cache

from app.checking.check import check_plan
from app.checking.results import PlanCheck
from app.document.blocks import Block
from app.plans.loading import load_plan
from app.reports.plan_summary import plan_summary


@lru_cache(maxsize=64)
def check_of(text: str) -> PlanCheck:
    return check_plan(load_plan("The plan", text))


@lru_cache(maxsize=64)
def summary_of(text: str) -> list[Block]:
    return plan_summary(load_plan("The plan", text), check_of(text))
