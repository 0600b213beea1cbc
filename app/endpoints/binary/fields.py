"""A binary endpoint in a plan: each subject has the event, or does not."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from app.endpoints.base.fields import AdverseEventEndpoint, FixedWindowEndpoint
from app.endpoints.base.roles import Roles, dealt, named
from app.language.section import Code, OneOrMore, Probability, Section, Text
from app.stats.statistic import Measure


class ExpectedRates(Section):
    treatment: Probability
    """The share of subjects on treatment who have the event, such as 0.26."""
    control: Probability
    """The share of subjects on control who have the event, such as 0.35."""


class BinaryEndpoint(FixedWindowEndpoint):
    traits = frozenset({"shares", "events", "adjustable", "modelled"})
    outcome_fields = frozenset({"column", "event", "missing_as", "window_days", "count_pending"})
    method_fields = frozenset({"expected", "measure", "test"})

    type: Literal["binary"]
    column: OneOrMore[Text] = Field(min_length=1)
    """The column with the outcome. With several columns, an event in any of them is an event."""
    event: OneOrMore[Code] = (True, 1)
    """How the data writes that the event happened."""
    no_event: OneOrMore[Code] = (False, 0)
    """How the data writes that it did not."""
    missing: OneOrMore[Code] = ()
    """Codes that mean unknown. A blank is unknown too, unless `event` or `no_event` lists `null`."""
    missing_as: Literal["left-out", "event", "no-event"] = "left-out"
    """Whether a subject with an unknown outcome is left out, or counts as having the event or not having it."""
    measure: Literal["difference", "ratio", "odds-ratio"] = "difference"
    """The effect: treatment's rate minus control's, or the ratio of its rate or its odds to control's."""
    test: Literal["score", "miettinen-nurminen", "wald"] | None = None
    """The test that compares the rates. Default: the score test, or Wald's where there are strata."""
    expected: ExpectedRates | None = None
    """The rates that the trial was designed for."""

    @property
    def rate_test(self) -> Literal["score", "miettinen-nurminen", "wald"]:
        return self.test or ("wald" if self.strata else "score")

    @property
    def test_in_use(self) -> Literal["score", "miettinen-nurminen", "wald"]:
        """The test that the comparison makes. A regression gives Wald's, but for the score test of an odds ratio."""
        is_wald = self.covariates and (self.measure, self.rate_test) != ("odds-ratio", "score")
        return "wald" if is_wald else self.rate_test

    @property
    def effect_measure(self) -> Measure:
        return self.measure

    @property
    def modelled_measure(self) -> Measure:
        return "odds-ratio"

    def measured_by(self, measure: str | None) -> Self:
        # A margin holds only on the scale for which it was set.
        return (
            self if measure in (None, self.measure) else self.without_margin().model_copy(update={"measure": measure})
        )

    def as_observed(self) -> Self:
        return self.model_copy(update={"missing_as": "left-out"})

    def question(self) -> dict[str, Any]:
        # A measure matters only as the scale of a margin.
        return super().question() | {"measure": self.measure if self.null.has_margin else None}

    def roles(self) -> Roles:
        return dealt(f"the meaning of the codes of {named(*self.column)}", self.event, self.no_event)

    def implied_outcome(self) -> dict[str, Any]:
        return {"blank_is_no_event": None in self.no_event or None}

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


def of_adverse_events(stated: AdverseEventEndpoint, population: str | None) -> BinaryEndpoint:
    """Return the endpoint as which a kind of adverse event is analysed."""
    return BinaryEndpoint(
        type="binary", label=stated.label, column=("-",), better="lower", measure=stated.measure, population=population
    )
