"""Repeated measures in a plan: each subject has a measurement at each of several visits."""

from itertools import pairwise
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from app.endpoints.base.fields import Endpoint
from app.endpoints.base.roles import Roles, dealt, spelt
from app.language.conditions import columns_of
from app.language.section import Code, Count, OneOrMore, Section, Text
from app.language.tables import Covariate
from app.ledger.terms import Unit
from app.stats.repeated.reml import StandardError
from app.stats.repeated.visits import MOST_VISITS
from app.stats.statistic import Measure

_OUTCOME = frozenset({"visits", "tested", "column", "visit", "date", "subtract_baseline"})
_BASELINE = ("baseline", "baseline_visit", "subject_baseline")


class Visit(Section):
    """A planned visit after the baseline."""

    name: Text
    """The name that reports use, and by which `tested` names the visit."""
    day: Count | None = None
    """The days from enrolment to the visit. Without a date, its value counts only once they are over."""
    code: OneOrMore[Code] = ()
    """How the endpoint's `visit` column writes it, where that is not its name."""
    column: Text | None = None
    """Its value, where each visit has a column."""
    date: Text | None = None
    """The date on which it was held, where each visit has a column."""

    @property
    def codes(self) -> tuple[Code, ...]:
        return self.code or (self.name,)


class ExpectedOverVisits(Section):
    difference: float = Field(ge=-1e12, le=1e12)
    """Treatment minus control, at the visit tested or on average over those tested."""
    sd: float = Field(ge=1e-12, le=1e12)
    """That of a subject's value at that visit, or of their mean over those, once the baseline is allowed for."""
    dropout: float = Field(default=0, ge=0, le=0.95)
    """The share of those analysed who leave before the last visit tested."""
    correlation: float = Field(default=0, ge=0, le=0.99)
    """Between any two visits. The higher it is, the more is learnt from those who leave."""


