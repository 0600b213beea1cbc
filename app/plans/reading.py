"""How a plan settles the reading of its files."""

from typing import Literal

from app.plans.section import Section, Text


class Reading(Section):
    """Settles what a file cannot say about itself."""

    encoding: Text | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    date_serial: Literal["sas", "excel"] | None = None
