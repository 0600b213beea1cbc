"""What every endpoint states in a plan, and what the rest of the program may ask of its fields."""

from abc import abstractmethod
from collections.abc import Collection
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self, TypeVar

from pydantic import Field, model_validator

from app.endpoints.base.null import Null
from app.endpoints.base.roles import Roles
from app.language.conditions import Condition, columns_of
from app.language.imputation import DecidingImputation
from app.language.section import Count, OneOrMore, Section, Text
from app.language.tables import Covariate
from app.ledger.events import Restart
from app.ledger.terms import Unit
from app.stats.comparison import Margin, null_value
from app.stats.estimable import InvalidInput
from app.stats.statistic import Measure

# Results store `meaning()`, so this list cannot change.
_MEANING = {"type", "column", "time", "status", "censored", "event", "better", "margin", "window_days", "population"}


Trait = Literal[
    "shares",
    "events",
    "recurrences",
    "measurements",
    "censored-times",
    "split-of-cases",
    "adjustable",
    "modelled",
    "supplied",
]
"""What an endpoint's data can give. A rule or an analysis asks for a trait, and never for a kind.

With `shares` each subject has the event or does not. With `events` they can be counted. With `measurements` each
subject has a number. With `censored-times` each has a time that ends at the event, or at censoring. With
`recurrences` each has a number of events in a time at risk. With
`split-of-cases` the test goes by how the events fall between the arms, so bounds can be read as splits and summed.

An `adjustable` endpoint can be compared again with other covariates, by its comparer's `regress`. A `modelled` one
also has an `Outcome` in `stats.regression`, which screening and pooling across sites need.

A `supplied` endpoint has no outcomes in the data: the statistician gives its estimate to each run.
"""


@dataclass(frozen=True)
class FirstEvent:
    unit: str
    """That of the times."""
    status: str | None
    """The column that says whether the event happened, if there is one."""
    days_before_risk: int = 0
    """The first days of follow-up, in which an event does not count."""
    horizon: float | None = None
    """The time up to which the arms are compared, if there is a limit."""


