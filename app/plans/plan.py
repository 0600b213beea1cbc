"""The plan as a whole."""

from typing import Literal, TypeVar

from pydantic import Field

from app.plans.checks import Checks
from app.plans.conditions import columns_of
from app.plans.conduct import Conduct
from app.plans.diagnostic import Diagnostic
from app.plans.endpoints import Endpoint
from app.plans.reading import Reading
from app.plans.reviews import Enrolment, PlannedReview
from app.plans.rules import ComparisonRule, FisherRule, Rule
from app.plans.section import OneOrMore, Section, Text
from app.plans.tables import (
    AdverseEventTable,
    Arm,
    Characteristic,
    KeyColumns,
    OutcomeTable,
    Population,
    SubjectTable,
)

R = TypeVar("R")

Opened = Literal["pooled-outcomes", "pooled-safety", "blinded-reestimation"]

ALL_RANDOMISED = Population(label="All enrolled subjects")
ALL_TREATED = Population(label="All enrolled subjects", arm="actual")


class Plan(Section):
    format: Literal[1] = 1
    title: Text
    synthetic: bool = False
    """Says on every report that the data is made up."""
    arms: tuple[Arm, ...] = Field(default=(), max_length=12)
    """Two or more, unless the trial is a diagnostic one."""
    diagnostic: Diagnostic | None = None
    key: KeyColumns = KeyColumns()
    reading: Reading = Reading()
    subjects: SubjectTable
    adverse_events: AdverseEventTable | None = None
    tables: dict[Text, OutcomeTable] = {}
    conduct: Conduct = Conduct()
    populations: dict[Text, Population] = {}
    enrolment: Enrolment
    baseline: tuple[Characteristic, ...] = ()
    endpoints: dict[Text, Endpoint] = {}
    rules: dict[Text, Rule] = {}
    reviews: tuple[PlannedReview, ...] = Field(min_length=1, max_length=20)
    """In order. The last is the final analysis."""
    open: OneOrMore[Opened] = ()
    """What the open report shows beyond accrual and baseline."""
    check: Checks = Checks()

    @property
    def control(self) -> Arm:
        return next(arm for arm in self.arms if arm.control)

    @property
    def treatments(self) -> list[Arm]:
        return [arm for arm in self.arms if not arm.control]

    @property
    def can_be_masked(self) -> bool:
        """Under unequal allocation, or with lead-in subjects in one arm, the arms' sizes give them away."""
        is_even = len(self.arms) == 2 and self.arms[0].allocation == self.arms[1].allocation
        return is_even and self.subjects.safety_only is None

    def treatment_of(self, rule: ComparisonRule) -> Arm:
        return next(arm for arm in self.treatments if rule.treatment in (None, arm.name))

    def rules_of(self, kind: type[R]) -> dict[str, R]:
        return {name: rule for name, rule in self.rules.items() if isinstance(rule, kind)}

    def population(self, name: str | None) -> Population:
        return ALL_RANDOMISED if name is None else self.populations[name]

    def described(self, population: Population) -> str:
        return population.described if self.arms else population.label

    @property
    def safety_population(self) -> Population:
        name = self.adverse_events and self.adverse_events.population
        return self.populations[name] if name else ALL_TREATED

    @property
    def safety_endpoints(self) -> set[str]:
        """The endpoints that a safety test reads, which a review of safety alone may show."""
        groups = [group for rule in self.rules_of(FisherRule).values() for group in rule.events]
        return {group.endpoint for group in groups if group.endpoint is not None}

    def secret_columns(self) -> list[str]:
        """The columns that unblind: the arms, or a diagnostic trial's reference standard."""
        return self.diagnostic.reference_columns() if self.diagnostic else self.key.columns()

    def key_file_columns(self) -> list[str]:
        return [
            self.key.subject or self.subjects.id,
            *(self.diagnostic.key_columns() if self.diagnostic else self.key.columns()),
        ]

    def open_columns(self) -> list[str]:
        """The columns of the subject table on the open report's allow-list, whatever else the plan opens."""
        flags = [population.where for population in self.populations.values()]
        return columns_of(
            *self.subjects.columns(), *flags, *(row.column for row in self.baseline), *self.conduct.open_columns()
        )

    def columns_in(self, table: str | None) -> list[str]:
        """The columns that the plan reads from an entry of `tables`, or from the subject table for None."""
        endpoints = self.endpoints.values()
        outcomes = [column for each in endpoints if each.table == table for column in each.outcome_columns()]
        outcomes += self.conduct.columns_in(table)
        if table is not None:
            return columns_of(self.tables[table].subject or self.subjects.id, self.tables[table].where, *outcomes)
        adjusting = [column for each in endpoints for column in each.adjustment_columns()]
        return columns_of(*self.open_columns(), *outcomes, *adjusting)

    def adverse_event_columns(self) -> list[str]:
        if self.adverse_events is None:
            return []
        tested = [group.where for rule in self.rules_of(FisherRule).values() for group in rule.events]
        return columns_of(self.adverse_events.subject or self.subjects.id, *self.adverse_events.columns(), *tested)
