"""What the supporting analyses found."""

from app.analysis.record import Record


class SupportingResults(Record):
    pass
