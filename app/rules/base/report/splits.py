"""A bound as a split of cases, in words."""

from collections.abc import Mapping

from app.document.numbers import listed
from app.stats.exact.split_bounds import SplitBound


def split_text(bound: SplitBound, kind: str) -> str:
    """Write the cases on treatment that cross an efficacy, futility or harm bound."""
    if bound.treated is None:
        return "out of reach"
    return f"{'at most' if kind == 'efficacy' else 'at least'} {bound.treated:,} of {bound.cases:,}"


def splits_sentence(bounds: Mapping[str, SplitBound], treatment: str) -> str:
    needs = [
        f"{kind} is out of reach" if bound.treated is None else f"{kind} takes {split_text(bound, kind)} on {treatment}"
        for kind, bound in bounds.items()
    ]
    return f"As a split of cases, {listed(needs)}."
