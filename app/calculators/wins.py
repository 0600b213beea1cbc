"""The calculator for a hierarchy of outcomes."""

from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from app.calculators.base import Calculator, CalculatorInput, Refused, whole_numbers
from app.calculators.fixed_inputs import Alpha, limits, number
from app.calculators.fixed_subjects import Flag, Time
from app.stats.wins.compare import compare_wins
from app.stats.wins.levels import MOST_LEVELS

_MOST_TIMES = 100_000
_SUBJECTS = Field(min_length=1, max_length=25_000, fail_fast=True)
_OUTCOMES = Field(min_length=1, max_length=MOST_LEVELS, fail_fast=True)


class RankedArm(CalculatorInput):
    time: Annotated[list[Annotated[list[Time], _OUTCOMES]], _SUBJECTS]
    event: Annotated[list[Annotated[list[Flag], _OUTCOMES]], _SUBJECTS]

    @field_validator("event", mode="before")
    @classmethod
    def _whole_flags(cls, rows: object) -> object:
        return [whole_numbers(row) for row in rows] if isinstance(rows, list) else rows

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        if len({len(row) for row in self.time}) > 1:
            raise Refused("time", "must have the same number of outcomes for every subject")
        if [len(row) for row in self.event] != [len(row) for row in self.time]:
            raise Refused("event", "must have an entry for each time")
        if len(self.time) * len(self.time[0]) > _MOST_TIMES:
            raise Refused("time", f"may hold at most {_MOST_TIMES:,} times in all")
        return self


class WinRatioInput(CalculatorInput):
    treatment: RankedArm
    control: RankedArm
    alpha: Alpha = 0.025


def _win_ratio(given: WinRatioInput) -> dict[str, Any]:
    treatment, control = given.treatment, given.control
    if len(control.time[0]) != (outcomes := len(treatment.time[0])):
        raise Refused("control.time", f"must have {outcomes} outcomes for each subject, as the treatment arm has")
    result = compare_wins(
        time=treatment.time + control.time,
        event=treatment.event + control.event,
        treated=[1] * len(treatment.time) + [0] * len(control.time),
        alpha=given.alpha,
    )
    return {
        "wins": sum(result.wins),
        "losses": sum(result.losses),
        "ties": result.ties,
        "wins_by_outcome": result.wins,
        "losses_by_outcome": result.losses,
        "win_ratio": number(result.comparison.estimate.value),
        "win_ratio_ci": limits(result.comparison.estimate.interval),
    }


CALCULATORS = (
    Calculator(
        "win-ratio", "The pairs that treatment wins and loses, gravest outcome first.", WinRatioInput, _win_ratio
    ),
)
