"""A time-to-event endpoint in a plan."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from app.endpoints.base.fields import Endpoint
from app.language.conditions import columns_of
from app.language.section import Code, OneOrMore, Section, Text
from app.stats.statistic import Measure


class ExpectedHazardRatio(Section):
    hazard_ratio: float = Field(gt=0)


class TimeToEventEndpoint(Endpoint):
    traits = frozenset({"events", "censored-times", "adjustable", "modelled"})
    outcome_fields = frozenset({"time", "status", "censored", "event"})
    method_fields = frozenset({"expected", "test", "ties"})
    sized_in = "events"

    type: Literal["time-to-event"]
    time: Text
    """The column with the time to the event, or to censoring."""
    unit: Literal["minutes", "hours", "days", "weeks", "months", "years"] = "days"
    status: Text | None = None
    """The column that says whether the event happened, in the codes `event` and `no_event`."""
    event: OneOrMore[Code] = (True, 1)
    no_event: OneOrMore[Code] = (False, 0)
    censored: Text | None = None
    """In place of `status`, an ADaM CNSR column: 0 is an event, and any positive number is censored."""
    test: Literal["log-rank", "wald"] = "log-rank"
    ties: Literal["efron", "breslow"] = "efron"
    expected: ExpectedHazardRatio | None = None

    @property
    def effect_measure(self) -> Measure:
        return "hazard-ratio"

    @property
    def time_unit(self) -> str:
        return self.unit

    def implied_outcome(self) -> dict[str, Any]:
        return {"blank_is_no_event": None in self.no_event or None}

    def outcome_columns(self) -> list[str]:
        return columns_of(self.time, self.status, self.censored)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.status is None) == (self.censored is None):
            raise ValueError("give exactly one of `status` and `censored`")
        if self.status and self.status.upper() == "CNSR" and "event" not in self.model_fields_set:
            raise ValueError("in CNSR a 0 is an event, so write `censored: CNSR` in place of `status`")
        if self.better == "higher" and self.expected is None:
            raise ValueError(
                "`better` is about the hazard, so for death or relapse it is `lower`. "
                "If the event really is good, such as recovery, confirm that by stating `expected`"
            )
        self._check_ratio_margin()
        return self
