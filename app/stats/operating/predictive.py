"""The predictive probability of final success, for every table of a review at once.

Given the final table y, an interim table x is hypergeometric whatever the rates. So with m(y) the prior chance of y,

    P(success | x) = sum of H(x | y) m(y) over the y that succeed / sum of H(x | y) m(y) over all y.

H is a product over the arms, and m comes from one grid of both log odds, so each sum is a few matrix products.
"""

from math import ceil, sqrt

import numpy as np
from scipy.special import expit, log_expit, logit

from app.stats.bayes.boundary import success_boundary
from app.stats.bayes.predictive import predictive_probability
from app.stats.bayes.prior import Prior
from app.stats.binary.counts import Counts
from app.stats.columns import Floats, Whole
from app.stats.counting import log_ways
from app.stats.operating.tables import Tables, likely_counts
from app.stats.operating.tally import TooLarge

_MOST_POINTS = 4500
_AGREEMENT = 1e-6
# A prior that is at odds with the data moves the final counts beyond where the data alone would put them.
_MARGINS = (0.0, 1.0, 40.0)


def predictive_table(
    tables: Tables, *, final: tuple[int, int], threshold: float, prior: Prior, checked_near: float
) -> Floats:
    """Return the predictive probability of final success, for every one of these tables.

    Lower is better. The tables nearest to `checked_near` are confirmed by the method that reviews use.
    """
    for margin in _MARGINS:
        chances = _predict(tables, final, threshold, prior, margin)
        if _is_confirmed(chances, tables, final, threshold, prior, checked_near):
            return chances
    raise TooLarge("the prior is too far from these rates for the predictive probabilities to be summed accurately")


def _predict(tables: Tables, final: tuple[int, int], threshold: float, prior: Prior, margin: float) -> Floats:
    treated = _final_counts(tables.treatment, tables.treatment_n, final[0], margin)
    untreated = _final_counts(tables.control, tables.control_n, final[1], margin)
    chances = _prior_chances(Tables(treated, untreated, *final), prior, margin)
    boundary = success_boundary(
        treatment_n=final[0],
        control_n=final[1],
        threshold=threshold,
        better="lower",
        prior=prior,
        control_events=range(untreated[0], untreated[-1] + 1),
    )
    left = _hypergeometric(tables.treatment, tables.treatment_n, treated, final[0])
    right = _hypergeometric(tables.control, tables.control_n, untreated, final[1]).T
    whole = left @ chances @ right
    return np.asarray(left @ (chances * (treated[:, None] <= boundary)) @ right / np.maximum(whole, 1e-300))


def _final_counts(counts: Whole, n: int, final_n: int, margin: float) -> Whole:
    """Return the final counts that the lowest to the highest of these counts could grow into."""
    ends = np.arcsin(np.sqrt((counts[[0, -1]] + 0.5) / (n + 1))) + np.array([-3, 3]) / sqrt(n + 1)
    rates = expit(logit(np.sin(np.clip(ends, 1e-9, np.pi / 2 - 1e-7)) ** 2) + np.array([-margin, margin]))
    first, last = (likely_counts(final_n - n, float(rate)) for rate in rates)
    found = np.arange(counts[0] + first[0], counts[-1] + last[-1] + 1)
    if found.size > _MOST_POINTS:
        raise TooLarge("the trial has too many possible final tables to sum its predictive probabilities")
    return found


def _prior_chances(tables: Tables, prior: Prior, margin: float) -> Floats:
    """Return each table's prior chance, up to a constant.

    The trapezoid rule is exact to rounding for curves this smooth.
    """
    control, effect = prior.control_log_odds, prior.log_odds_ratio
    treated = _log_odds_grid(tables.treatment, tables.treatment_n, effect.sd, margin)
    untreated = _log_odds_grid(tables.control, tables.control_n, min(control.sd, effect.sd), margin)
    distance = ((untreated - control.mean) / control.sd) ** 2
    distance = distance + ((treated[:, None] - untreated - effect.mean) / effect.sd) ** 2
    density = _exp_or_zero(-0.5 * (distance - distance.min()))
    left = _likelihoods(tables.treatment, tables.treatment_n, treated)
    return np.asarray(left @ density @ _likelihoods(tables.control, tables.control_n, untreated).T)


def _log_odds_grid(counts: Whole, n: int, prior_sd: float, margin: float) -> Floats:
    central = float(np.clip(n / 2, counts[0], counts[-1])) + 0.5
    spacing = 1 / sqrt(central * (n + 1 - central) / (n + 1) + 2 / prior_sd**2 + 4) / 1.2
    low, high = _lowest_log_odds(int(counts[0]), n) - margin, margin - _lowest_log_odds(n - int(counts[-1]), n)
    points = ceil((high - low) / spacing) + 1
    if points > _MOST_POINTS:
        raise TooLarge("the prior is too narrow, or the trial too large, to sum its predictive probabilities")
    return np.linspace(low, high, points)


def _lowest_log_odds(count: int, n: int) -> float:
    # With no event, only the prior bounds the log odds.
    reach = 7 / sqrt(count * (n + 1 - count) / (n + 1)) + 20 / count if count else 50
    return float(logit((count + 0.5) / (n + 1))) - reach


def _likelihoods(counts: Whole, n: int, log_odds: Floats) -> Floats:
    logs = np.outer(counts, log_expit(log_odds)) + np.outer(n - counts, log_expit(-log_odds))
    return _exp_or_zero(logs + log_ways(n, counts)[:, None])


def _hypergeometric(counts: Whole, n: int, finals: Whole, final_n: int) -> Floats:
    """Return the chance of each interim count (a row), given each final one (a column)."""
    later, gained = final_n - n, finals - counts[:, None]
    inside = np.clip(gained, 0, later)
    logs = log_ways(n, counts)[:, None] + log_ways(later, np.arange(later + 1))[inside] - log_ways(final_n, finals)
    return _exp_or_zero(np.where(gained == inside, logs, -np.inf))


def _exp_or_zero(logs: Floats) -> Floats:
    # Products of several such numbers must not become slow subnormal ones.
    return np.where(logs > -130, np.exp(np.maximum(logs, -130)), 0.0)


def _is_confirmed(
    chances: Floats, tables: Tables, final: tuple[int, int], threshold: float, prior: Prior, near: float
) -> bool:
    for column in {tables.control.size // 5, tables.control.size * 4 // 5}:
        row = int(np.abs(chances[:, column] - near).argmin())
        exact = predictive_probability(
            treatment=Counts(tables.treatment[row], tables.treatment_n),
            control=Counts(tables.control[column], tables.control_n),
            treatment_final_n=final[0],
            control_final_n=final[1],
            threshold=threshold,
            better="lower",
            prior=prior,
        )
        if abs(exact - chances[row, column]) > _AGREEMENT:
            return False
    return True
