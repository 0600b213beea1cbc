"""Recurrent events in a plan: a table has a row for each event, and each subject has an end of follow-up."""

from typing import Literal, Self

from pydantic import model_validator

from app.endpoints.base.roles import Roles
from app.endpoints.counts.fields import ExpectedCounts, RateEndpoint, TimeUnit
from app.language.conditions import columns_of
from app.language.section import Count, OneOrMore, Text
from app.language.tables import Covariate
from app.ledger.terms import Unit
from app.stats.statistic import Measure


class RecurrentEventsEndpoint(RateEndpoint):
    traits = frozenset({"events", "recurrences", "adjustable"})
    outcome_fields = frozenset({"date", "followed_until", "blank_is_ongoing", "time", "follow_up", "window_days"})
    method_fields = frozenset({"expected", "per", "model"})

    type: Literal["recurrent-events"]
    date: Text | None = None
    """The column of `table` with the date of each event. Time then runs from enrolment."""
    followed_until: OneOrMore[Text] = ()
    """With `date`, the columns of the subject table with dates that end follow-up. The earliest counts."""
    blank_is_ongoing: bool = False
    """Take a subject who has none of those dates to be followed until the cut-off, and not to be missing."""
    time: Text | None = None
    """In place of `date`, the column with the time from enrolment to each event."""
    follow_up: Text | None = None
    """With `time`, the column of the subject table with the time for which each subject was followed."""
    unit: TimeUnit = "days"
    """The unit of those times, and of the figure."""
    per: TimeUnit = "years"
    """The unit in which rates are stated and reported."""
    window_days: Count | None = None
    """The longest that a subject is followed. Later events and time do not count."""
    model: Literal["proportional-rates", "negative-binomial"] = "proportional-rates"
    """A proportional rates model with a robust variance, or a negative binomial model of each subject's count."""
    covariates: tuple[Covariate, ...] = ()
    """Baseline columns to adjust for."""
    expected: ExpectedCounts | None = None
    """The rates, dispersion and follow-up that the trial was designed for."""

    @property
    def effect_measure(self) -> Measure:
        return "recurrence-ratio"

    @property
    def time_unit(self) -> str:
        return self.unit

    @property
    def has_many_rows(self) -> bool:
        return True

    @property
    def window(self) -> int | None:
        return self.window_days

    @property
    def field_that_needs_enrolment(self) -> str | None:
        return "date" if self.date else super().field_that_needs_enrolment

    def information_fault(self, unit: Unit) -> str | None:
        if unit == "subjects":
            return "cannot be subjects for recurrent events, since each counts for the time followed so far"
        return super().information_fault(unit)

    def adjusted_for(self) -> list[Covariate]:
        return [*super().adjusted_for(), *self.covariates]

    def outcome_columns(self) -> list[str]:
        return columns_of(self.date, self.time)

    def subject_columns(self) -> list[str]:
        return columns_of(*self.followed_until, self.follow_up)

    def roles(self) -> Roles:
        return {"the longest follow-up": str(self.window_days)}

    def evened_out(self) -> Self:
        return self.model_copy(update={"followed_until": tuple(sorted(self.followed_until, key=str.casefold))})

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.table is None:
            raise ValueError("give the `table` that has a row for each event")
        given = [bool(each) for each in (self.date, self.followed_until, self.time, self.follow_up)]
        if given not in ([True, True, False, False], [False, False, True, True]):
            raise ValueError("give either `date` and `followed_until`, or `time` and `follow_up`")
        if self.blank_is_ongoing and not self.date:
            raise ValueError("`blank_is_ongoing` goes with `date` and `followed_until`")
        if self.date and self.unit in ("minutes", "hours"):
            raise ValueError("dates tell only the day, so `unit` must be days or longer")
        self._check_one_adjustment(self.covariates)
        self._check_ratio_margin()
        return self
