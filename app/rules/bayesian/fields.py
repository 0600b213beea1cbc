"""A Bayesian rule in a plan."""

from typing import Literal

from pydantic import Field

from app.language.section import OneOrMore, Probability, Section, Text
from app.rules.base.fields import ComparisonRule
from app.stats.bayes.prior import Normal, Prior


class NormalPrior(Section):
    mean: float = 0
    sd: float = Field(gt=0)


class Priors(Section):
    control_log_odds: NormalPrior = NormalPrior(sd=10)
    log_odds_ratio: NormalPrior = NormalPrior(sd=1)


class BayesianRule(ComparisonRule):
    """Success by posterior probability and futility by predictive probability, for a binary endpoint."""

    type: Literal["bayesian"]
    prior: Priors = Priors()
    success: OneOrMore[Probability] = Field(min_length=1)
    """The posterior probability of benefit to exceed: one value, or one for each review that tests efficacy."""
    futility_below: Probability | None = None
    """A predictive probability of final success below this suggests futility."""
    after: Text | None = None
    """Another Bayesian rule, listed earlier. This one is tested only at a review where that one succeeds."""

    @property
    def gate(self) -> str | None:
        return self.after

    @property
    def engine_prior(self) -> Prior:
        return Prior(**{name: Normal(normal.mean, normal.sd) for name, normal in self.prior})
