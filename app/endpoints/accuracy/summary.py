"""The open summary of accuracy: how many have the condition, by the laboratory's counts and never by the key."""

from datetime import date

from app.endpoints.accuracy.fields import AccuracyEndpoint
from app.endpoints.base.summary import Summariser
from app.stats.binary.counts import Counts
from app.tables.trial_data import TrialData


class AccuracySummariser(Summariser[AccuracyEndpoint]):
    scales = {}

    def running_counts(self, data: TrialData) -> list[tuple[date, Counts]] | None:
        if (feed := data.feed) is None:
            return None
        rows = zip(feed["date"], feed["positive"], feed["subjects"], strict=True)
        return [(day.date(), Counts(positive, subjects)) for day, positive, subjects in rows]
