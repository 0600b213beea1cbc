"""What every supporting analysis states: when it runs, on whom, and which columns it needs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal, Self

from pydantic import model_validator

from app.language.conditions import Condition
from app.language.reads import Read, reads_of
from app.language.section import OneOrMore, OrItsColumn, Section, Text

ReportSection = Literal["subjects", "endpoints", "safety"]
FINAL, EVERY, CROSSING = "final", "every", "crossing"


class Variable(Section):
    """A column. What is left out here comes from its row in `baseline`, or from its derivation."""

    column: Text
    """The column's name."""
    label: Text | None = None
    """The words that reports use."""
    type: Literal["number", "category"] | None = None
    """Whether the column holds numbers, or the codes of categories."""
    levels: dict[Text, Text] = {}
    """Readable names for a category's codes, in the order in which to show them."""


class Grouping(Section):
    """The levels of a column of the subject table; or groups by condition, which may overlap."""

    column: Text | None = None
    """The column whose every level is a group."""
    label: Text | None = None
    """What reports call the grouping. It is needed with `groups`."""
    levels: dict[Text, Text] = {}
    """Readable names for the column's codes, in the order in which to show them."""
    groups: dict[Text, Condition] = {}
    """In place of `column`, a condition on the subject table for each group, by its label."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.column is None) == (not self.groups):
            raise ValueError("give exactly one of `column` and `groups`")
        if self.groups and (self.label is None or self.levels):
            raise ValueError("`groups` goes with a `label`, and without `levels`")
        return self

    @property
    def variable(self) -> Variable:
        assert self.column is not None
        return Variable(column=self.column, label=self.label, type="category", levels=self.levels)


Variables = OneOrMore[Annotated[Variable, OrItsColumn()]]
Groupings = OneOrMore[Annotated[Grouping, OrItsColumn()]]


@dataclass(frozen=True)
class Need:
    table: str | None
    what: Variable | Condition
    holds: Literal["dates", "results"] | None = None
    """What the column is read as, in place of its type. A result is a number, or a limit such as >500."""

    def reads(self) -> list[Read]:
        return reads_of(self.table, self.what.column if isinstance(self.what, Variable) else self.what)


def needs_of(table: str | None, *parts: Variable | Grouping | Condition | None) -> Iterator[Need]:
    for part in parts:
        if isinstance(part, Grouping):
            yield from needs_of(table, *(part.groups.values() or [part.variable]))
        elif part is not None:
            yield Need(table, part)


def columns_holding(holds: Literal["dates", "results"], table: str | None, *columns: str | None) -> Iterator[Need]:
    return (Need(table, Variable(column=each, type="category"), holds) for each in columns if each)


class AnalysisBase(Section):
    only_describes: ClassVar[bool] = False
    """Such an analysis answers no question, and stands among the further tables."""

    title: Text | None = None
    """The heading in the report. Without it, Interlock writes one."""
    at: OneOrMore[Text] = (FINAL,)
    """`final`, `every`, `crossing` (a review at which a bound or threshold is crossed), or the names of reviews."""
    section: ReportSection | None = None
    """Where the closed report shows it. Only a review that compares efficacy shows `endpoints`."""

    def endpoints(self) -> tuple[str, ...]:
        return ()

    def populations(self) -> tuple[str, ...]:
        return ()

    def needs(self) -> Iterator[Need]:
        yield from ()

    def reads(self) -> list[Read]:
        return [read for need in self.needs() for read in need.reads()]

    def follow_up_reads(self) -> list[Read]:
        """List the subject table's columns that say when or how follow-up ended, which are as closed as a death."""
        return []

    @model_validator(mode="after")
    def _runs_sometime(self) -> Self:
        if not self.at:
            raise ValueError("`at` must name a review, or be left out")
        return self


class MayAddSubjects(AnalysisBase):
    with_safety_only: bool = False
    """Counts the subjects of `subjects.safety_only` too, as any analysis of adverse events does."""


class OfSubjects(MayAddSubjects):
    population: Text | None = None
    """The entry of `populations` that is analysed. Default: the endpoint's own, or else everyone enrolled."""

    def populations(self) -> tuple[str, ...]:
        return (self.population,) if self.population else ()


class OfOwnTables(OfSubjects):
    """An analysis that a kind of endpoint brings with it, because it reads that kind's own tables."""

    endpoint: OneOrMore[Text] = ()
    """Names from `diagnostic.endpoints`. Default: all."""

    def endpoints(self) -> tuple[str, ...]:
        return self.endpoint
