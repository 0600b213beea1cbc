"""A win ratio in a plan: a hierarchy of outcomes, on which every treated subject is compared with every control."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from app.endpoints.base.fields import Endpoint
from app.endpoints.base.roles import Roles, dealt, named
from app.endpoints.win_ratio.fields.levels import AnyLevel
from app.language.section import Count, Section
from app.ledger.terms import Unit
from app.stats.statistic import Measure

_MOST_LEVELS = 8


class ExpectedWins(Section):
    win_ratio: float = Field(ge=0.001, le=1000)
    """The pairs that treatment wins, over those that it loses."""
    tied_pairs: float = Field(ge=0, le=0.999)
    """The share of pairs that no level decides, at the final analysis."""


class WinRatioEndpoint(Endpoint):
    outcome_fields = frozenset({"window_days"})
    # Ties that come of censoring, or of missing values, cost less than Yu and Ganju's formula takes them to.
    outruns_planned_information = True

    type: Literal["win-ratio"]
    better: Literal["higher"] = "higher"
    """A higher win ratio always favours treatment. Each level has its own direction."""
    levels: tuple[AnyLevel, ...] = Field(min_length=1, max_length=_MOST_LEVELS)
    """The outcomes, gravest first. The first that tells two subjects apart decides their pair."""
    window_days: Count | None = None
    """If given, a subject is pending until this many days from enrolment, and every time is cut there."""
    expected: ExpectedWins | None = None
    """The win ratio, and the share of ties, that the trial was designed for."""

    @property
    def components(self) -> tuple[Endpoint, ...]:
        return tuple(level.as_endpoint(self.table) for level in self.levels)

    @property
    def effect_measure(self) -> Measure:
        return "win-ratio"

    @property
    def window(self) -> int | None:
        return self.window_days

    @property
    def field_that_needs_enrolment(self) -> str | None:
        return "levels" if any(each.window for each in self.components) else super().field_that_needs_enrolment

    @property
    def awaits_its_window(self) -> bool:
        return True

    @property
    def information_unit(self) -> Unit:
        return "statistical"

    def information_fault(self, unit: Unit) -> str | None:
        if unit == "events":
            return "cannot be events for a win ratio, since every level adds to it"
        windows = {each.window for each in self.components}
        is_known_at_once = len(windows) == 1 and not any(
            each.gives("censored-times", "recurrences") for each in self.components
        )
        if unit == "subjects" and self.window_days is None and not is_known_at_once:
            return "can be subjects only if each counts once their follow-up is over: give the endpoint `window_days`"
        return None

    def outcome_columns(self) -> list[str]:
        return list(dict.fromkeys(column for each in self.components for column in each.outcome_columns()))

    def question(self) -> dict[str, Any]:
        return super().question() | {"levels": [[each.type, each.better, each.threshold] for each in self.levels]}

    def roles(self) -> Roles:
        """Know a level by its label, and also by what it reads, so that renaming one of the two hides no move."""
        labels = ([each.label] for each in self.levels)
        reads = ([named(each.table, *each.outcome_columns())] for each in self.components)
        roles = dealt("the order of the levels", *labels) | dealt("the order of the levels' columns", *reads)
        for number, each in enumerate(self.components, start=1):
            roles |= {f"{name}, in level {number}": role for name, role in each.roles().items()}
            if each.gives("recurrences"):
                roles[f"the window of level {number}"] = str(each.window)
        return roles | {"the longest follow-up": str(self.window_days)}

    def implied_outcome(self) -> dict[str, Any]:
        # A unit says where a window ends.
        units = [getattr(each, "unit", None) if self.window or each.window else None for each in self.components]
        return {"units": units if any(units) else None}

    @model_validator(mode="before")
    @classmethod
    def _takes_no_covariates(cls, stated: Any) -> Any:
        if isinstance(stated, dict) and "covariates" in stated:
            raise ValueError("a win ratio takes no `covariates`; give categories as `strata`, within which pairs form")
        return stated

    @model_validator(mode="after")
    def _has_distinct_levels_within_its_window(self) -> Self:
        if len({level.label.casefold() for level in self.levels}) < len(self.levels):
            raise ValueError("each of the `levels` needs its own `label`")
        if self.window_days and any((each.window or 0) > self.window_days for each in self.components):
            raise ValueError("no level's `window_days` may be longer than the endpoint's")
        self._check_ratio_margin()
        return self
