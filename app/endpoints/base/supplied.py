"""An estimate that the statistician computed elsewhere, as it is given to a run and stored with its results."""

from math import log
from typing import Annotated, Self

from pydantic import Field, StringConstraints, field_validator, model_validator

from app.language.section import Section, Text

_Note = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=500)]
_FIGURES = ("difference", "standard_error", "ratio", "standard_error_of_log", "degrees_of_freedom", "subjects")


class SuppliedEstimate(Section):
    """One treatment arm against control. Each scale has fields of its own, so that one is never read as the other."""

    endpoint: Text
    """The endpoint's name in the plan."""
    arm: Text
    """The treatment arm's name in the plan."""
    difference: float | None = Field(default=None, ge=-1e12, le=1e12)
    """Treatment minus control."""
    standard_error: float | None = Field(default=None, ge=1e-12, le=1e12)
    """Of the difference."""
    ratio: float | None = Field(default=None, ge=1e-12, le=1e12)
    """Treatment over control: the ratio itself, and not its logarithm."""
    standard_error_of_log: float | None = Field(default=None, ge=1e-12, le=100)
    """Of the ratio's natural logarithm, which is the model's coefficient."""
    degrees_of_freedom: float | None = Field(default=None, ge=1, le=1e9)
    """For a t test. Default: the estimate is taken to be normal."""
    subjects: int | None = Field(default=None, ge=2, le=10_000_000)
    """Those analysed, in this arm and control together."""
    model: _Note | None = None
    """The model, and the program that fitted it. The board reads this."""
    not_estimable: _Note | None = None
    """In place of the figures: why the model gave none. The review then spends no alpha on this comparison."""

    @property
    def working(self) -> tuple[float, float] | None:
        """The estimate and its standard error on the working scale, which is the log of a ratio."""
        if self.ratio is not None and self.standard_error_of_log is not None:
            return log(self.ratio), self.standard_error_of_log
        if self.difference is not None and self.standard_error is not None:
            return self.difference, self.standard_error
        return None

    @property
    def figures(self) -> dict[str, float]:
        """The numbers that are given, by their fields' names."""
        return {name: value for name in _FIGURES if (value := getattr(self, name)) is not None}

    @field_validator(*_FIGURES, mode="before")
    @classmethod
    def _is_no_flag(cls, value: object) -> object:
        if isinstance(value, bool):
            raise ValueError("this should be a number")
        return value

    @field_validator("model", "not_estimable")
    @classmethod
    def _is_one_line(cls, text: str | None) -> str | None:
        line = text and " ".join(text.split())
        if line is not None and not (line and line.isprintable()):
            raise ValueError("this should be plain text, with no control character")
        return line

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.not_estimable is not None:
            if self.figures:
                raise ValueError("give the figures or `not_estimable`, not both")
            return self
        scaled = set(self.figures) - {"degrees_of_freedom", "subjects"}
        if scaled not in ({"difference", "standard_error"}, {"ratio", "standard_error_of_log"}):
            raise ValueError(
                "give `difference` with its `standard_error`, or `ratio` with `standard_error_of_log`, the standard "
                "error of its natural logarithm. If the model gave no estimate, say why in `not_estimable`"
            )
        if self.subjects is None:
            raise ValueError("add `subjects`, the number analysed in this arm and control together")
        if self.model is None:
            raise ValueError("add `model`, a note of the model and of the program that fitted it")
        return self
