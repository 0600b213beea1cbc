"""The words for two arms' recurrent events."""

from app.endpoints.counts.report import CountsReport


class RecurrentEventsReport(CountsReport):
    """The rates, and the shares with any event, are told as those of counts are."""