class RepeatedMeasuresEndpoint(Endpoint):
    traits = frozenset({"adjustable"})
    outcome_fields = _OUTCOME | frozenset(_BASELINE)
    method_fields = frozenset({"expected", "covariates_by_visit", "standard_error"})

    type: Literal["repeated-measures"]
    visits: tuple[Visit, ...] = Field(min_length=2, max_length=MOST_VISITS)
    """In order, without the baseline."""
    tested: OneOrMore[Text] = ()
    """The name of the visit that decides, or of several whose mean does. Default: the last."""
    column: Text | None = None
    """The value, in a `table` with a row for each subject and visit."""
    visit: Text | None = None
    """The column of that table that says which visit a row is."""
    date: Text | None = None
    """The column of that table with the date of the visit."""
    other_visits: OneOrMore[Code] = ("Baseline", "Screening")
    """Codes of `visit` whose rows are left out. Any other that is not among the `visits` blocks the analysis."""
    baseline: Text | None = None
    """The column with the baseline value, in the same table as the outcome."""
    baseline_visit: OneOrMore[Code] = ()
    """In place of `baseline`, the code of the visit whose row holds it."""
    subject_baseline: Text | None = None
    """In place of `baseline`, a column of the subject table."""
    subtract_baseline: bool = False
    """Show each value as a change from the baseline. The difference between the arms is the same."""
    unit: Text | None = None
    """What reports write after a difference, such as points."""
    missing: OneOrMore[Code] = ()
    """Codes that mean that a value is unknown."""
    covariates: tuple[Covariate, ...] = ()
    """Further baseline columns of the subject table to adjust for."""
    covariates_by_visit: bool = False
    """Give the strata or covariates an effect at each visit, and not one for all."""
    standard_error: StandardError = "model"
    """The model's own, or Kenward and Roger's, which allows for the doubt in the fitted covariance."""
    expected: ExpectedOverVisits | None = None
    """The difference, and the standard deviation, that the trial was designed for."""

    @property
    def effect_measure(self) -> Measure:
        return "difference-over-visits"

    @property
    def information_unit(self) -> Unit:
        return "statistical"

    @property
    def has_many_rows(self) -> bool:
        return self.visit is not None

    @property
    def has_baseline(self) -> bool:
        return any(getattr(self, field) for field in _BASELINE)

    @property
    def tested_places(self) -> list[int]:
        """The places of the visits tested, counted from 0."""
        return [place for place, each in enumerate(self.visits) if each.name in self.tested] or [len(self.visits) - 1]

    @property
    def window(self) -> int | None:
        return self.visits[self.tested_places[-1]].day

    @property
    def days_until_summarised(self) -> int:
        return max(each.day or 0 for each in self.visits)

    @property
    def field_that_needs_enrolment(self) -> str | None:
        return "visits" if self.window else None

    @property
    def value_columns(self) -> list[str]:
        """The columns, in a subject's row as it is read, that hold the visits' values."""
        return [f"visit{number}" for number in range(1, len(self.visits) + 1)]

    def information_fault(self, unit: Unit) -> str | None:
        if unit == "subjects":
            return "cannot be subjects for repeated measures, since one with early visits alone tells less than others"
        return super().information_fault(unit)

    def adjusted_for(self) -> list[Covariate]:
        return [*super().adjusted_for(), *self.covariates]

    def outcome_columns(self) -> list[str]:
        of_visits = [column for each in self.visits for column in (each.column, each.date)]
        return columns_of(self.column, self.visit, self.date, *of_visits, self.baseline if self.table else None)

    def subject_columns(self) -> list[str]:
        return columns_of(self.subject_baseline, None if self.table else self.baseline)

    def starting_columns(self) -> list[str]:
        return self.subject_columns()

    def question(self) -> dict[str, Any]:
        """Count the visits tested back from the last, since adding or dropping an earlier one asks nothing new."""
        before_last = [len(self.visits) - 1 - place for place in self.tested_places]
        return super().question() | ({"tested": before_last} if any(before_last) else {})

    def roles(self) -> Roles:
        """Know a visit by its column or code with its day, and by its place among all of them."""
        known = [(each.column,) if each.column else each.codes for each in self.visits]
        tested = {
            f"whether {spelt(names)} is tested{f' at day {each.day}' if each.day else ''}": str(
                place in self.tested_places
            )
            for place, (each, names) in enumerate(zip(self.visits, known, strict=True))
        }
        return tested | dealt("the order of the visits", *known)

    def implied_outcome(self) -> dict[str, Any]:
        return {"tested": self.tested_places}

    def evened_out(self) -> Self:
        """Name each visit by its place. A name that stood for the visit's code is kept as its code."""
        visits = tuple(
            each.model_copy(update={"name": str(place), "code": each.codes if self.visit else ()})
            for place, each in enumerate(self.visits)
        )
        return self.model_copy(update={"visits": visits, "tested": tuple(map(str, self.tested_places))})

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if self.visit or self.column:
            if not (self.table and self.column and self.visit):
                raise ValueError("a table with a row for each visit needs all of `table`, `column` and `visit`")
            if any(each.column or each.date for each in self.visits):
                raise ValueError("with a row for each visit, `column` and `date` are the endpoint's, not a visit's")
        elif not all(each.column for each in self.visits):
            raise ValueError("give each visit its `column`, or give the endpoint a `table`, `column` and `visit`")
        elif self.date or self.baseline_visit or any(each.code for each in self.visits):
            raise ValueError("`date`, `baseline_visit` and a visit's `code` need a table with a row for each visit")
        return self

    @model_validator(mode="after")
    def _has_distinct_visits_in_order(self) -> Self:
        names, days = [each.name for each in self.visits], [each.day for each in self.visits if each.day]
        columns = [each.casefold() for each in (self.baseline, *(each.column for each in self.visits)) if each]
        if len({name.casefold() for name in names}) < len(names):
            raise ValueError("two `visits` have the same name")
        if len(set(columns)) < len(columns):
            raise ValueError("the baseline and each of the `visits` need a column of their own")
        if days and (len(days) < len(names) or any(later <= earlier for earlier, later in pairwise(days))):
            raise ValueError("give every visit a `day`, each later than the one before, or give none")
        if unknown := [name for name in self.tested if name not in names]:
            raise ValueError(f"`tested` has “{unknown[0]}”, which is not the name of one of the `visits`")
        return self

    @model_validator(mode="after")
    def _adjusts_one_way(self) -> Self:
        if sum(bool(getattr(self, field)) for field in _BASELINE) > 1:
            raise ValueError("give at most one of `baseline`, `baseline_visit` and `subject_baseline`")
        if self.subtract_baseline and not self.has_baseline:
            raise ValueError("`subtract_baseline` needs `baseline`, `baseline_visit` or `subject_baseline`")
        if self.subtract_baseline and (self.column or "").upper() in ("CHG", "PCHG"):
            raise ValueError(f"{self.column} is a change already, so remove `subtract_baseline`")
        self._check_one_adjustment(self.covariates)
        return self
