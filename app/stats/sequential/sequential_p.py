"""Sequential p-values, and the hypotheses that a graph rejects on them.

Reference: Maurer and Bretz (2013), Statistics in Biopharmaceutical Research 5, 311-320.
"""

from collections.abc import Mapping, Sequence
from math import exp, inf

from app.stats.sequential.graph import AlphaGraph
from app.stats.sequential.monitoring import UsedLook
from app.stats.sequential.numeric import log_upper_tail, solve_increasing
from app.stats.sequential.repeated import FURTHEST_Z, NEAREST_Z
from app.stats.sequential.replay import replay_bounds
from app.stats.sequential.rules import Rule

LARGEST_P = 0.5


def sequential_p(looks: Sequence[UsedLook], rules: Sequence[Rule], zs: Sequence[float]) -> float:
    """Return the smallest one-sided level at which any of these looks would have crossed its bound, or 0.5.

    That is the smallest of the looks' repeated p-values. Each look has its own rule and its own z.

    >>> from app.stats.sequential.rules import LanDeMetsOBrienFleming
    >>> look = UsedLook(information=200, max_information=400, efficacy_z=2.963)
    >>> round(sequential_p([look], [LanDeMetsOBrienFleming()], [2.5]), 3)
    0.053
    """

    def shortfall(quantile: float) -> float:
        if quantile <= 0:
            return -inf
        bounds = replay_bounds(looks, rules, log_upper_tail(quantile))
        return min((bound - z for bound, z in zip(bounds, zs, strict=True) if bound is not None), default=inf)

    # A bound is never below its level's own quantile, which settles the extremes without solving.
    largest = max(zs, default=0.0)
    if largest <= 0 or shortfall(NEAREST_Z) >= 0:
        return LARGEST_P
    if largest > FURTHEST_Z and shortfall(FURTHEST_Z) <= 0:
        return 0.0
    return exp(log_upper_tail(solve_increasing(shortfall, start=min(largest, FURTHEST_Z))))


def rejected_by(graph: AlphaGraph, alpha: float, p_values: Mapping[str, float]) -> list[str]:
    """Return the hypotheses that the graph rejects on these sequential p-values, in the order that it reaches them.

    A hypothesis that holds no alpha is not rejected, however small its p-value.

    Under Holm's procedure, 0.02 is too large for half of alpha, but not once the other half is passed on:

    >>> rejected_by(AlphaGraph.holm({"death": 0.5, "stroke": 0.5}), 0.025, {"death": 0.02, "stroke": 0.01})
    ['stroke', 'death']
    """
    rejected: list[str] = []
    while crossed := [name for name, weight in graph.weights.items() if weight and p_values[name] <= weight * alpha]:
        rejected += crossed
        graph = graph.without(*crossed)
    return rejected
