"""Analyses that compare the arms on an endpoint."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.endpoints.base.fields import Errors
from app.language.analyses import (
    AnalysisBase,
    Grouping,
    Groupings,
    MayAddSubjects,
    Need,
    OfSubjects,
    Variables,
    needs_of,
)
from app.language.conditions import Condition
from app.language.section import OneOrMore, OrItsColumn, Probability, Section, Text

Method = Literal["planned", "regression", "linear", "ranks", "bayesian"]
InteractionTest = Literal["likelihood-ratio", "score", "wald"]


class How(Section):
    method: Method | None = None
    """How the arms are compared. Default: `regression` given covariates, errors or a measure; `bayesian` under a
    Bayesian rule with an exact model; else `planned`, the endpoint's own test."""
    covariates: Variables | None = None
    """The columns that a regression adjusts for. Default: the endpoint's own covariates or strata."""
    errors: Errors | None = None
    """A regression's standard errors: the model's own, or robust ones. Default: `sandwich`."""
    measure: Literal["difference", "ratio", "odds-ratio"] | None = None
    """For the regression of a binary endpoint. Default: the endpoint's own."""

    @property
    def states_a_model(self) -> bool:
        return (self.covariates, self.errors, self.measure) != (None, None, None)

    @model_validator(mode="after")
    def _has_a_model(self) -> Self:
        if self.states_a_model and self.method not in (None, "regression", "linear"):
            raise ValueError("`covariates`, `errors` and `measure` go with `method: regression`")
        if self.measure and self.method == "linear":
            raise ValueError("a linear model gives a difference, so remove `measure`")
        return self


class OfEndpoints(OfSubjects):
    endpoint: OneOrMore[Text] = Field(min_length=1)
    """Entries of `endpoints` or `supporting_endpoints`."""

    def endpoints(self) -> tuple[str, ...]:
        return self.endpoint


class ComparisonAnalysis(How, MayAddSubjects):
    """Each endpoint in each population."""

    type: Literal["comparison"]
    endpoint: OneOrMore[Text] = Field(min_length=1)
    """Entries of `endpoints` or `supporting_endpoints`."""
    population: OneOrMore[Text] = ()
    """The entries of `populations` in each of which to compare the arms. Default: the endpoint's own."""
    where: Condition | None = None
    """Keeps only these subjects."""
    checks: Text | None = None
    """The entry of `endpoints` whose conclusion this puts to the test. Default: each endpoint itself."""
    forest: bool = False
    """Also draw the effects in a forest plot, one for each measure among them."""

    def endpoints(self) -> tuple[str, ...]:
        return (*self.endpoint, *([self.checks] if self.checks else []))

    def populations(self) -> tuple[str, ...]:
        return self.population

    def needs(self) -> Iterator[Need]:
        return needs_of(None, self.where, *self.covariates or ())


class SubgroupsAnalysis(How, OfEndpoints):
    type: Literal["subgroups"]
    by: Groupings = Field(min_length=1)
    """The groupings of subjects. Each gets an effect in every group, and a test of interaction."""
    alpha: Probability = 0.05
    """An interaction p at or below this is flagged, and the estimate adjusted for that grouping is added."""
    test: InteractionTest | Literal["cochran"] | None = None
    """`cochran` is on the effect's own scale. Default: `wald` given `errors: sandwich`, else `likelihood-ratio`."""
    imputed: bool = False
    """Run the endpoint's own `imputation` within each group. Tests of interaction still use complete cases."""

    @model_validator(mode="after")
    def _imputes_for_the_planned_test(self) -> Self:
        if self.imputed and (self.states_a_model or self.method not in (None, "planned")):
            raise ValueError("`imputed` repeats the endpoint's own test in each group, so state no other method")
        return self

    def needs(self) -> Iterator[Need]:
        return needs_of(None, *self.by, *self.covariates or ())


class PoolabilityAnalysis(OfEndpoints):
    type: Literal["poolability"]
    by: Annotated[Grouping, OrItsColumn()] | None = None
    """The column that names each subject's site, or other group. Default: `subjects.site`."""
    alpha: Probability = 0.15
    """The level at which the sites are taken to differ."""
    test: InteractionTest = "likelihood-ratio"
    """The test of the effect of site, and of its interaction with treatment."""
    smallest: int = Field(default=0, ge=0)
    """Sites with fewer subjects than this form one group."""
    both_outcomes: bool = False
    """Merge further, until each arm of each group has a subject with the event and one without."""
    explained_by: Variables = ()
    """If the sites differ, those of these that go with the outcome are adjusted for, and the test repeated."""
    enter: Probability = 0.2
    """The level at which a variable of `explained_by` is taken to go with the outcome."""

    def needs(self) -> Iterator[Need]:
        return needs_of(None, self.by, *self.explained_by)

    @model_validator(mode="after")
    def _has_sites(self) -> Self:
        if self.by and self.by.groups:
            raise ValueError("`by` must be a column here, so that each subject is in one group")
        return self


class ScreeningAnalysis(OfEndpoints):
    """Each candidate beside treatment, then those that pass together."""

    type: Literal["screening"]
    candidates: Variables = Field(min_length=1)
    """The columns of the subject table to try as covariates."""
    enter: Probability = 0.1
    """A candidate enters the joint model if its p, beside treatment alone, is at most this."""
    stay: Probability = 0.1
    """A candidate stays in the model if its p, beside the other candidates, is at most this."""
    interaction: Probability = 0.05
    """A candidate with a p below this is also tested for an interaction with treatment."""
    errors: Errors = "model"
    """The standard errors: the model's own, or robust ones."""

    def needs(self) -> Iterator[Need]:
        return needs_of(None, *self.candidates)


class OrderStep(Section):
    rule: Text | None = None
    """A boundaries or Bayesian rule, whose verdict this step takes."""
    endpoint: Text | None = None
    """In place of `rule`, an endpoint that this step tests itself."""
    test: Literal["superiority", "non-inferiority", "posterior"] | None = None
    """Default: against the endpoint's margin, if it has one. `superiority` and `posterior` test for any benefit."""
    threshold: Probability | None = None
    """The posterior probability of benefit to exceed."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.rule is None) == (self.endpoint is None):
            raise ValueError("give exactly one of `rule` and `endpoint`")
        if self.rule and (self.test or self.threshold):
            raise ValueError("a rule brings its own test, so remove `test` and `threshold`")
        if (self.test == "posterior") != (self.threshold is not None):
            raise ValueError("`test: posterior` and `threshold` go together")
        return self


class OrderAnalysis(AnalysisBase):
    """A fixed sequence: each step is tested only if all before it succeed."""

    type: Literal["testing-order"]
    steps: tuple[OrderStep, ...] = Field(min_length=1, max_length=30)
    """The hypotheses, in the order of testing."""
    alpha: float = Field(default=0.025, gt=0, lt=0.5)
    """One-sided, for each step that has no rule."""
    treatment: Text | None = None
    """The arm to compare with control, or a factor. Needed only where there is more than one."""

    def endpoints(self) -> tuple[str, ...]:
        return tuple(step.endpoint for step in self.steps if step.endpoint)
