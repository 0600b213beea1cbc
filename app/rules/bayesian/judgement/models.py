"""The models by which a Bayesian rule weighs its evidence. The form of the rule's prior says which one applies."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from app.endpoints.base.evidence import Estimated
from app.endpoints.base.fields import Endpoint
from app.rules.base.judgement.course import later_sizes, most_growth, most_to_come, own_unit, planned_fraction
from app.rules.base.judgement.needs import RuleContext
from app.rules.base.later_information import later_information
from app.rules.base.outline import PlanOutline
from app.rules.bayesian.design import effect_prior_in_words, normal_model, split_bounds
from app.rules.bayesian.fields import BayesianRule
from app.rules.bayesian.judgement.density import difference_density
from app.stats.bayes.effect import EffectPosterior
from app.stats.bayes.normal import NormalModel
from app.stats.bayes.posterior import Posterior, posterior
from app.stats.bayes.predictive import predictive_probability
from app.stats.bayes.prior import BetaPrior, Prior
from app.stats.bayes.split import efficacy_density, predictive_chances
from app.stats.comparison import benefit_sign, critical_z, natural_scale, wald_estimate, working_scale
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.exact.split_bounds import SplitBound, SplitModel
from app.stats.operating.splits import MOST_CASES, TOO_MANY_CASES
from app.stats.statistic import Better, Statistic

_BINS, _DRAWN = 80, 3.5


@dataclass(frozen=True)
class Model(ABC):
    plan: PlanOutline
    rule: BayesianRule
    pair: Estimated
    final_sizes: tuple[float, float]
    """The rule's own subjects or events at the final analysis, shared between treatment and control as allocated."""
    fraction: float
    """The share of those that is planned for this review."""

    @property
    @abstractmethod
    def posterior(self) -> Posterior | EffectPosterior | None:
        """The posterior, which only a model that is `unjudged` may lack."""

    @property
    @abstractmethod
    def unjudged(self) -> NotEstimable | None:
        """Why the data can give no verdict. Nothing below is then asked."""

    @abstractmethod
    def predictive(self) -> float | NotEstimable:
        """Return the chance of success at the final analysis."""

    @abstractmethod
    def density(self) -> list[tuple[float, float]]:
        """Return the posterior density of the effect, for drawing."""

    @property
    def final_information(self) -> float | None:
        """The 1 / SE² that the predictive probability expects at the end, if the model goes by that."""
        return None

    @property
    def reached(self) -> int:
        """The rule's own subjects or events today."""
        return self.pair.events if own_unit(self.plan, self.rule.endpoint) == "events" else self.pair.subjects

    @property
    def growth(self) -> float:
        """The information that the predictive probability expects at the end, over today's."""
        return max(sum(self.final_sizes) / max(self.reached, 1), 1.0)

    def splits(self, success: float | None, futility: float | None) -> dict[str, SplitBound]:
        """Return these thresholds as splits of today's cases, if the model is of those."""
        return {}


def model_of(context: RuleContext, rule: BayesianRule, pair: Estimated) -> Model:
    """Return the rule's model. It looks ahead to the final sizes, or to as much of them as can still be reached."""
    plan, prior, fraction = context.plan, rule.engine_prior, planned_fraction(context)
    planned = later_sizes(context, rule)
    if prior is None:
        return _NormalEstimate(plan, rule, pair, planned, fraction, most_growth(context, rule))
    to_come = most_to_come(context, rule)
    if isinstance(prior, BetaPrior):
        share = min((pair.events + sum(to_come)) / sum(planned), 1.0)
        return _SplitOfCases(plan, rule, pair, (share * planned[0], share * planned[1]), fraction, prior)
    treated, controls = (min(size, arm.n + more) for size, arm, more in zip(planned, pair.counts, to_come, strict=True))
    return _TwoRates(plan, rule, pair, (treated, controls), fraction, prior)


@dataclass(frozen=True)
class _TwoRates(Model):
    prior: Prior

    @cached_property
    def posterior(self) -> Posterior:
        treatment, control = self.pair.counts
        return posterior(treatment=treatment, control=control, better=self._better, prior=self.prior)

    @property
    def unjudged(self) -> NotEstimable | None:
        return None if all(arm.n for arm in self.pair.counts) else NotEstimable("an arm has no subject with an outcome")

    def predictive(self) -> float | NotEstimable:
        (treatment, control), (treatment_size, control_size) = self.pair.counts, self.final_sizes
        try:
            return predictive_probability(
                treatment=treatment,
                control=control,
                treatment_final_n=max(treatment.n, round(treatment_size)),
                control_final_n=max(control.n, round(control_size)),
                threshold=self.rule.success[-1],
                better=self._better,
                prior=self.prior,
            )
        except InvalidInput as error:
            return NotEstimable(f"the trial is beyond the method's limits ({error})")

    def density(self) -> list[tuple[float, float]]:
        treatment, control = self.pair.counts
        return difference_density(treatment, control, self.prior, self.posterior.difference.interval)

    @property
    def _better(self) -> Better:
        return self.plan.endpoints[self.rule.endpoint].better


