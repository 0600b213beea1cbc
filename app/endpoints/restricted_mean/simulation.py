"""The data is that of any time to an event."""

from app.endpoints.restricted_mean.fields import RestrictedMeanEndpoint
from app.endpoints.time_to_event.simulation import FollowedSimulator


class RestrictedMeanSimulator(FollowedSimulator[RestrictedMeanEndpoint]):
    def follow_up_days(self) -> int:
        return self.endpoint.horizon_days
