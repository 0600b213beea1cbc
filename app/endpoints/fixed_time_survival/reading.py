"""Reading a time to an event that matters only up to a horizon."""

import pandas as pd

from app.endpoints.fixed_time_survival.fields import H
from app.endpoints.time_to_event.reading.reader import FollowedReader


class HorizonReader(FollowedReader[H]):
    def is_unfinished(self, outcome: pd.DataFrame) -> pd.Series:
        """Flag those without the event who have not reached the horizon, after which nothing counts."""
        return outcome["value"].ne(1) & ~outcome["time"].ge(self.endpoint.horizon)
