"""The mathematics against which the ledger is checked. It imports nothing from the product."""

from functools import lru_cache
from math import e, expm1, inf, log, sqrt

import numpy as np
from scipy.special import ndtr, ndtri

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(400)
_FAR = 8.0


@lru_cache(maxsize=4096)
def errors_by_look(information, upper, lower=None):
    """Give the chance, with no effect, that z has crossed an upper bound by each look. A missing bound is None.

    The density of the paths that go on is carried from look to look (Armitage, McPherson and Rowe, 1969).
    """
    scores, masses, before, errors = np.zeros(1), np.ones(1), 0.0, [0.0]
    for amount, high, low in zip(information, upper, lower or [None] * len(upper), strict=True):
        assert amount > before, f"The information does not grow: {information}"
        high, low = inf if high is None else high, -_FAR if low is None else low
        step, root = sqrt(amount - before), sqrt(amount)
        errors.append(errors[-1] + float(masses @ ndtr((scores - high * root) / step)))
        half = max(0.0, min(high, _FAR) - low) * root / 2
        going_on = low * root + half * (_NODES + 1)
        kernel = np.exp(-0.5 * ((going_on[:, None] - scores) / step) ** 2) / (step * sqrt(2 * np.pi))
        scores, masses, before = going_on, half * _WEIGHTS * (kernel @ masses), amount
    return errors[1:]


def spent_by(method, parameters, alpha, time):
    """Give the alpha that a spending function has released by this time, or None if the method is not one."""
    time = min(time, 1.0)
    match method:
        case "lan-demets-obrien-fleming":
            return float(2 * ndtr(ndtri(alpha / 2) / sqrt(time)))
        case "lan-demets-pocock":
            return alpha * log(1 + (e - 1) * time)
        case "kim-demets":
            return alpha * time ** parameters["rho"]
        case "hwang-shih-decani":
            return alpha * expm1(-parameters["gamma"] * time) / expm1(-parameters["gamma"])
    return None


def weights_after(weights, transitions, rejected):
    """Pass on the weight of each rejected hypothesis, by Algorithm 1 of Bretz, Maurer, Brannath and Posch (2009)."""
    shares = {(one, other): transitions.get(one, {}).get(other, 0.0) for one in weights for other in weights}
    for gone in rejected:
        weights = {
            name: weight + weights[gone] * shares[gone, name] for name, weight in weights.items() if name != gone
        }
        circles = {name: shares[name, gone] * shares[gone, name] for name in weights}
        shares = {
            (one, other): (shares[one, other] + shares[one, gone] * shares[gone, other]) / (1 - circles[one])
            if one != other and circles[one] < 1
            else 0.0
            for one in weights
            for other in weights
        }
    return weights


def weighted_z(interim_z, interim, final_z, final, planned):
    """Join two stages with the weights of the planned information (Cui, Hung and Wang, 1999)."""
    second = (final_z * np.sqrt(final) - interim_z * np.sqrt(interim)) / np.sqrt(final - interim)
    return np.sqrt(interim / planned) * interim_z + np.sqrt(1 - interim / planned) * second
