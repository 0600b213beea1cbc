"""A split of cases in a plan: each subject has a case or not, and a time at risk."""

from dataclasses import replace
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from app.endpoints.base.fields import FirstEvent
from app.endpoints.base.roles import Roles
from app.endpoints.time_to_event.fields import FollowedEndpoint
from app.language.section import Section
from app.ledger.terms import Unit
from app.stats.statistic import Measure


class ExpectedEfficacy(Section):
    efficacy: float = Field(ge=-1000, lt=1)
    """One minus the ratio of the rates of cases, as a fraction: 0.6 for 60%."""


class CaseSplitEndpoint(FollowedEndpoint):
    traits = frozenset({"events", "censored-times", "split-of-cases"})
    outcome_fields = FollowedEndpoint.outcome_fields | {"at_risk_after_days"}
    sized_in = "events"
    starts_after_enrolment = True

    better: Literal["higher"] = "higher"
    """Leave it out: a case is always bad, and a higher efficacy is better."""
    type: Literal["case-split"]
    at_risk_after_days: int = Field(default=0, ge=0, le=36_500)
    """The first days of follow-up, which are not at risk. A subject with a case in them is left out."""
    expected: ExpectedEfficacy | None = None
    """The efficacy that the trial was designed for."""

    @property
    def effect_measure(self) -> Measure:
        return "efficacy"

    @property
    def first_event(self) -> FirstEvent:
        return replace(super().first_event, days_before_risk=self.at_risk_after_days)

    @property
    def null_efficacy(self) -> float:
        return self.null.effect(self.better, is_ratio=False) or 0.0

    def roles(self) -> Roles:
        return super().roles() | {"the days before the time at risk": str(self.at_risk_after_days)}

    def information_fault(self, unit: Unit) -> str | None:
        return (
            None if unit == "events" else "must be events for a split of cases, since only the cases tell of efficacy"
        )

    @model_validator(mode="before")
    @classmethod
    def _has_no_direction(cls, stated: Any) -> Any:
        if isinstance(stated, dict) and stated.get("better") == "lower":
            raise ValueError("remove `better`: a case is always bad, and the effect is shown as efficacy")
        return stated

    @model_validator(mode="after")
    def _fits_the_exact_test(self) -> Self:
        if self.covariates:
            raise ValueError("the exact test has no regression, so give `strata` in place of `covariates`")
        if (self.margin or 0) >= 1:
            raise ValueError("`margin` is a loss of efficacy, as a fraction: write 0.1 for an efficacy above −10%")
        return self
