"""An ordinal endpoint in a plan: each subject has one of a list of grades, which are in order."""

from functools import cached_property
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator
from pydantic.json_schema import SkipJsonSchema

from app.endpoints.base.fields import FixedWindowEndpoint
from app.endpoints.base.levels import FilledCode, Level, LevelOrCode, check_distinct, is_number, place_of
from app.endpoints.base.roles import Roles, dealt, named
from app.endpoints.ordinal.fields.parts import Death, ExpectedGrades, GradeRange
from app.language.conditions import columns_of
from app.language.section import Code, OneOrMore, Text
from app.stats.ordinal.columns import MOST_GRADES
from app.stats.statistic import Better, Measure

_MEASURES: dict[str, Measure] = {
    "odds-ratio": "common-odds-ratio",
    "chance-better": "excess-chance",
    "utility": "utility-difference",
}
_Listed = Annotated[tuple[LevelOrCode, ...], Field(min_length=2, max_length=MOST_GRADES - 1), Tag("list")]
_Grades = Annotated[
    _Listed | Annotated[GradeRange, Tag("range")],
    Discriminator(lambda value: "range" if isinstance(value, dict | GradeRange) else "list"),
]


class OrdinalEndpoint(FixedWindowEndpoint):
    traits = frozenset({"adjustable"})
    outcome_fields = frozenset({"column", "death", "window_days", "count_pending"})
    method_fields = frozenset({"expected", "measure"})

    # The rest of the program reads `better` as the direction of the effect. More utility, or a greater chance of doing
    # better, is good whichever way the grades run. So the plan's `better` is kept apart, and this follows from it.
    better: SkipJsonSchema[Better] = Field(default="higher", alias="\0", exclude=True)

    type: Literal["ordinal"]
    column: Text
    """The column with each subject's grade."""
    grades: _Grades
    """From the lowest to the highest: a list of codes, each with any label, or a range such as {from: 0, to: 28}."""
    better_grade: Better = Field(alias="better")
    """Whether a lower or a higher grade is good for the subject."""
    missing: OneOrMore[Code] = ()
    """Codes that mean that the grade is unknown."""
    death: Death | None = None
    """Gives the worst grade to subjects who died. Without it, only `column` decides the grade."""
    measure: Literal["odds-ratio", "chance-better", "utility"] = "odds-ratio"
    """What rules test: the common odds ratio, the chance of doing better, or the difference in mean utility."""
    utilities: tuple[Annotated[float, Field(ge=-1e6, le=1e6)], ...] | None = None
    """What each grade is worth, from the lowest, with any grade that `death` adds. More is better."""
    good: FilledCode | None = None
    """The worst grade that is still a good outcome. The first page then shows the share who have one."""
    expected: ExpectedGrades | None = None
    """The odds ratio, and the shares on control, that the trial was designed for."""
    grade_name: Text = "grade"
    """What reports call a grade after the word "median", such as "days free"."""

    def model_post_init(self, context: Any) -> None:
        vars(self)["better"] = self.better_grade if self.measure == "odds-ratio" else "higher"

    @cached_property
    def levels(self) -> tuple[Level, ...]:
        """Every grade from the lowest, with any that death adds. A subject's `value` is their place here."""
        listed = self.grades.levels if isinstance(self.grades, GradeRange) else self.grades
        if self.death is None or place_of(self.death.code, listed) is not None:
            return listed
        dead = Level(code=(self.death.code,), label="Death")
        return (*listed, dead) if self.better_grade == "lower" else (dead, *listed)

    @property
    def worst_place(self) -> int:
        return len(self.levels) - 1 if self.better_grade == "lower" else 0

    def brief_name(self, place: int) -> str:
        """Name a grade by its number if the scale has numbers, and otherwise by its label."""
        level = self.levels[place]
        is_added = isinstance(self.grades, GradeRange) and level.label
        return level.written_code if all(map(is_number, level.code)) and not is_added else level.label or level.name

    @property
    def good_places(self) -> range | None:
        """The places of the grades that are a good outcome, if the plan says which."""
        if self.good is None or (last := place_of(self.good, self.levels)) is None:
            return None
        return range(last + 1) if self.better_grade == "lower" else range(last, len(self.levels))

    @property
    def effect_measure(self) -> Measure:
        return _MEASURES[self.measure]

    def outcome_columns(self) -> list[str]:
        return columns_of(self.column, *([] if self.table else self.subject_columns()))

    def subject_columns(self) -> list[str]:
        return columns_of(self.death.where) if self.death else []

    def question(self) -> dict[str, Any]:
        # A measure matters only as the scale of a margin.
        measure = self.measure if self.tested_margin else None
        return super().question() | {"better": self.better_grade, "measure": measure}

    def roles(self) -> Roles:
        order = dealt(
            f"the order of the grades of {named(self.column)}", *(each.defining_codes for each in self.levels)
        )
        return order | {"the utilities": str(self.implied_outcome()["utilities"])}

    def implied_outcome(self) -> dict[str, Any]:
        utilities = list(self.utilities or ()) if self.measure == "utility" else None
        return {"grades": [each.defining_codes for each in self.levels], "utilities": utilities}

    def shares_fault(self, shares: tuple[float, ...]) -> str | None:
        """Say why these cannot be the shares of control subjects in each grade."""
        if len(shares) != len(self.levels):
            return f"`control_shares` needs {self._one_for_each}"
        held = {worth for worth, share in zip(self.utilities or (), shares, strict=False) if share}
        is_flat = self.measure == "utility" and len(held) < 2
        return "`control_shares` must have subjects in grades of different utility" if is_flat else None

    @property
    def _one_for_each(self) -> str:
        first, last = self.levels[0].name, self.levels[-1].name
        return f"a number for each of the {len(self.levels)} grades, from “{first}” to “{last}”"

    @model_validator(mode="after")
    def _has_grades_in_order(self) -> Self:
        check_distinct(self.levels, self.missing)
        codes = [] if isinstance(self.grades, GradeRange) else [each.code[0] for each in self.grades]
        # With numbers that fall, `better: lower` could mean either end.
        numbers = [float(code) for code in codes if is_number(code)]
        if len(numbers) > 1 and all(later < earlier for earlier, later in pairwise(numbers)):
            raise ValueError("list `grades` from the lowest number up, and say with `better` which end is good")
        if self.death and place_of(self.death.code, self.levels) != self.worst_place:
            raise ValueError(f"where {self.better_grade} is better, `death.code` is not the worst of the `grades`")
        if self.good is not None and len(self.good_places or self.levels) == len(self.levels):
            raise ValueError("`good` must be the code of one of the `grades`, and not of the worst")
        return self

    @model_validator(mode="after")
    def _has_a_number_for_each_grade(self) -> Self:
        if self.utilities is None and self.measure == "utility":
            raise ValueError("`measure: utility` needs `utilities`")
        if self.utilities is not None:
            if len(self.utilities) != len(self.levels):
                raise ValueError(f"`utilities` needs {self._one_for_each}")
            rising = self.utilities[::-1] if self.better_grade == "lower" else self.utilities
            if rising[0] >= rising[-1]:
                raise ValueError(f"{self.better_grade} grades are better, so the best must have more utility")
        if fault := self.expected and self.shares_fault(self.expected.control_shares):
            raise ValueError(fault)
        return self

    @model_validator(mode="after")
    def _has_a_margin_on_its_scale(self) -> Self:
        field = "margin" if self.superiority_margin is None else "superiority_margin"
        size, utilities = self.margin or self.superiority_margin or 0, self.utilities or (0,)
        if self.measure == "odds-ratio":
            self._check_ratio_margin()
        elif self.measure == "chance-better" and size >= 0.5:
            raise ValueError(f"`{field}` is the chance's distance from one half: write 0.05 for five points")
        elif self.measure == "utility" and size >= max(utilities) - min(utilities):
            raise ValueError(f"`{field}` is a difference in mean utility, so less than the range of the `utilities`")
        return self
