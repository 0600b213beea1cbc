"""The alpha that each hypothesis of a family holds, once some have been rejected."""

from collections.abc import Collection, Mapping
from itertools import combinations

from app.ledger.funding import Family
from app.stats.sequential.graph import AlphaGraph

_MOST_TO_ENUMERATE = 8


def levels_in(family: Family, rejected: Collection[str]) -> dict[str, float]:
    """Return the one-sided level of each member that has not been rejected.

    A graph holds its alpha because, whichever set of hypotheses is true, their levels add up to no more than it. After
    an amendment the sum must also cover what that set could have spent under the earlier graphs. So each member gets
    the least that any set with it allows, and no correlation is assumed.
    """
    live = [member for member in family.members if member not in rejected]
    retired = ever_in(family) - set(family.members)
    weights, hypotheses = _weights_among(family.graph, live), [*live, *sorted(retired)]
    if not family.commitments or len(hypotheses) > _MOST_TO_ENUMERATE:
        left = max(0.0, family.alpha - _most_committed(family))
        return {member: left * weights[member] for member in live}
    levels = dict.fromkeys(live, family.alpha)
    for size in range(1, len(hypotheses) + 1):
        for true in combinations(hypotheses, size):
            shares = _weights_among(family.graph, true)
            scale = _largest_scale(family.alpha, shares, _committed(family, true))
            levels |= {member: min(levels[member], scale * share) for member, share in shares.items()}
    return levels


def ever_in(family: Family) -> set[str]:
    """Return the family's members, and the former ones that spent some of its alpha."""
    return {*family.members, *(member for each in family.commitments for member in each.spent)}


def committed_by_all(family: Family) -> float:
    """Return what the family had spent before it was amended, if all of its hypotheses are true."""
    return sum(_committed(family, ever_in(family)).values())


def _weights_among(graph: AlphaGraph, kept: Collection[str]) -> dict[str, float]:
    weights = graph.without(*(member for member in graph.weights if member not in kept)).weights
    return {member: weights.get(member, 0.0) for member in graph.weights if member in kept}


def _committed(family: Family, true: Collection[str]) -> dict[str, float]:
    """Return the alpha that each hypothesis had committed before an amendment, supposing that these are `true`.

    A spending function releases no larger a share of a lower level, so scaling by the weight is on the safe side.
    """
    found: dict[str, float] = {}
    for each in family.commitments:
        for member, weight in _weights_among(each.graph, true).items():
            if weight and member in each.spent:
                spent = each.spent[member] * weight / each.graph.most(member)
                paid = 0.0 if member in family.members else each.paid_elsewhere.get(member, 0.0)
                found[member] = max(found.get(member, 0.0), spent - paid)
    return found


def _most_committed(family: Family) -> float:
    """Return a limit that holds for every set at once, since the weights within one graph add up to at most 1."""
    return sum(
        max(spent / (each.graph.most(member) or 1.0) for member, spent in each.spent.items())
        for each in family.commitments
    )


def _largest_scale(alpha: float, shares: Mapping[str, float], committed: Mapping[str, float]) -> float:
    """Find the most that can be shared out, when each hypothesis costs the larger of its level and its commitment."""
    scale = alpha
    for _ in range(len(shares) + 1):
        overdrawn = {member for member, spent in committed.items() if spent > scale * shares.get(member, 0.0)}
        free = sum(share for member, share in shares.items() if member not in overdrawn)
        left = alpha - sum(committed[member] for member in overdrawn)
        # Less than a billionth of alpha is the solver's rounding, and not something to spend.
        if left < 1e-9 * alpha:
            return 0.0
        scale = min(scale, left / free) if free else scale
    return scale
