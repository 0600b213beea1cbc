"""A restricted mean in a plan: the mean time free of the event, up to a horizon."""

from typing import Literal, Self

from pydantic import Field, model_validator

from app.endpoints.fixed_time_survival.fields import HorizonEndpoint
from app.language.section import Section
from app.stats.statistic import Measure


class ExpectedTimeGained(Section):
    time_gained: float = Field(ge=-1e6, le=1e6)
    """The mean time free of the event up to the horizon: treatment minus control, in `unit`."""
    time_sd: float = Field(ge=1e-9, le=1e6)
    """The standard deviation of a subject's time free of the event up to the horizon."""


class RestrictedMeanEndpoint(HorizonEndpoint):
    type: Literal["restricted-mean"]
    expected: ExpectedTimeGained | None = None
    """The time gained, and its standard deviation, that the trial was designed for."""

    @property
    def effect_measure(self) -> Measure:
        return "restricted-mean-difference"

    @property
    def effect_unit(self) -> str:
        return self.unit

    @model_validator(mode="after")
    def _stays_within_the_horizon(self) -> Self:
        times = {"margin": self.null.size or 0.0, **dict(self.expected or {})}
        if name := next((name for name, time in times.items() if abs(time) >= self.horizon), None):
            raise ValueError(f"`{name}` is a time in {self.unit}, so it must be less than the `horizon`")
        return self
