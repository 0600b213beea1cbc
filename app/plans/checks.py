"""What `interlock check` examines: scenarios to run the design under, and the figures that its document states."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from app.language.section import Count, Probability, Section, Text

MOST_SCENARIOS = 40
MOST_STATED = 600

Name = Annotated[str, Field(min_length=1, max_length=80)]


class Scenario(Section):
    """An assumed truth. Which fields it needs depends on the endpoint, or on the trial being a diagnostic one."""

    rule: Text | None = None
    """The rule to run. Default: the first that can declare success."""
    treatment: Probability | None = None
    """The true rate on treatment, for a binary endpoint."""
    control: Probability | None = None
    """The true rate on control."""
    difference: float | None = Field(default=None, ge=-1e12, le=1e12)
    """The true difference in means, treatment minus control."""
    sd: float | None = Field(default=None, ge=1e-12, le=1e12)
    """The true standard deviation. Default: the expected one."""
    hazard_ratio: float | None = Field(default=None, ge=0.001, le=1000)
    prevalence: Probability | None = None
    """In a diagnostic trial, the share of subjects who have the condition."""
    sensitivity: Probability | None = None
    """The device's true sensitivity at its threshold."""
    specificity: Probability | None = None
    auc: Probability | None = None
    """The true area under the device's ROC curve."""
    interims: tuple[Count, ...] | None = Field(default=None, max_length=19)
    """The size at each interim review, if the scenario has them fall otherwise than planned."""

    @property
    def given(self) -> set[str]:
        return {name for name, value in self if value is not None}


class Subject(Section):
    """What a stated number is a figure of. A table's column and row add to what the whole statement says."""

    figure: Name | None = None
    """The figure's name, such as `power` or `bound-z`."""
    rule: Text | None = None
    """Default: the first rule that has such a figure."""
    scenario: Text | None = None
    review: Count | Text | None = None
    """The review's number or name."""
    bound: Literal["efficacy", "futility", "harm"] | None = None
    """Default: efficacy."""
    information: tuple[Probability, ...] | None = Field(default=None, max_length=19)
    """The fraction of information at each interim look, if the document's bounds are not for the planned ones."""
    pooled: float | None = Field(default=None, gt=0, le=1e12)
    """The pooled rate, or standard deviation, from which a size is re-estimated."""
    prevalence: Probability | None = None
    level: float | None = Field(default=None, ge=0.5, le=0.9999)
    """Of an interval, two-sided. Default: 0.95."""
    power: float | None = Field(default=None, ge=0.5, lt=1)
    """For which a size is required. Default: the rule's own."""
    reversed: bool | None = None
    """The document's sign is the opposite of Interlock's, as when its z is positive for harm."""
    runs: Count | None = None
    """The number of simulated trials behind the figure, whose noise is then allowed for."""
    tolerance: float | None = Field(default=None, gt=0)
    """How far the figure may be out, with 0.01 for a percentage point. Default: half of its last printed digit."""


def _as_written(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def _cells(value: Any) -> Any:
    return [cell.strip() or None for cell in value.split("|")] if isinstance(value, str) else value


Written = Annotated[str, Field(max_length=300), BeforeValidator(_as_written, json_schema_input_type=str | float)]
Row = Annotated[
    tuple[Written | None, ...], BeforeValidator(_cells, json_schema_input_type=str | list[str | float | None])
]


class Statement(Subject):
    """One figure of the document, or a table of them."""

    source: Text
    """Where the document states it, such as `Table 3`."""
    value: Written | None = None
    """As printed: 308, 80.1%, "2.80" or "<5%". Quotes keep a final zero."""
    columns: tuple[Name | Subject, ...] = Field(default=(), max_length=20)
    """Each is a figure, or says what a row is about: `scenario`, `review`, `pooled` and so on."""
    rows: tuple[Row, ...] = Field(default=(), max_length=100)
    """Each is a list, or one line with `|` between its cells. An empty cell states nothing."""

    @model_validator(mode="after")
    def _is_a_value_or_a_table(self) -> Self:
        if bool(self.columns) != bool(self.rows) or (self.value is None) != bool(self.rows):
            raise ValueError("give either `figure` and `value`, or `columns` and `rows`")
        return self


class Checks(Section):
    scenarios: dict[Text, Scenario] = Field(default={}, max_length=MOST_SCENARIOS)
    """By name. A randomised trial also has `no-benefit` and `expected`, where its endpoint says enough."""
    stated: tuple[Statement, ...] = Field(default=(), max_length=60)
    """The figures that the trial's document prints."""
