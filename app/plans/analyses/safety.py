"""The displays of safety that a board expects at every review, beyond the standard tables."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.language.analyses import EVERY, Need, ReportSection, Variable, columns_holding, needs_of
from app.language.conditions import Condition
from app.language.reads import Read, reads_of
from app.language.section import OneOrMore, OrItsColumn, Section, Text
from app.plans.analyses.describing import OfRows, as_number, as_text


class SafetyDisplay(OfRows):
    at: OneOrMore[Text] = (EVERY,)
    """`final`, `every`, `crossing` (a review at which a bound or threshold is crossed), or the names of reviews."""
    section: ReportSection | None = "safety"
    """Where the closed report shows it. Only a review that compares efficacy shows `endpoints`."""
    shown_masked: bool = False
    """Says that no column which this reads could tell the arms apart, so that a masked review may show it."""


class Outlier(Section):
    """A limit that a result after the baseline may pass. With several limits, all must hold of one result."""

    of: Literal["value", "change", "percent-change", "times-upper"] = "value"
    """The result itself, its change from the baseline, or its multiple of the upper limit of normal."""
    above: float | None = None
    """The quantity is above this."""
    at_least: float | None = None
    """The quantity is this or more."""
    below: float | None = None
    """The quantity is below this."""
    at_most: float | None = None
    """The quantity is this or less."""
    label: Text | None = None
    """The words that reports use. Default: the limits, written out."""

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if (self.above, self.at_least, self.below, self.at_most) == (None,) * 4:
            raise ValueError("give at least one of `above`, `at_least`, `below` and `at_most`")
        return self


class Measured(Section):
    label: Text
    """The words that reports use, with the unit, such as `QTcF (ms)`."""
    code: Text | None = None
    """Its code in the column `test`, where a row holds one result."""
    value: Text | None = None
    """Its own column, where a row holds several results."""
    lower: float | None = None
    """The lower limit of normal, in place of any column for it."""
    upper: float | None = None
    """The upper limit of normal, in place of any column for it."""
    outliers: tuple[Outlier, ...] = Field(default=(), max_length=12)
    """Limits for this measure. The subjects who pass each are counted."""


class OverVisitsAnalysis(SafetyDisplay):
    """Laboratory values, vital signs or ECG at each visit, with changes from the baseline, shifts and outliers."""

    type: Literal["over-visits"]
    table: Text
    """The entry of `tables` that holds the results."""
    visit: Annotated[Variable, OrItsColumn()]
    """The column that names the visit. Its `levels` choose the visits to show, in order."""
    baseline: Condition | None = None
    """Which rows are the baseline. Default: those of the last day, up to that of the first dose."""
    test: Text | None = None
    """The column with the code of what was measured."""
    value: Text | None = None
    """The column with the result. Needed unless each of the `measures` has its own."""
    lower: Text | None = None
    """The column with the lower limit of normal."""
    upper: Text | None = None
    """The column with the upper limit of normal."""
    measures: tuple[Measured, ...] = Field(default=(), max_length=60)
    """What to show, in order. Default: every code in `test`, or else `value` alone."""

    def value_columns(self) -> list[str]:
        return list(dict.fromkeys(filter(None, [self.value, *(each.value for each in self.measures)])))

    def needs(self) -> Iterator[Need]:
        texts, limits = filter(None, (self.test, self.visit.column)), filter(None, (self.lower, self.upper))
        yield from needs_of(self.table, self.where, self.baseline)
        yield from columns_holding("dates", self.table, self.date)
        yield from needs_of(self.table, *map(as_text, texts))
        yield from columns_holding("results", self.table, *self.value_columns())
        yield from needs_of(self.table, *map(as_number, limits))

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.date is None and self.baseline is None:
            raise ValueError("give `date` or `baseline`, to tell the baseline from later results")
        if self.value is None and not (self.measures and all(each.value for each in self.measures)):
            raise ValueError("give `value`, the column of results, here or for each of the `measures`")
        if any((each.code is None) != (self.test is None) for each in self.measures):
            raise ValueError("with `test`, give each of the `measures` its `code`, and without it give none")
        if len({each.label.casefold() for each in self.measures}) < len(self.measures):
            raise ValueError("each of the `measures` needs its own `label`")
        for each in self.measures:
            if each.lower is not None and each.upper is not None and each.lower > each.upper:
                raise ValueError(f"the `lower` limit of “{each.label}” is above its `upper`")
            if any(rule.of == "times-upper" for rule in each.outliers) and each.upper is None and not self.upper:
                raise ValueError(f"`times-upper` needs an `upper` limit for “{each.label}”")
        return self


class OfAdverseEvents(SafetyDisplay):
    table: Literal["adverse_events"] = "adverse_events"
    """It always reads the table of adverse events."""
    date: None = None
    """Events are dated by the plan's `adverse_events.start`."""


