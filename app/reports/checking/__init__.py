"""The check of a plan, as the plan's page and the command line show it."""

from app.reports.checking.blocks import check_blocks

__all__ = ["check_blocks"]
