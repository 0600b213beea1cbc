"""What `interlock check` examines: scenarios to run the design under, and the figures that its document states."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from app.language.section import Section, Text
from app.rules.base.characteristics.fields import FigureSelector, Name, Scenario

MOST_SCENARIOS = 40
MOST_STATED = 600


def _as_written(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def _cells(value: Any) -> Any:
    return [cell.strip() or None for cell in value.split("|")] if isinstance(value, str) else value


Written = Annotated[str, Field(max_length=300), BeforeValidator(_as_written, json_schema_input_type=str | float)]
Row = Annotated[
    tuple[Written | None, ...], BeforeValidator(_cells, json_schema_input_type=str | list[str | float | None])
]


class Statement(FigureSelector):
    """One figure of the document, or a table of them."""

    source: Text
    """Where the document states it, such as `Table 3`."""
    value: Written | None = None
    """As printed: 308, 80.1%, "2.80" or "<5%". Quotes keep a final zero."""
    columns: tuple[Name | FigureSelector, ...] = Field(default=(), max_length=20)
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
