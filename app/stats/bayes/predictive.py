"""The predictive probability of success at the final analysis.

Given both true rates, the chance of success is a sum over future control events of a binomial probability times
a binomial distribution function at the success boundary. That chance is then averaged over today's posterior.
"""

from dataclasses import dataclass
from math import ceil, pi, sqrt

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import betaincinv, expit, log_expit, logit

from app.stats.bayes.boundary import Staircase, check_threshold
from app.stats.bayes.joint import Joint, Marginal, over_control, with_edges
from app.stats.bayes.panels import TO_ANTIDERIVATIVE, panel_nodes
from app.stats.bayes.posterior import LARGEST_ARM, arm_likelihood
from app.stats.bayes.prior import DEFAULT_PRIOR, Prior
from app.stats.bayes.slices import BinomialLikelihood, Slices
from app.stats.binary.counts import Counts
from app.stats.columns import Floats, Whole
from app.stats.counting import log_ways
from app.stats.estimable import InvalidInput
from app.stats.statistic import Better

# How widely the number of future events may range. The control arm's are summed one by one.
MOST_OUTCOMES = {"control": 50_000, "treatment": 250_000}
_TAIL = 1e-10
_ERROR = 1e-8
_PANEL_SDS = 5.0


def predictive_probability(
    *,
    treatment: Counts,
    control: Counts,
    treatment_final_n: int,
    control_final_n: int,
    threshold: float,
    better: Better,
    prior: Prior = DEFAULT_PRIOR,
) -> float:
    """Return the chance that the trial succeeds at its final analysis, given the data so far.

    It succeeds if `probability_better`, on all the final subjects and the same prior, exceeds the threshold.

    >>> chance = predictive_probability(
    ...     treatment=Counts(6, 40),
    ...     control=Counts(12, 40),
    ...     treatment_final_n=60,
    ...     control_final_n=60,
    ...     threshold=0.975,
    ...     better="lower",
    ... )
    >>> round(chance, 3)
    0.339
    """
    check_threshold(threshold)
    treated_to_come = _still_to_come(treatment, treatment_final_n, "treatment")
    controls_to_come = _still_to_come(control, control_final_n, "control")
    if better == "higher":
        treatment, control = Counts(treatment.non_events, treatment.n), Counts(control.non_events, control.n)
        prior = prior.mirrored()
    joint = over_control(arm_likelihood(treatment, "treatment"), arm_likelihood(control, "control"), prior)
    today = Marginal(joint, _ERROR)
    ends = np.array([today.density.quantile(_TAIL), today.density.quantile(1 - _TAIL)])
    first, last = _likely_counts(controls_to_come, ends)
    fewest, most = _likely_counts(treated_to_come, joint.slices_at(ends).edges)
    for field, outcomes in (("control", last - first), ("treatment", most - fewest)):
        if outcomes > MOST_OUTCOMES[field]:
            raise InvalidInput(f"{field}.final_n", "leaves too many possible outcomes to sum exactly")
    staircase = Staircase(
        treatment_final_n, control_final_n, threshold, prior, treatment.events + fewest - 1, treatment.events + most
    )
    allowed = staircase.over(control.events + first, control.events + last) - treatment.events
    # Past the likely counts, treat the boundary as absent: that stretch then needs no integration.
    allowed = np.select([allowed < fewest, allowed >= most], [-1, treated_to_come], allowed)
    future = _FutureOutcomes(joint, treated_to_come, controls_to_come, first, allowed, _edges(treated_to_come))
    edges = with_edges(with_edges(ends, today.density.edges), _edges(controls_to_come))
    return today.expectation(future.success_given_control, edges)


