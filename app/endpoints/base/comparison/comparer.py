"""How a kind compares one treatment arm with control. Rules and supporting analyses both estimate through this."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Generic

import pandas as pd

from app.endpoints.base.comparison.sample import Sample
from app.endpoints.base.fields import E, Errors
from app.stats.bayes.effect import EffectPosterior
from app.stats.bayes.prior import BetaPrior
from app.stats.binary.counts import Counts
from app.stats.comparison import TOO_FEW_FOR_VARIANCE, Comparison, Estimate
from app.stats.covariates import Covariates
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.exact.split_bounds import SplitModel
from app.stats.missing.analysis import Analysis
from app.stats.regression.outcomes import Outcome
from app.stats.regression.table import compare_by_model

USUAL_ALPHA = 0.025
NO_OUTCOME = NotEstimable("an arm has no subject with an outcome")


@dataclass(frozen=True)
class Comparer(ABC, Generic[E]):
    """The comparison of two arms on one kind of endpoint.

    Its methods take a sample of two arms, in which every subject has an outcome.
    """

    is_t_test: ClassVar[bool] = False

    endpoint: E

    @abstractmethod
    def compare(self, sample: Sample, alpha: float) -> Comparison:
        """Compare the arms by the plan's own method, with an interval of level 1 - 2 alpha."""

    @property
    def compares_means(self) -> bool:
        """Whether the effect is the difference in the mean of `value`, which has a closed form under clustering."""
        return False

    def outcome(self, sample: Sample) -> Outcome:
        """Return the outcome as a regression takes it. Only a kind with the trait `modelled` has one."""
        raise InvalidInput("endpoint", "has no regression model")

    @abstractmethod
    def sufficient(self, rows: pd.DataFrame, groups: pd.DataFrame) -> pd.DataFrame | None:
        """Sum up the rows, within `groups`, into what the R script needs to compute the statistic again."""

    def further_contrasts(self, sample: Sample, comparison: Comparison) -> dict[str, Any]:
        """Return the kind's own fields of a `Contrast`."""
        return {}

    def regress(self, sample: Sample, covariates: Covariates, errors: Errors) -> Comparison:
        """Compare the arms by a regression with these terms. A kind that is not `modelled` brings its own."""
        return compare_by_model(
            outcome=self.outcome(sample),
            treated=sample.treated,
            better=self.endpoint.better,
            covariates=covariates,
            errors=errors,
            margin=self.endpoint.tested_margin,
        )

    def split_model(self, sample: Sample) -> SplitModel | None:
        """Return how cases fall between the arms, for a kind with the trait `split-of-cases`."""
        return None

    def posterior(self, sample: Sample, prior: BetaPrior) -> EffectPosterior | NotEstimable:
        """Return the posterior of the effect, with its chance of beating the endpoint's null."""
        raise InvalidInput("prior", "does not fit this endpoint")

    def planned_errors(self) -> Errors:
        """Return the errors of a further model that is to match the planned test."""
        return "model"

    def own_terms(self, sample: Sample) -> pd.DataFrame:
        """Return the endpoint's adjustment as the labelled terms of a regression."""
        if not self.endpoint.strata:
            return sample.adjusting
        stratum, *others = (sample.adjusting[column].fillna("not recorded") for column in sample.adjusting)
        for other in others:
            stratum = stratum + ", " + other
        return stratum.to_frame(" and ".join(sample.adjusting.columns))

    def imputed_analysis(self, sample: Sample) -> Analysis:
        """Say how each completed data set is analysed. Only a kind with shares or measurements is imputed."""
        raise InvalidInput("endpoint", "cannot be imputed")


def arm_counts(events: pd.Series, treated: pd.Series) -> tuple[Counts, Counts]:
    """Count the subjects with an event, on treatment and on control."""
    treatment, control = events[treated] > 0, events[~treated] > 0
    return Counts(int(treatment.sum()), len(treatment)), Counts(int(control.sum()), len(control))


def has_a_lone_subject(sample: Sample) -> bool:
    return 1 in (sample.treated.sum(), (~sample.treated).sum())


def without_interval(estimate: Estimate) -> Estimate:
    is_given = not isinstance(estimate.interval, NotEstimable)
    return Estimate(estimate.value, TOO_FEW_FOR_VARIANCE) if is_given else estimate


def unless_lone(found: Comparison, sample: Sample) -> Comparison:
    """Withhold a test that adds up each arm's own variance, if an arm is one subject and so seems to have none."""
    if isinstance(found.statistic, NotEstimable) or not has_a_lone_subject(sample):
        return found
    return replace(found, statistic=TOO_FEW_FOR_VARIANCE, estimate=without_interval(found.estimate), caution=None)


def by_cell(rows: pd.DataFrame, groups: pd.DataFrame) -> list[pd.Series]:
    """Return the keys that split the rows by group and arm."""
    return [*(groups[name] for name in groups), rows["treated"].astype(int)]
