"""Draws of the hazard that subjects met while they were not observed, and of when it struck."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.stats.columns import Floats, Whole
from app.stats.missing.follow_up import Stretches
from app.stats.missing.predictors import coefficient_errors
from app.stats.model_matrix import ModelMatrix
from app.stats.regression.cox import CoxLikelihood
from app.stats.regression.fit import Fit

_LARGEST_LOG = 300.0


@dataclass(frozen=True)
class HazardDraws:
    """One arm's random draws of the hazard that its subjects met while unobserved.

    The two-dimensional arrays have a row for each imputation.

    `baseline` is the running total of the baseline hazard over the events seen, which fell at `event_times`. A gap
    covers those from `first` up to `beyond`, and has the relative hazard `weights`. Each of the `subjects` has the
    event once the hazard met in their gaps passes their `resistance`, a unit exponential.
    """

    subjects: Whole
    first_gap: Whole
    first: Whole
    beyond: Whole
    event_times: Floats
    baseline: Floats
    weights: Floats
    resistance: Floats

    @cached_property
    def by_gap(self) -> Floats:
        return self.weights * (self.baseline[:, self.beyond] - self.baseline[:, self.first])

    @property
    def latent(self) -> Floats:
        with np.errstate(divide="ignore"):  # no hazard is an event that no multiplier brings about
            return np.asarray(np.log(np.add.reduceat(self.by_gap, self.first_gap, axis=1) / self.resistance))

    def times(self, log_multipliers: Floats) -> Floats:
        """Return each subject's time of event in each imputation; infinite if there is none."""
        times = np.full(self.resistance.shape, np.inf)
        last_gap = np.append(self.first_gap[1:], self.first.size) - 1
        for draw, own in zip(*np.nonzero(self.latent + log_multipliers > 0), strict=True):
            left, gap = self.resistance[draw, own] * np.exp(-log_multipliers[own]), self.first_gap[own]
            while gap < last_gap[own] and left >= self.by_gap[draw, gap]:
                left, gap = left - self.by_gap[draw, gap], gap + 1
            reached = self.baseline[draw, self.first[gap]] + left / self.weights[draw, gap]
            event = np.searchsorted(self.baseline[draw], reached, "right") - 1
            times[draw, own] = self.event_times[min(event, self.beyond[gap] - 1)]
        return times


def draw_hazards(
    likelihood: CoxLikelihood,
    fit: Fit,
    known: ModelMatrix,
    wanted: ModelMatrix,
    gaps: Stretches,
    strata: Whole,
    generator: np.random.Generator,
    count: int,
    proper: bool,
) -> HazardDraws:
    """Draw the coefficients, the baseline hazard and each subject's resistance, for `count` imputations.

    An event adds 1 to the baseline hazard, or if `proper` a unit exponential, over the weight at risk.
    """
    spells, events = likelihood.spells, likelihood.sums.event_rows
    coefficients = fit.coefficients + coefficient_errors(fit, generator, count) * proper
    jumps = generator.exponential(size=(count, events.size)) if proper else np.ones((count, events.size))
    baseline, weights = np.zeros((count, events.size + 1)), np.zeros((count, gaps.subject.size))
    for draw, own in enumerate(coefficients):
        log_hazards = known.times(own)
        centre = log_hazards.mean()
        at_risk = likelihood.sums.over_risk_sets(_bounded_exp(log_hazards - centre))
        baseline[draw, 1:], weights[draw] = np.cumsum(jumps[draw] / at_risk), _bounded_exp(wanted.times(own) - centre)
    # Complex numbers sort by their real part first: here, by stratum and then by time.
    keys = spells.stratum[events] + 1j * spells.stop[events]
    first, beyond = (np.searchsorted(keys, strata[gaps.subject] + 1j * end, "right") for end in (gaps.start, gaps.stop))
    subjects, first_gap = np.unique(gaps.subject, return_index=True)
    resistance = generator.exponential(size=(count, subjects.size))
    return HazardDraws(subjects, first_gap, first, beyond, spells.stop[events], baseline, weights, resistance)


def _bounded_exp(logs: Floats) -> Floats:
    return np.exp(np.clip(logs, -_LARGEST_LOG, _LARGEST_LOG))
