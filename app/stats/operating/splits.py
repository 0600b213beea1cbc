"""How trials end under bounds on the split of cases, summed exactly."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from app.stats.exact.crossing import exact_crossing
from app.stats.exact.split_bounds import SplitBound
from app.stats.operating.tally import EFFICACY, FUTILITY, GOES_ON, HARM, EndingTally, Operating, TooLarge

MOST_CASES = 5_000
TOO_MANY_CASES = f"splits are summed for at most {MOST_CASES:,} cases"


@dataclass(frozen=True, kw_only=True)
class SplitLook:
    review: int
    """Counted from 0."""
    size: float
    """What the trial's size is said to be, if it ends here."""
    cases: int
    bounds: Mapping[str, SplitBound]
    """By `efficacy`, `futility` and `harm`, which is the order of their splits."""

    def treated(self, kind: str) -> int | None:
        return self.bounds[kind].treated if kind in self.bounds else None


def sum_splits(looks: Sequence[SplitLook], *, share: float, reviews: int, obey_futility: bool) -> Operating:
    """Return how trials end if each case is in the treated arm with the chance `share`. Raises TooLarge.

    Where a split crosses two bounds, efficacy comes first and then harm.
    """
    if looks[-1].cases > MOST_CASES:
        raise TooLarge(TOO_MANY_CASES)
    cases, lower = [look.cases for look in looks], [look.treated("efficacy") for look in looks]
    upper = [_fewest(look, ("futility", "harm") if obey_futility else ("harm",)) for look in looks]
    found = exact_crossing(n=cases, lower=lower, upper=upper, rate=share)
    tally = EndingTally(reviews=reviews, planned=looks[-1].size)
    for count, look in enumerate(looks, start=1):
        harm = 0.0
        if "harm" in look.bounds:
            only_harm = [*upper[: count - 1], _fewest(look, ("harm",))]
            harm = exact_crossing(n=cases[:count], lower=lower[:count], upper=only_harm, rate=share).upper[-1]
        chances = {EFFICACY: found.lower[count - 1], HARM: harm, FUTILITY: found.upper[count - 1] - harm}
        for ending, chance in chances.items():
            tally.add(look.review, ending, chance=chance, size=look.size)
    tally.add(looks[-1].review, GOES_ON, chance=max(1 - sum(found.lower + found.upper), 0.0), size=looks[-1].size)
    return tally.result()


def _fewest(look: SplitLook, kinds: Sequence[str]) -> int | None:
    """Return the fewest treated cases that cross one of these bounds, and not that for efficacy."""
    counts, success = [count for kind in kinds if (count := look.treated(kind)) is not None], look.treated("efficacy")
    return max(min(counts), 0 if success is None else success + 1) if counts else None
