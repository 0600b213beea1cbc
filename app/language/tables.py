"""What a plan says about its data: arms, key, tables, populations and baseline characteristics."""

from typing import Literal

from pydantic import Field

from app.language.conditions import Condition, columns_of
from app.language.section import Code, OneOrMore, Section, Text


class Arm(Section):
    name: Text
    """The name that reports use."""
    code: OneOrMore[Code] = ()
    """How the key writes this arm, where that is not its name. Several codes are pooled."""
    control: bool = False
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


class SubjectTable(Section):
    """The table with one row for each subject."""

    id: Text
    file: Text | None = None
    """The file's name without its ending. Needed only where its columns do not tell it from the others."""
    where: Condition | None = None
    """Which rows are enrolled subjects, if the table also holds screen failures."""
    safety_only: Condition | None = None
    """Subjects treated outside the randomisation, such as lead-ins. They count for safety alone."""
    site: Text | None = None
    enrolled: Text | None = None
    """The date of randomisation. It gives the accrual figure, the cut at the cut-off and pending outcomes."""
    first_dose: Text | None = None
    last_seen: Text | None = None
    """The date of the last contact."""

    def columns(self) -> list[str]:
        dates = (self.enrolled, self.first_dose, self.last_seen)
        return columns_of(self.id, self.where, self.safety_only, self.site, *dates)


class OutcomeTable(Section):
    """A further table from which endpoints are read, of which most kinds need one row for each subject."""

    file: Text | None = None
    subject: Text | None = None
    where: Condition | None = None


class AdverseEventTable(Section):
    """The table with one row for each adverse event."""

    term: Text
    organ_class: Text | None = None
    file: Text | None = None
    subject: Text | None = None
    start: Text | None = None
    end: Text | None = None
    treatment_emergent: Text | None = None
    """A yes/no column, in which blank means no. Without it the dates decide."""
    serious: Condition | None = None
    fatal: Condition | None = None
    related: Condition | None = None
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
        return columns_of(self.term, self.organ_class, *dates, *kinds)


class Population(Section):
    label: Text
    where: Condition | None = None
    """A condition on blinded columns of the subject table. Default: all enrolled subjects."""
    arm: Literal["assigned", "actual"] = "assigned"

    @property
    def described(self) -> str:
        return f"{self.label}, as {'randomised' if self.arm == 'assigned' else 'treated'}"


class Characteristic(Section):
    """A row of the baseline table."""

    column: Text
    label: Text | None = None
    type: Literal["number", "category"]
    levels: dict[Text, Text] = {}
    """Readable names for a category's codes, in the order in which to show them."""


class Covariate(Section):
    column: Text
    type: Literal["number", "category"]


A, B = "Arm A", "Arm B"
"""The names of the arms under a mask."""
