"""The data is that of any time to an event."""

from app.endpoints.fixed_time_survival.fields import FixedTimeSurvivalEndpoint
from app.endpoints.time_to_event.simulation import FollowedSimulator


class FixedTimeSurvivalSimulator(FollowedSimulator[FixedTimeSurvivalEndpoint]):
    def follow_up_days(self) -> int:
        return self.endpoint.horizon_days
