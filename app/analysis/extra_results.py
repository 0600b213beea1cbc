"""What an extra analysis found."""

from app.analysis.supporting.results import SupportingResults
from app.record import Record
from app.tables.findings import Finding


class ExtraResults(Record):
    name: str
    definition: str = ""
    """Its text as JSON, or nothing if it could not be run."""
    supporting: SupportingResults = SupportingResults()
    """By place in its own `analyses`. One that is neither found nor withheld was not due."""
    findings: list[Finding] = []
    """The data checks that only its own columns and tables raised. There are none under a mask."""
    problems: list[str] = []
    """Why it could not be run. Under a mask they are left out, since they may quote the data."""
