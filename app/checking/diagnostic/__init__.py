"""The check of a diagnostic trial's plan."""

from app.checking.diagnostic.examination import FIGURES, examine, problems

__all__ = ["FIGURES", "examine", "problems"]
