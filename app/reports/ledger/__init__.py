"""The trial's history for the board: every look taken, and the alpha spent and left. All of it is closed."""

from app.reports.ledger.page import ledger_blocks

__all__ = ["ledger_blocks"]