class Endpoint(Section):
    traits: ClassVar[frozenset[Trait]] = frozenset()
    compares_arms: ClassVar[bool] = True
    """If not, the kind has its own tables, key and evidence, and cannot be listed under `endpoints`."""
    outcome_fields: ClassVar[frozenset[str]]
    """The fields that say what the outcome is. A change to one of them changes the hypothesis."""
    method_fields: ClassVar[frozenset[str]] = frozenset({"expected"})
    """The fields that say how the arms are compared. A correction may not change them."""
    sized_in: ClassVar[Literal["subjects", "events"]] = "subjects"
    """What a required size counts."""
    outruns_planned_information: ClassVar[bool] = False
    """Whether a trial that goes just as expected can have far more information than its design's formula says."""

    label: Text
    """The words that reports use."""
    better: Literal["lower", "higher"]
    """Whether a lower or a higher rate, value or hazard is good for the subject."""
    population: Text | None = None
    """The entry of `populations` that is analysed. Default: all enrolled subjects, as randomised."""
    also_in: OneOrMore[Text] = ()
    """Further populations in which to repeat the comparison, in support. No rule reads them."""
    table: Text | None = None
    """The entry of `tables` that holds the outcome. Default: the subject table."""
    margin: float | None = Field(default=None, gt=0)
    """The non-inferiority margin: a difference such as 0.10, or the worst acceptable ratio, such as 1.3."""
    superiority_margin: float | None = Field(default=None, gt=0)
    """The benefit that treatment must exceed: a difference such as 0.05, or a ratio such as 0.8. Not with `margin`."""
    strata: OneOrMore[Text] = ()
    """Columns of the subject table that stratify the comparison."""
    imputation: DecidingImputation | None = None
    """Makes the multiply imputed estimate the one that decides. For a binary or a continuous endpoint."""

    # Each kind declares these as fields, after those above. The ledger stores a digest that depends on that order.
    if TYPE_CHECKING:

        @property
        def type(self) -> str: ...

        @property
        def expected(self) -> Section | None: ...

    @property
    @abstractmethod
    def effect_measure(self) -> Measure:
        """The measure by which the plan compares the arms."""

    @property
    def modelled_measure(self) -> Measure:
        """The measure of a regression's coefficient for treatment."""
        return self.effect_measure

    @property
    def null(self) -> Null:
        return Null(self.margin, self.superiority_margin)

    @property
    def tested_margin(self) -> Margin:
        """Where the null hypothesis lies, as the methods in `stats` take it."""
        return self.null.tested

    def without_margin(self) -> Self:
        """Return this endpoint as a test of no effect."""
        return self.model_copy(update={"margin": None, "superiority_margin": None})

    @abstractmethod
    def outcome_columns(self) -> list[str]:
        """Return the columns that hold the outcome."""

    def subject_columns(self) -> list[str]:
        """Return the columns of the subject table that are read beside those, such as the end of follow-up."""
        return []

    def starting_columns(self) -> list[str]:
        """Return those of the `subject_columns` that are known at the start. The rest are as closed as the outcome."""
        return []

    @property
    def components(self) -> tuple["Endpoint", ...]:
        """The outcomes of other kinds of which this one is made. Each is read from its own table, by its own kind."""
        return ()

    @property
    def mixes_outcomes(self) -> bool:
        """Whether its result rests on several outcomes, so that a benefit in one can hide more of another."""
        return bool(self.components)

    @property
    def sources(self) -> tuple["Endpoint", ...]:
        """What is read from the tables: the components, or else the endpoint itself."""
        return self.components or (self,)

    @property
    def has_many_rows(self) -> bool:
        """Whether its `table` may have any number of rows for a subject."""
        return False

    @property
    def window(self) -> int | None:
        """The days from enrolment until the outcome is known, if it is known all at once."""
        return None

    @property
    def days_until_counted(self) -> int:
        """The days from enrolment until a subject counts towards a review's size."""
        return self.window or 0

    @property
    def field_that_needs_enrolment(self) -> str | None:
        """The field that makes no sense unless the plan has dates of enrolment, if there is one."""
        return "window_days" if self.window else None

    @property
    def awaits_its_window(self) -> bool:
        """Whether a subject stays out of the analysis until the outcome's window has closed."""
        return False

    @property
    def days_until_summarised(self) -> int:
        """The days from enrolment until a subject counts in every part of the summary, other than a curve."""
        return max((each.window or 0 for each in (self, *self.components) if each.awaits_its_window), default=0)

    @property
    def time_unit(self) -> str | None:
        """The unit of the time at risk, if there is one."""
        return None

    @property
    def first_event(self) -> FirstEvent | None:
        """How each subject is followed to their first event, or None if the endpoint is not the time to one."""
        return None

    @property
    def effect_unit(self) -> str | None:
        """The unit of the effect, if it is a time."""
        return None

    @property
    def information_unit(self) -> Unit:
        """What a rule counts as information, unless it says otherwise."""
        return self.sized_in

    def information_fault(self, unit: Unit) -> str | None:
        """Say why information cannot be counted in this unit."""
        is_lacking = unit == "events" and not self.gives("events")
        return f"cannot be events for a {self.type} endpoint" if is_lacking else None

    def gives(self, *traits: Trait) -> bool:
        """Say whether the data has any of these traits."""
        return not self.traits.isdisjoint(traits)

    def adjusted_for(self) -> list[Covariate]:
        """Return the baseline columns that the comparison allows for, with the strata as categories."""
        return [Covariate(column=column, type="category") for column in self.strata]

    def adjustment_columns(self) -> list[str]:
        return columns_of(*(each.column for each in self.adjusted_for()))

    def measured_by(self, measure: str | None) -> Self:
        """Return this endpoint compared by another measure, if it has a choice of them."""
        return self

    def as_observed(self) -> Self:
        """Return this endpoint without any filling in of missing outcomes."""
        return self

    def after_restart(self, restart: Restart, names: Collection[str]) -> Self:
        """Return this endpoint as an accepted restart has left it. `names` are those of all the plan's endpoints."""
        return self

    def question(self) -> dict[str, Any]:
        """Return the part of the hypothesis that no clerical change can touch. The ledger stores it."""
        imputed = {"imputed": True} if self.imputation else {}
        return {"type": self.type, "better": self.better, **asdict(self.null), **imputed}

    def roles(self) -> Roles:
        """Return what a clerical change may rename, but may not otherwise change. The ledger stores it."""
        return {}

    def implied_outcome(self) -> dict[str, Any]:
        """Return whatever else defines the outcome, beside the `outcome_fields`. The ledger stores it."""
        return {}

    def evened_out(self) -> Self | None:
        """Return this endpoint without the names or order in its `outcome_fields` that make no difference, if any."""
        return None

    def meaning(self) -> str:
        """Return the text by which results say what an endpoint meant."""
        fields = self.model_dump(mode="json", include=_MEANING)
        fields |= {"superiority_margin": self.superiority_margin} if self.superiority_margin else {}
        return repr({k: sorted(map(str, v)) if isinstance(v, list) else v for k, v in sorted(fields.items())})

    @model_validator(mode="after")
    def _has_one_null(self) -> Self:
        if self.superiority_margin is None:
            return self
        if self.margin is not None:
            raise ValueError("give `margin` or `superiority_margin`, not both")
        try:
            null_value(measure=self.effect_measure, better=self.better, margin=self.tested_margin)
        except InvalidInput as error:
            raise ValueError(f"`superiority_margin` {error.problem}") from None
        return self

    def _check_one_adjustment(self, covariates: Collection[Covariate]) -> None:
        if self.strata and covariates:
            raise ValueError("give `strata` or `covariates`, not both; a stratum can be a covariate of type category")

    def _check_ratio_margin(self) -> None:
        if self.margin is not None and (self.margin <= 1 if self.better == "lower" else self.margin >= 1):
            side = "above" if self.better == "lower" else "below"
            raise ValueError(
                f"where {self.better} is better, `margin` for a ratio must be {side} 1. "
                f"To require a benefit beyond a ratio of {self.margin:g}, write `superiority_margin` in its place"
            )


class FixedWindowEndpoint(Endpoint):
    window_days: Count | None = None
    """Days from enrolment until the outcome is known. Until then the subject is pending."""
    count_pending: bool = False
    """Count an outcome that is already recorded although its window is still open."""
    covariates: tuple[Covariate, ...] = ()
    """Baseline columns to adjust for, by regression."""

    @property
    def window(self) -> int | None:
        return self.window_days

    @property
    def awaits_its_window(self) -> bool:
        return True

    def adjusted_for(self) -> list[Covariate]:
        return [*super().adjusted_for(), *self.covariates]

    @model_validator(mode="after")
    def _adjusts_one_way(self) -> Self:
        self._check_one_adjustment(self.covariates)
        return self


class AdverseEventEndpoint(Section):
    """Whether a subject of the safety population had a treatment-emergent adverse event of some kind."""

    type: Literal["adverse-event"]
    label: Text
    """The words that reports use."""
    where: Condition | None = None
    """Which adverse events count. Default: any that is treatment-emergent."""
    measure: Literal["difference", "ratio", "odds-ratio"] = "difference"
    """How the arms' shares of subjects with such an event are compared."""


E = TypeVar("E", bound=Endpoint)
Errors = Literal["model", "sandwich"]
