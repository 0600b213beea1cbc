"""An R script that recomputes a review's statistics and bounds, for checking them apart from Interlock."""

from app.reports.r_script.script import r_script

__all__ = ["r_script"]