@dataclass(frozen=True)
class _SplitOfCases(Model):
    prior: BetaPrior

    @property
    def posterior(self) -> EffectPosterior | None:
        return None if isinstance(self._found, NotEstimable) else self._found

    @property
    def unjudged(self) -> NotEstimable | None:
        return self._found if isinstance(self._found, NotEstimable) else None

    def predictive(self) -> float | NotEstimable:
        if self._final > MOST_CASES:
            return NotEstimable(TOO_MANY_CASES)
        cases, threshold = self.pair.events, self.rule.success[-1]
        chances = predictive_chances(self._split, self.prior, cases=cases, final=self._final, threshold=threshold)
        return float(chances[self.pair.counts[0].events])

    def density(self) -> list[tuple[float, float]]:
        treatment, control = self.pair.counts
        return efficacy_density(self._split, self.prior, treatment.events, control.events)

    def splits(self, success: float | None, futility: float | None) -> dict[str, SplitBound]:
        cases = self.pair.events
        return split_bounds(self._split, self.rule, cases=cases, final=self._final, success=success, futility=futility)

    @cached_property
    def _found(self) -> EffectPosterior | NotEstimable:
        return self.pair.posterior(self.prior)

    @property
    def _split(self) -> SplitModel:
        assert self.pair.split_model is not None
        return self.pair.split_model

    @property
    def _final(self) -> int:
        return round(sum(self.final_sizes))


@dataclass(frozen=True)
class _NormalEstimate(Model):
    most_growth: float
    """The largest factor by which the information can still grow."""

    @cached_property
    def posterior(self) -> EffectPosterior | None:
        if self.unjudged:
            return None
        found, prior = self._statistic, self.rule.prior.effect
        assert prior is not None
        centre, sd = self._on_the_working_scale
        return EffectPosterior(
            probability_better=self._model.chance_of_benefit(found.z, found.information),
            effect=wald_estimate(estimate=centre, standard_error=sd, measure=found.measure, alpha=0.025),
            method=f"The test's estimate is taken to be normal, with {effect_prior_in_words(self._endpoint, prior)}",
        )

    @property
    def unjudged(self) -> NotEstimable | None:
        return self.pair.statistic if isinstance(self.pair.statistic, NotEstimable) else None

    def predictive(self) -> float | NotEstimable:
        found, final = self._statistic, self.final_information
        return self._model.chance_of_success(found.z, found.information, final=final, threshold=self.rule.success[-1])

    @property
    def final_information(self) -> float:
        today, size = self._statistic.information, sum(self.final_sizes)
        due = size * self.fraction
        return later_information(
            self.plan, self.rule, today, reached=self.reached, due=due, size=size, most_growth=self.most_growth
        )

    @property
    def growth(self) -> float:
        return max(self.final_information / self._statistic.information, 1.0)

    def density(self) -> list[tuple[float, float]]:
        (centre, sd), measure = self._on_the_working_scale, self._statistic.measure
        low, high = (natural_scale(centre + side * _DRAWN * sd, measure) for side in (-1, 1))
        edges = np.linspace(low, high, _BINS + 1)
        # A posterior so wide that its ends cannot be written is not drawn.
        if any(isinstance(working_scale(end, measure), NotEstimable) for end in (low, high)):
            return []
        below = ndtr((np.array([working_scale(float(edge), measure) for edge in edges]) - centre) / sd)
        return list(
            zip(((edges[:-1] + edges[1:]) / 2).tolist(), (np.diff(below) / np.diff(edges)).tolist(), strict=True)
        )

    @cached_property
    def _on_the_working_scale(self) -> tuple[float, float]:
        found, (estimate, error) = self._statistic, self._ordinary_estimate
        sign = benefit_sign(found.better)
        gap, sd = self._model.posterior(sign * (estimate - found.null) / error, error**-2)
        return found.null + sign * gap, sd

    @property
    def _ordinary_estimate(self) -> tuple[float, float]:
        """The ordinary estimate on the working scale, with the standard error that its 95% interval implies.

        A score test's own estimate holds only near its null, so it stands in only where there is no other.
        """
        found, reach = self._statistic, critical_z(0.025)
        effects = (self.pair.effect_beaten_by(z) for z in (-reach, 0.0, reach))
        match [each if isinstance(each, NotEstimable) else working_scale(each, found.measure) for each in effects]:
            case [float(one), float(estimate), float(other)] if 0 < abs(other - one) < np.inf:
                return estimate, abs(other - one) / (2 * reach)
        return found.estimate, found.standard_error

    @property
    def _endpoint(self) -> Endpoint:
        return self.plan.endpoints[self.rule.endpoint]

    @property
    def _model(self) -> NormalModel:
        assert self.rule.prior.effect is not None
        return normal_model(self._endpoint, self.rule.prior.effect)

    @property
    def _statistic(self) -> Statistic:
        assert isinstance(self.pair.statistic, Statistic)
        return self.pair.statistic
