"""Survival at a fixed time in a plan, and what it shares with any comparison up to a horizon."""

from dataclasses import replace
from typing import Any, Literal, Self, TypeVar

from pydantic import Field, model_validator

from app.endpoints.base.fields import FirstEvent
from app.endpoints.time_to_event.fields import FollowedEndpoint
from app.language.section import Probability, Section
from app.ledger.terms import Unit
from app.stats.statistic import Measure
from app.stats.survival.monitored_horizon import Horizon
from app.tables.outcomes import DAYS_IN


class HorizonEndpoint(FollowedEndpoint):
    """Freedom from the event is compared up to a horizon, with no assumption that the hazards are proportional."""

    traits = frozenset({"events", "censored-times", "adjustable"})
    outcome_fields = FollowedEndpoint.outcome_fields | {"horizon"}

    horizon: float = Field(ge=1e-6, le=1e6)
    """The time up to which the arms are compared, in `unit`."""
    event_is_good: bool = False
    """Confirms `better: lower`, for an event such as recovery."""

    @property
    def summary(self) -> Horizon:
        return Horizon(self.horizon, self.effect_measure == "restricted-mean-difference", self.unit)

    @property
    def first_event(self) -> FirstEvent:
        return replace(super().first_event, horizon=self.horizon)

    @property
    def horizon_days(self) -> int:
        return round(self.horizon * DAYS_IN[self.unit])

    @property
    def information_unit(self) -> Unit:
        return "statistical"

    def information_fault(self, unit: Unit) -> str | None:
        if unit == "statistical":
            return None
        return (
            f"cannot be {unit} for a {self.type} endpoint: it depends on how far towards the horizon each is followed"
        )

    def question(self) -> dict[str, Any]:
        return super().question() | {"horizon_days": self.horizon_days}

    @model_validator(mode="after")
    def _points_the_right_way(self) -> Self:
        if self.better == "lower" and not self.event_is_good:
            raise ValueError(
                "`better` is about staying free of the event, and not its hazard, so for death or relapse it is "
                "`higher`. If the event really is good, such as recovery, confirm that with `event_is_good: true`"
            )
        if self.better == "higher" and self.event_is_good:
            raise ValueError("if the event is good, staying free of it is not, so `better` must be `lower`")
        self._check_one_adjustment(self.covariates)
        return self


class ExpectedSurvival(Section):
    treatment_free: Probability
    """The share on treatment who are free of the event at the horizon."""
    control_free: Probability
    """The share on control who are free of the event at the horizon."""


class FixedTimeSurvivalEndpoint(HorizonEndpoint):
    type: Literal["fixed-time-survival"]
    expected: ExpectedSurvival | None = None
    """The shares free of the event that the trial was designed for."""

    @property
    def effect_measure(self) -> Measure:
        return "survival-difference"

    @model_validator(mode="after")
    def _has_a_share_for_a_margin(self) -> Self:
        if self.margin is not None and self.margin >= 1:
            raise ValueError("`margin` is a difference of shares, such as 0.1, so it must be below 1")
        return self


H = TypeVar("H", bound=HorizonEndpoint)
