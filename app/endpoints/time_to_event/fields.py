"""A time-to-event endpoint in a plan."""

from typing import Any, ClassVar, Literal, Self, TypeVar

from pydantic import Field, model_validator

from app.endpoints.base.fields import Endpoint, FirstEvent
from app.endpoints.base.roles import Roles, dealt, named
from app.language.conditions import columns_of
from app.language.section import Code, OneOrMore, Section, Text
from app.language.tables import Covariate
from app.stats.statistic import Measure


class ExpectedHazardRatio(Section):
    hazard_ratio: float = Field(gt=0)
    """The hazard on treatment, over that on control."""


class Part(Section):
    label: Text
    """The words that reports use for this part of the composite."""
    date: Text
    """The column with the date on which it first happened, blank if it has not."""
    competes: bool = False
    """For competing risks: it is no part of the event, but prevents it."""


class FollowedEndpoint(Endpoint):
    """Each subject is followed until an event or censoring. The kinds that rest on this differ in what they compare."""

    outcome_fields = frozenset({"time", "status", "censored", "event", "parts", "since", "until"})
    has_competing_events: ClassVar[bool] = False
    starts_after_enrolment: ClassVar[bool] = False
    """Whether an event may come between enrolment and `since`, as a case may before the last dose of a vaccine."""

    type: str
    time: Text | None = None
    """The column with the time to the event, or to censoring."""
    unit: Literal["minutes", "hours", "days", "weeks", "months", "years"] = "days"
    """The unit of `time`, and of the times in reports."""
    status: Text | None = None
    """The column that says whether the event happened, in the codes `event` and `no_event`."""
    event: OneOrMore[Code] = (True, 1)
    """How the column `status` writes that the event happened."""
    no_event: OneOrMore[Code] = (False, 0)
    """How the column `status` writes that the time is censored."""
    censored: Text | None = None
    """In place of `status`, an ADaM CNSR column: 0 is an event, and any positive number is censored."""
    parts: tuple[Part, ...] = Field(default=(), max_length=12)
    """In place of `time` and `status`, a composite: the event is the earliest of these dates."""
    since: Text | None = None
    """With `parts`, the subject table's column with the date from which time runs."""
    until: Text | None = None
    """With `parts`, the subject table's column with the date of last contact, at which the others are censored."""
    covariates: tuple[Covariate, ...] = ()
    """Baseline columns to adjust for, by regression."""

    @property
    def time_unit(self) -> str:
        return self.unit

    @property
    def first_event(self) -> FirstEvent:
        return FirstEvent(self.unit, self.status)

    @property
    def mixes_outcomes(self) -> bool:
        return self.has_competing_events or len(self.parts) > 1

    @property
    def codes_by_outcome(self) -> tuple[tuple[Code, ...], ...]:
        """The codes of each way in which follow-up can end, with those of the event first."""
        return (self.event, self.no_event) if self.status else ((0,), (1,))

    def roles(self) -> Roles:
        if not self.parts:
            column = named(self.status or self.censored)
            return dealt(f"the meaning of the codes of {column}", *self.codes_by_outcome)
        competing = {f"whether {named(part.date)} competes": str(part.competes) for part in self.parts}
        return competing | {"the number of parts": str(len(self.parts))}

    def implied_outcome(self) -> dict[str, Any]:
        return {"blank_is_no_event": None in self.no_event or None}

    def outcome_columns(self) -> list[str]:
        return columns_of(self.time, self.status, self.censored, *(part.date for part in self.parts))

    def subject_columns(self) -> list[str]:
        return columns_of(self.since, self.until)

    def starting_columns(self) -> list[str]:
        return columns_of(self.since)

    def adjusted_for(self) -> list[Covariate]:
        return [*super().adjusted_for(), *self.covariates]

    @model_validator(mode="after")
    def _has_one_outcome(self) -> Self:
        if self.parts:
            self._check_parts()
        elif self.time is None:
            raise ValueError("give `time`, or for a composite its `parts`")
        elif self.since or self.until:
            raise ValueError("`since` and `until` go with `parts`; `time` has its own start and end")
        elif (self.status is None) == (self.censored is None):
            raise ValueError("give exactly one of `status` and `censored`")
        if self.status and self.status.upper() == "CNSR" and "event" not in self.model_fields_set:
            raise ValueError("in CNSR a 0 is an event, so write `censored: CNSR` in place of `status`")
        columns = [each.column.casefold() for each in self.adjusted_for()]
        if any(columns.count(each.column.casefold()) > 1 for each in self.covariates):
            raise ValueError("list each column once, among either the `strata` or the `covariates`")
        return self

    def _check_parts(self) -> None:
        if self.time or self.status or self.censored:
            raise ValueError("give `parts`, or `time` with `status` or `censored`, not both")
        if not (self.since and self.until):
            raise ValueError(
                "with `parts`, give `since` and `until`: the columns with the first and last dates followed"
            )
        if self.unit in ("minutes", "hours"):
            raise ValueError("`parts` are dates, so the `unit` must be days or longer")
        for names in ([part.date for part in self.parts], [part.label for part in self.parts]):
            if len({name.casefold() for name in names}) < len(names):
                raise ValueError("each of the `parts` needs its own `label` and `date`")
        if any(part.competes for part in self.parts) and not self.has_competing_events:
            raise ValueError("a part that `competes` needs `type: competing-risks`")


class HazardEndpoint(FollowedEndpoint):
    """One that is compared by a ratio of hazards, so that its information is in its events."""

    sized_in = "events"

    @model_validator(mode="after")
    def _points_the_right_way(self) -> Self:
        if self.better == "higher" and self.expected is None:
            raise ValueError(
                "`better` is about the hazard, so for death or relapse it is `lower`. "
                "If the event really is good, such as recovery, confirm that by stating `expected`"
            )
        self._check_ratio_margin()
        return self


class TimeToEventEndpoint(HazardEndpoint):
    traits = frozenset({"events", "censored-times", "adjustable", "modelled"})
    method_fields = frozenset({"expected", "test", "ties"})

    type: Literal["time-to-event"]
    test: Literal["log-rank", "wald"] = "log-rank"
    """The log-rank test, or Wald's in the Cox model. With `covariates` it is Wald's."""
    ties: Literal["efron", "breslow"] = "efron"
    """How the Cox model treats events at the same time."""
    expected: ExpectedHazardRatio | None = None
    """The hazard ratio that the trial was designed for."""

    @property
    def effect_measure(self) -> Measure:
        return "hazard-ratio"


F = TypeVar("F", bound=FollowedEndpoint)
