"""The calculators for the Bayesian model."""

from typing import Annotated, Any

from pydantic import Field

from app.calculators.base import CalculatorInput
from app.calculators.fixed_inputs import Alpha, Arm, Count
from app.stats.bayes.posterior import posterior as summarise_posterior
from app.stats.bayes.predictive import predictive_probability
from app.stats.bayes.prior import DEFAULT_PRIOR, LARGEST_MEAN, LARGEST_SD, SMALLEST_SD, Normal, Prior
from app.stats.statistic import Better


class NormalInput(CalculatorInput):
    mean: Annotated[float, Field(ge=-LARGEST_MEAN, le=LARGEST_MEAN)]
    sd: Annotated[float, Field(ge=SMALLEST_SD, le=LARGEST_SD)]


class PriorInput(CalculatorInput):
    control_log_odds: NormalInput = NormalInput(**vars(DEFAULT_PRIOR.control_log_odds))
    log_odds_ratio: NormalInput = NormalInput(**vars(DEFAULT_PRIOR.log_odds_ratio))

    def prior(self) -> Prior:
        return Prior(
            control_log_odds=Normal(self.control_log_odds.mean, self.control_log_odds.sd),
            log_odds_ratio=Normal(self.log_odds_ratio.mean, self.log_odds_ratio.sd),
        )


class PosteriorInput(CalculatorInput):
    treatment: Arm
    control: Arm
    alpha: Alpha = 0.025
    better: Better = "lower"
    prior: PriorInput = PriorInput()


def posterior(given: PosteriorInput) -> dict[str, Any]:
    result = summarise_posterior(
        treatment=given.treatment.counts(),
        control=given.control.counts(),
        better=given.better,
        prior=given.prior.prior(),
        alpha=given.alpha,
    )
    return {
        "probability_better": result.probability_better,
        "treatment": {"rate": result.treatment.mean, "rate_ci": list(result.treatment.interval)},
        "control": {"rate": result.control.mean, "rate_ci": list(result.control.interval)},
        "difference": result.difference.mean,
        "difference_ci": list(result.difference.interval),
    }


class GrowingArm(Arm):
    final_n: Count


class PredictiveInput(CalculatorInput):
    treatment: GrowingArm
    control: GrowingArm
    threshold: float
    better: Better = "lower"
    prior: PriorInput = PriorInput()


def predictive(given: PredictiveInput) -> dict[str, Any]:
    probability = predictive_probability(
        treatment=given.treatment.counts(),
        control=given.control.counts(),
        treatment_final_n=given.treatment.final_n,
        control_final_n=given.control.final_n,
        threshold=given.threshold,
        better=given.better,
        prior=given.prior.prior(),
    )
    return {"predictive_probability": probability}
