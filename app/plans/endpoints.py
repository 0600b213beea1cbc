"""Endpoints: how each outcome is read, and how the arms are compared on it."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.language.conditions import Condition, columns_of
from app.language.section import Code, Count, OneOrMore, Probability, Section, Text
from app.language.tables import Covariate

_MEANING = {"type", "column", "time", "status", "censored", "event", "better", "margin", "window_days", "population"}


class EndpointBase(Section):
    label: Text
    better: Literal["lower", "higher"]
    """Whether a lower or a higher rate, value or hazard is good for the subject."""
    population: Text | None = None
    """Default: all enrolled subjects, as randomised."""
    also_in: OneOrMore[Text] = ()
    """Further populations in which to repeat the comparison, in support. No rule reads them."""
    table: Text | None = None
    """The entry of `tables` that holds the outcome. Default: the subject table."""
    margin: float | None = Field(default=None, gt=0)
    """The non-inferiority margin: a difference such as 0.10, or the worst acceptable ratio, such as 1.3."""
    strata: OneOrMore[Text] = ()
    """Columns of the subject table that stratify the comparison."""

    def adjustment_columns(self) -> list[str]:
        return list(self.strata)

    def meaning(self) -> str:
        """Results under two versions of a plan are values of one thing only if this is the same. Reviews store it."""
        fields = self.model_dump(mode="json", include=_MEANING)
        return repr({k: sorted(map(str, v)) if isinstance(v, list) else v for k, v in sorted(fields.items())})

    def _check_ratio_margin(self) -> None:
        if self.margin is not None and (self.margin <= 1 if self.better == "lower" else self.margin >= 1):
            side = "above" if self.better == "lower" else "below"
            raise ValueError(f"where {self.better} is better, `margin` for a ratio must be {side} 1")


class FixedWindowEndpoint(EndpointBase):
    window_days: Count | None = None
    """Days from enrolment until the outcome is known. Until then the subject is pending."""
    count_pending: bool = False
    """Count an outcome that is already recorded although its window is still open."""
    covariates: tuple[Covariate, ...] = ()
    """Baseline columns to adjust for, by regression."""

    def adjustment_columns(self) -> list[str]:
        return columns_of(*self.strata, *(covariate.column for covariate in self.covariates))

    @model_validator(mode="after")
    def _adjusts_one_way(self) -> Self:
        if self.strata and self.covariates:
            raise ValueError("give `strata` or `covariates`, not both; a stratum can be a covariate of type category")
        return self


class ExpectedRates(Section):
    treatment: Probability
    control: Probability


class BinaryEndpoint(FixedWindowEndpoint):
    type: Literal["binary"]
    column: OneOrMore[Text] = Field(min_length=1)
    """With several columns, an event in any of them is an event."""
    event: OneOrMore[Code] = (True, 1)
    no_event: OneOrMore[Code] = (False, 0)
    missing: OneOrMore[Code] = ()
    """Codes that mean unknown. A blank is unknown too, unless `event` or `no_event` lists `null`."""
    missing_as: Literal["left-out", "event", "no-event"] = "left-out"
    measure: Literal["difference", "ratio", "odds-ratio"] = "difference"
    test: Literal["score", "miettinen-nurminen", "wald"] | None = None
    """Default: the score test, or Wald's where there are strata."""
    expected: ExpectedRates | None = None
    """The rates that the trial was designed for."""

    @property
    def rate_test(self) -> Literal["score", "miettinen-nurminen", "wald"]:
        return self.test or ("wald" if self.strata else "score")

    def outcome_columns(self) -> list[str]:
        return list(self.column)

    @model_validator(mode="after")
    def _fits_its_measure(self) -> Self:
        if self.covariates and self.test not in (None, "wald") and (self.measure, self.test) != ("odds-ratio", "score"):
            raise ValueError("with `covariates` the test is `wald`, or `score` for `measure: odds-ratio`")
        if self.measure != "difference":
            self._check_ratio_margin()
        elif self.margin is not None and self.margin >= 1:
            raise ValueError("`margin` for a difference in rates is a fraction: write 0.10 for ten points")
        return self


class ExpectedDifference(Section):
    difference: float
    """Treatment minus control."""
    sd: float = Field(gt=0)


class ContinuousEndpoint(FixedWindowEndpoint):
    type: Literal["continuous"]
    column: Text
    missing: OneOrMore[Code] = ()
    variance: Literal["pooled", "welch", "sandwich"] = "pooled"
    expected: ExpectedDifference | None = None

    def outcome_columns(self) -> list[str]:
        return [self.column]

    @model_validator(mode="after")
    def _welch_stands_alone(self) -> Self:
        if self.variance == "welch" and self.adjustment_columns():
            raise ValueError("Welch's variance takes no strata or covariates; use `variance: sandwich`")
        return self


class ExpectedHazardRatio(Section):
    hazard_ratio: float = Field(gt=0)


class TimeToEventEndpoint(EndpointBase):
    type: Literal["time-to-event"]
    time: Text
    """The column with the time to the event, or to censoring."""
    unit: Literal["minutes", "hours", "days", "weeks", "months", "years"] = "days"
    status: Text | None = None
    """The column that says whether the event happened, in the codes `event` and `no_event`."""
    event: OneOrMore[Code] = (True, 1)
    no_event: OneOrMore[Code] = (False, 0)
    censored: Text | None = None
    """In place of `status`, an ADaM CNSR column: 0 is an event, and any positive number is censored."""
    test: Literal["log-rank", "wald"] = "log-rank"
    ties: Literal["efron", "breslow"] = "efron"
    expected: ExpectedHazardRatio | None = None

    def outcome_columns(self) -> list[str]:
        return columns_of(self.time, self.status, self.censored)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.status is None) == (self.censored is None):
            raise ValueError("give exactly one of `status` and `censored`")
        if self.status and self.status.upper() == "CNSR" and "event" not in self.model_fields_set:
            raise ValueError("in CNSR a 0 is an event, so write `censored: CNSR` in place of `status`")
        if self.better == "higher" and self.expected is None:
            raise ValueError(
                "`better` is about the hazard, so for death or relapse it is `lower`. "
                "If the event really is good, such as recovery, confirm that by stating `expected`"
            )
        self._check_ratio_margin()
        return self


AnyEndpoint = BinaryEndpoint | ContinuousEndpoint | TimeToEventEndpoint
Endpoint = Annotated[AnyEndpoint, Field(discriminator="type")]


class AdverseEventEndpoint(Section):
    """Whether a subject of the safety population had a treatment-emergent adverse event of some kind."""

    type: Literal["adverse-event"]
    label: Text
    where: Condition | None = None
    """Default: any such event."""
    measure: Literal["difference", "ratio", "odds-ratio"] = "difference"

    def as_binary(self, population: str | None) -> BinaryEndpoint:
        return BinaryEndpoint(
            type="binary", label=self.label, column=("-",), better="lower", measure=self.measure, population=population
        )


SupportingEndpoint = Annotated[AnyEndpoint | AdverseEventEndpoint, Field(discriminator="type")]


class EventGroup(Section):
    """Something whose frequency a safety test compares: a binary endpoint, or a kind of adverse event."""

    label: Text
    endpoint: Text | None = None
    where: Condition | None = None
    """A condition on treatment-emergent adverse events. With neither this nor `endpoint`, any of them counts."""
    background: Probability | None = None
    """The rate expected in such subjects without the treatment, shown beside each arm's."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.endpoint is not None and self.where is not None:
            raise ValueError("give `endpoint` or `where`, not both")
        return self