@dataclass(frozen=True)
class _FutureOutcomes:
    """The subjects still to come, and which of their outcomes make the trial succeed.

    `allowed` is the most future treatment events that succeed, for future control events from `first` on.
    """

    joint: Joint
    treated: int
    controls: int
    first: int
    allowed: Whole
    treatment_edges: Floats

    def success_given_control(self, control_log_odds: Floats) -> tuple[Slices, Floats]:
        limits, chances = self._limit_chances(control_log_odds)
        certain = chances[:, limits >= self.treated].sum(axis=1)
        in_doubt = (limits >= 0) & (limits < self.treated)
        if not in_doubt.any():
            return self.joint.slices_at(control_log_odds), certain
        limits, chances = limits[in_doubt], chances[:, in_doubt]
        edges = self._doubtful_edges(limits)
        series = _chance_within_limits(limits, chances, self.treated, edges)
        through = self.joint.slices_at(control_log_odds, edges)
        return through, certain + through.mean(lambda nodes: _evaluate(series, edges, nodes))

    def _limit_chances(self, control_log_odds: Floats) -> tuple[Whole, Floats]:
        """Return the distinct values of `allowed`, and the chance of each.

        The chances have a column for each value and a row for each control log odds.
        """
        low, high = np.clip(
            _likely_counts(self.controls, control_log_odds), self.first, self.first + self.allowed.size - 1
        )
        chances = _binomial(np.arange(low, high + 1), self.controls, control_log_odds)
        limits, starts = np.unique(self.allowed[low - self.first : high + 1 - self.first], return_index=True)
        return limits, np.add.reduceat(chances, starts, axis=1)

    def _doubtful_edges(self, limits: Whole) -> Floats:
        """Return panels over the treatment log odds at which keeping within some limit is neither sure nor hopeless."""
        low = logit(betaincinv(limits[0] + 1, self.treated - limits[0], _TAIL))
        high = -logit(betaincinv(self.treated - limits[-1], limits[-1] + 1, _TAIL))
        return with_edges(np.array([low, high]), self.treatment_edges)


def _chance_within_limits(limits: Whole, chances: Floats, n: int, edges: Floats) -> Floats:
    """Return the sum of chance * P(events <= limit), as a series in the log odds.

    Axes: row of chances, panel, order.

    It is integrated from its derivative, -(n - k) * rate * P(events = k), which needs no incomplete beta function.
    """
    nodes = panel_nodes(edges[:-1], edges[1:])
    slopes = -(chances * (n - limits)) @ _binomial(limits, n, nodes.ravel()).T * expit(nodes.ravel())
    series = slopes.reshape(-1, *nodes.shape) @ TO_ANTIDERIVATIVE * (np.diff(edges) / 2)[:, None]
    falls = series.sum(axis=2)
    series[:, :, 0] += chances.sum(axis=1, keepdims=True) + np.cumsum(falls, axis=1) - falls
    return np.asarray(series)


def _evaluate(series: Floats, edges: Floats, nodes: Floats) -> Floats:
    """Evaluate each row's series at that row's nodes, holding it constant outside the edges."""
    panel = np.clip(np.searchsorted(edges, nodes.mean(axis=2)) - 1, 0, edges.size - 2)
    starts, widths = edges[panel][:, :, None], np.diff(edges)[panel][:, :, None]
    points = np.clip(2 * (nodes - starts) / widths - 1, -1, 1)
    own = np.take_along_axis(series, panel[:, :, None], axis=1)
    return np.asarray(chebyshev.chebval(points, np.moveaxis(own, 2, 0)[..., None], tensor=False))


def _binomial(counts: Whole, n: int, log_odds: Floats) -> Floats:
    """Return binomial probabilities, with a row for each log odds and a column for each count."""
    ways = log_ways(n, counts)
    logs = np.outer(log_expit(log_odds), counts) + np.outer(log_expit(-log_odds), n - counts) + ways
    return np.asarray(np.exp(np.maximum(logs, -100)))  # spares the processor slow subnormal numbers


def _likely_counts(n: int, log_odds: Floats) -> tuple[int, int]:
    """Return bounds on the events among n subjects at any of these log odds, wrong with a chance below 1e-10."""
    rates = expit(np.array([log_odds.min(), log_odds.max()]))
    # Bernstein's inequality, which also holds where the normal approximation does not.
    reach = 8 + np.sqrt(64 + 48 * n * rates * (1 - rates))
    return max(0, int(n * rates[0] - reach[0])), min(n, ceil(n * rates[1] + reach[1]))


def _edges(n: int) -> Floats:
    """Return log odds a few standard errors of n subjects apart.

    The standard error is constant on the arcsine scale.
    """
    angles = np.linspace(0, pi / 2, ceil(pi * sqrt(n) / _PANEL_SDS) + 1)[1:-1]
    return np.union1d(2 * np.log(np.tan(angles)).round(9), BinomialLikelihood(0, n).bends(step=2.0))


def _still_to_come(counts: Counts, final_n: int, field: str) -> int:
    if not counts.n <= final_n <= LARGEST_ARM:
        raise InvalidInput(f"{field}.final_n", f"must lie between n ({counts.n}) and {LARGEST_ARM:,}")
    return final_n - counts.n
