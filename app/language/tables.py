"""What a plan says about its data: arms, key, tables, populations and baseline characteristics."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from app.language.conditions import Condition, columns_of
from app.language.section import Code, OneOrMore, OrItsColumn, Section, Text
from app.language.shapes import Unpivot


class Arm(Section):
    name: Text
    """The name that reports use."""
    code: OneOrMore[Code] = ()
    """How the key writes this arm, where that is not its name. Several codes are pooled."""
    control: bool = False
    """Marks the arm with which the others are compared."""
    allocation: float = Field(default=1, gt=0)
    """This arm's share of the randomisation, relative to the others."""

    @property
    def codes(self) -> tuple[Code, ...]:
        return self.code or (self.name,)


class KeyColumns(Section):
    assigned: Text = "arm"
    """The column with the arm to which each subject was randomised."""
    actual: Text | None = None
    """The column with the treatment received. Without it, or where it is blank, the assigned arm stands."""
    subject: Text | None = None
    """The subject column of a separate key file, where it differs from `subjects.id`."""

    def columns(self) -> list[str]:
        return columns_of(self.assigned, self.actual)


Correlation = Annotated[float, Field(ge=0, lt=1)]


class Clusters(Section):
    """The groups of subjects that were randomised whole, and what the design assumes of them."""

    column: Text
    """The column of the subject table that names each subject's cluster."""
    size: float | None = Field(default=None, ge=1, le=10_000_000)
    """The mean number of subjects with an outcome in a cluster, at the final analysis."""
    size_variation: float = Field(default=0, ge=0, le=10)
    """The standard deviation of those numbers, over their mean."""
    icc: Correlation | dict[Text, Correlation] | None = None
    """The intracluster correlation: one for all endpoints, or each endpoint's by its name."""

    def icc_of(self, endpoint: str) -> float | None:
        return self.icc.get(endpoint) if isinstance(self.icc, dict) else self.icc

    @field_validator("icc", mode="before")
    @classmethod
    def _is_a_correlation(cls, value: object) -> object:
        """Refuse anything else in one sentence, where pydantic would give one for each alternative."""
        values = value.values() if isinstance(value, dict) else [] if value is None else [value]
        if not all(isinstance(each, int | float) and 0 <= each < 1 for each in values):
            raise ValueError("write a number from 0 to below 1, such as 0.02, or one for each endpoint by its name")
        return value

    @model_validator(mode="after")
    def _has_a_whole_design(self) -> Self:
        if (self.size is None) != (self.icc is None):
            raise ValueError("`size` and `icc` go together, since the design effect needs both")
        return self


class SubjectTable(Section):
    """The table with one row for each subject."""

    id: Text
    """The column that tells subjects apart."""
    file: Text | None = None
    """The file's name without its ending. Needed only where its columns do not tell it from the others."""
    where: Condition | None = None
    """Which rows are enrolled subjects, if the table also holds screen failures."""
    safety_only: Condition | None = None
    """Subjects treated outside the randomisation, such as lead-ins. They count for safety alone."""
    site: Text | None = None
    """The column with each subject's site."""
    enrolled: Text | None = None
    """The date of randomisation. It gives the accrual figure, the cut at the cut-off and pending outcomes."""
    first_dose: Text | None = None
    """The column with the date of the first dose. Without it, adverse events count from enrolment."""
    last_seen: Text | None = None
    """The date of the last contact."""
    cluster: Annotated[Clusters, OrItsColumn()] | None = None
    """Where whole clinics, wards or villages were randomised: the column that names each subject's."""

    def columns(self) -> list[str]:
        dates = (self.enrolled, self.first_dose, self.last_seen)
        return columns_of(self.id, self.where, self.safety_only, self.site, *dates, self.cluster_column)

    @property
    def cluster_column(self) -> str | None:
        return self.cluster.column if self.cluster else None


class OutcomeTable(Section):
    """A further table from which endpoints are read, of which most kinds need one row for each subject."""

    file: Text | None = None
    """The file's name without its ending. Needed only where its columns do not tell it from the others."""
    subject: Text | None = None
    """The column that identifies the subject, where it differs from `subjects.id`."""
    where: Condition | None = None
    """Which of the file's rows belong to this table. Default: all."""
    unpivot: Unpivot | None = None
    """How the file's columns become rows, before `where` picks among them."""


class AdverseEventTable(Section):
    """The table with one row for each adverse event."""

    term: Text
    """The column with each event's preferred term."""
    organ_class: Text | None = None
    """The column with each event's system organ class."""
    file: Text | None = None
    """The file's name without its ending. Needed only where its columns do not tell it from the others."""
    subject: Text | None = None
    """The column that identifies the subject, where it differs from `subjects.id`."""
    where: Condition | None = None
    """Which rows are adverse events, if the file also holds others."""
    unpivot: Unpivot | None = None
    """How the file's columns become rows, before `where` picks among them."""
    start: Text | None = None
    """The column with the date on which each event started."""
    end: Text | None = None
    """The column with the date on which each event ended."""
    treatment_emergent: Text | None = None
    """A yes/no column, in which blank means no. Without it the dates decide."""
    emergence_in_words: Text | None = None
    """What that column means, such as the window in which events count. Reports print it in place of its name."""
    serious: Condition | None = None
    """Which events are serious."""
    fatal: Condition | None = None
    """Which events were fatal."""
    related: Condition | None = None
    """Which events are judged to be related to the treatment."""
    severity: Text | None = None
    """The column with the severity or grade."""
    severities: dict[Text, Text] = {}
    """Its codes with readable names, mildest first. Default: mild to fatal in words, or grades 1 to 5."""
    special_interest: dict[Text, Condition] = {}
    """Each kind of event of special interest, by its label."""
    population: Text | None = None
    """The population whose subjects are the denominators. Default: all enrolled subjects, as treated."""

    def columns(self) -> list[str]:
        dates = (self.start, self.end, self.treatment_emergent)
        kinds = (self.serious, self.fatal, self.related, self.severity, *self.special_interest.values())
        return columns_of(self.term, self.organ_class, *dates, *kinds, self.where)

    @model_validator(mode="after")
    def _has_a_flag_to_explain(self) -> Self:
        if self.emergence_in_words and not self.treatment_emergent:
            raise ValueError("`emergence_in_words` explains `treatment_emergent`, so name that column too")
        return self


class Population(Section):
    label: Text
    """The words that reports use."""
    where: Condition | None = None
    """A condition on blinded columns of the subject table. Default: all enrolled subjects."""
    arm: Literal["assigned", "actual"] = "assigned"
    """Whether subjects count in the arm to which they were randomised, or in that of the treatment received."""
    open: bool | None = None
    """Whether the open report gives its size. Default: only if it reads no closed table or column."""

    @property
    def described(self) -> str:
        return f"{self.label}, as {'randomised' if self.arm == 'assigned' else 'treated'}"


class Characteristic(Section):
    """A row of the baseline table."""

    column: Text
    """The column of the subject table. The open report reads it, so it must not give the arm away."""
    label: Text | None = None
    """The words that reports use. Default: the column's name."""
    type: Literal["number", "category"]
    """Whether to summarise the column as numbers, or to count its categories."""
    levels: dict[Text, Text] = {}
    """Readable names for a category's codes, in the order in which to show them."""


class Covariate(Section):
    column: Text
    """The column of the subject table."""
    type: Literal["number", "category"]
    """Whether the column enters the model as a number, or as categories."""


A, B = "Arm A", "Arm B"
"""The names of the arms under a mask."""
