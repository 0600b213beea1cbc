"""A restricted mean is read as any time to an event that matters only up to a horizon."""

from app.endpoints.fixed_time_survival.reading import HorizonReader
from app.endpoints.restricted_mean.fields import RestrictedMeanEndpoint


class RestrictedMeanReader(HorizonReader[RestrictedMeanEndpoint]):
    """It drafts nothing, since no column tells the horizon."""