class EventGroup(Section):
    """The events that have one of the `terms`, if any are listed, and meet `where`, if it is given."""

    terms: OneOrMore[Text] = ()
    """The preferred terms in the group. Letter case does not matter."""
    where: Condition | None = None
    """A condition on the table of adverse events."""

    @model_validator(mode="after")
    def _chooses_some(self) -> Self:
        if not self.terms and self.where is None:
            raise ValueError("give `terms`, `where` or both")
        return self


class EventGroupsAnalysis(OfAdverseEvents):
    """Groups of adverse events that the plan defines, each with its terms."""

    type: Literal["event-groups"]
    title: Text = "Groups of adverse events"
    """The heading in the report."""
    groups: dict[Text, EventGroup] = Field(min_length=1, max_length=50)
    """The groups of events, each by its label."""

    def needs(self) -> Iterator[Need]:
        return needs_of(self.table, self.where, *(each.where for each in self.groups.values()))


class OverviewAnalysis(OfAdverseEvents):
    """Further rows of the overview of adverse events, such as those that led to withdrawal."""

    type: Literal["overview"]
    title: Text = "Further rows of the overview"
    """The heading in the report."""
    population: None = None
    """The rows always have the overview's own population."""
    section: Literal["safety"] = "safety"
    """The rows are always shown with the safety results."""
    rows: dict[Text, Condition] = Field(min_length=1, max_length=20)
    """A condition on adverse events for each further row, by its label."""
    parts: dict[Text, Condition] = Field(default={}, max_length=6)
    """A condition for each label, such as related and not related, that gives a line under every row."""

    @property
    def groups(self) -> dict[str, EventGroup]:
        """Each row, followed by its parts."""
        groups = {}
        for label, condition in self.rows.items():
            groups[label] = EventGroup(where=condition)
            for name, part in self.parts.items():
                groups[f"{label}: {name}"] = EventGroup(where=Condition(all=(condition, part)))
        return groups

    @model_validator(mode="after")
    def _has_distinct_lines(self) -> Self:
        if len(self.groups) < len(self.rows) * (1 + len(self.parts)):
            raise ValueError("a row has the label of another's part, so rename it")
        return self

    def needs(self) -> Iterator[Need]:
        return needs_of(self.table, self.where, *(each.where for each in self.groups.values()))


class FirstEventAnalysis(OfAdverseEvents):
    """The time from the first dose to the first serious event or, given `where`, the first that meets it."""

    type: Literal["time-to-first-event"]
    title: Text = "Time to the first serious event"
    """The heading in the report. With `where`, give one that names the event."""

    def needs(self) -> Iterator[Need]:
        return needs_of(self.table, self.where)

    @model_validator(mode="after")
    def _names_its_event(self) -> Self:
        if self.where and "title" not in self.model_fields_set:
            raise ValueError("with `where`, give a `title` that names the event")
        return self


class DiscontinuationAnalysis(SafetyDisplay):
    """The time from the first dose to discontinuation, as `conduct.discontinuation` defines it."""

    type: Literal["time-to-discontinuation"]
    title: Text = "Time to discontinuation"
    """The heading in the report."""
    section: ReportSection | None = "subjects"
    """Where the closed report shows it. Only a review that compares efficacy shows `endpoints`."""
    table: None = None
    """It always reads the subject table."""
    date: None = None
    """Use `stop_date` for the date of stopping."""
    stop_date: Text | None = None
    """The date of stopping or completing. Default: that of `conduct.discontinuation`, or else the last day treated."""

    def needs(self) -> Iterator[Need]:
        yield from needs_of(None, self.where)
        yield from columns_holding("dates", None, self.stop_date)

    def follow_up_reads(self) -> list[Read]:
        return reads_of(None, self.stop_date)
