"""A graph that shares alpha among hypotheses, and passes it on when one of them is rejected.

References: Bretz, Maurer, Brannath and Posch (2009), Statistics in Medicine 28, 586-604; Maurer and Bretz (2013),
Statistics in Biopharmaceutical Research 5, 311-320.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import fsum

from app.stats.estimable import InvalidInput

# Shares that were typed as decimals may add up to a little more than 1.
_TYPING = 1e-9
# Less than this, missing from a row, is rounding error and not alpha that the row gives up.
_ROUNDING = 1e-15


@dataclass(frozen=True)
class AlphaGraph:
    """Each hypothesis holds its weight times the family's alpha, and passes it along its transitions when rejected.

    `transitions[a][b]` is the share of a's alpha that goes to b. A share that is left out is 0.

    >>> graph = AlphaGraph.holm({"death": 0.75, "stroke": 0.25})
    >>> graph.without("death").weights
    {'stroke': 1.0}
    """

    weights: Mapping[str, float]
    transitions: Mapping[str, Mapping[str, float]]

    def __post_init__(self) -> None:
        if not are_shares(self.weights.values()):
            raise InvalidInput("weights", "must not be negative, or add up to more than 1")
        for name, row in self.transitions.items():
            if not are_shares(row.values()):
                raise InvalidInput("transitions", "must not be negative, or add up to more than 1 from one hypothesis")
            if row.get(name):
                raise InvalidInput("transitions", "must not lead from a hypothesis to itself")

    @classmethod
    def holm(cls, weights: Mapping[str, float]) -> "AlphaGraph":
        """Pass a rejected hypothesis's alpha to all the others, in proportion to their weights."""

        def row(name: str) -> dict[str, float]:
            others = {other: weight for other, weight in weights.items() if other != name}
            total = fsum(others.values())
            return {other: weight / total if total else 1 / len(others) for other, weight in others.items()}

        return cls(dict(weights), {name: row(name) for name in weights})

    @classmethod
    def fixed_order(cls, names: Sequence[str]) -> "AlphaGraph":
        """Give the first hypothesis all the alpha, and pass it down the list."""
        return cls.fallback({name: 1.0 if index == 0 else 0.0 for index, name in enumerate(names)})

    @classmethod
    def fallback(cls, weights: Mapping[str, float]) -> "AlphaGraph":
        """Give each hypothesis its own weight, and pass a rejected one's alpha to the next in the list."""
        return cls(dict(weights), {name: {following: 1.0} for name, following in pairwise(weights)})

    @property
    def names(self) -> tuple[str, ...]:
        targets = (target for row in self.transitions.values() for target in row)
        return tuple(dict.fromkeys([*self.weights, *self.transitions, *targets]))

    def without(self, *names: str) -> "AlphaGraph":
        """Return the graph once these hypotheses are rejected, in any order. Names that it lacks are ignored."""
        graph = self
        for name in names:
            if name in graph.names:
                graph = graph._after_rejecting(name)
        return graph

    def most(self, name: str) -> float:
        """Return the weight that a hypothesis holds once all the others are rejected."""
        return self.without(*(other for other in self.names if other != name)).weights.get(name, 0.0)

    def _after_rejecting(self, rejected: str) -> "AlphaGraph":
        left = [name for name in self.names if name != rejected]
        freed = self.weights.get(rejected, 0.0)
        weights = {name: min(self.weights.get(name, 0.0) + freed * self._share(rejected, name), 1.0) for name in left}
        rows = {name: self._row_around(name, rejected, left) for name in left}
        return AlphaGraph(_within_one(weights), {name: row for name, row in rows.items() if row})

    def _row_around(self, source: str, rejected: str, left: Sequence[str]) -> dict[str, float]:
        """Reroute what `source` would have passed to the rejected hypothesis.

        Bretz divides by 1 - g(source, rejected) g(rejected, source). That equals the sum of all that does not come
        back to `source`, which is used here because it loses no digits when a transition is as small as 1e-12.
        """
        through = self._share(source, rejected)
        shares = {
            target: self._share(source, target) + through * self._share(rejected, target)
            for target in left
            if target != source
        }
        total = fsum([*shares.values(), self._given_up(source), through * self._given_up(rejected)])
        return {target: share / total for target, share in shares.items() if share > 0}

    def _share(self, source: str, target: str) -> float:
        return self.transitions.get(source, {}).get(target, 0.0)

    def _given_up(self, source: str) -> float:
        missing = 1 - fsum(self.transitions.get(source, {}).values())
        return missing if missing > _ROUNDING else 0.0


def are_shares(shares: Iterable[float]) -> bool:
    """Say whether these are parts of one whole: none is negative, and they add up to at most 1."""
    listed = list(shares)
    return all(share >= 0 for share in listed) and fsum(listed) <= 1 + _TYPING


def _within_one(weights: dict[str, float]) -> dict[str, float]:
    """Scale away an excess that rounding has left, so that it cannot build up over several rejections."""
    total = max(fsum(weights.values()), 1.0)
    return {name: weight / total for name, weight in weights.items()}
