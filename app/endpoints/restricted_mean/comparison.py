"""Two restricted means compared."""

from app.endpoints.fixed_time_survival.comparison import HorizonComparer
from app.endpoints.restricted_mean.fields import RestrictedMeanEndpoint


class RestrictedMeanComparer(HorizonComparer[RestrictedMeanEndpoint]):
    """The endpoint's `summary` makes this a comparison of areas."""
