"""The building blocks that every part of a plan shares."""

from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints

T = TypeVar("T")


class Section(BaseModel):
    # A misspelt field must stop the plan from loading: ignored, it would silently change a rule.
    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
    )


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=300, pattern=r"^[^\x00]*$")]
Probability = Annotated[float, Field(gt=0, lt=1)]
Count = Annotated[int, Field(gt=0, le=10_000_000, strict=True)]

# A value as it is written in the data. `null` stands for a blank cell.
Code = str | bool | int | float | None

OneOrMore = Annotated[tuple[T, ...], BeforeValidator(_listed)]
