"""The efficacy bounds that a trial's looks would have had at another level."""

from collections.abc import Sequence
from math import inf

from app.stats.sequential.design import spending_times
from app.stats.sequential.level import solve_level
from app.stats.sequential.monitoring import UsedLook
from app.stats.sequential.rules import Rule, Stated, Unified


def replay_bounds(
    looks: Sequence[UsedLook],
    rules: Sequence[Rule],
    log_alpha: float,
    *,
    mirrored: bool = False,
    kept: Sequence[bool] | None = None,
) -> list[float | None]:
    """Return each look's efficacy bound, had it been solved in its day at this one-sided level, with no futility.

    Each look is solved by its own rule, from its stored information, maximum and spending time. A look whose
    `kept` is true keeps its stored bound, and later ones build on it. The bound is None for a look that had none,
    and for one that has nothing to spend at this level.
    """
    tested: list[UsedLook] = []
    bounds: list[float] = []
    found: list[float | None] = []
    for look, rule, is_kept in zip(looks, rules, [False] * len(looks) if kept is None else kept, strict=True):
        if look.efficacy_z is None:
            found.append(None)
            continue
        tested.append(look)
        is_kept = is_kept or (isinstance(rule, Stated) and not (rule.adjusts_last and look.final))
        bounds.append(look.efficacy_z if is_kept else _solve_last(tested, bounds, rule, log_alpha, mirrored))
        found.append(None if bounds[-1] == inf else bounds[-1])
    return found


def _solve_last(
    looks: Sequence[UsedLook], earlier: Sequence[float], rule: Rule, log_alpha: float, mirrored: bool
) -> float:
    look = looks[-1]
    # Only a shape depends on the looks to come; other rules need just to know that there is one.
    ahead = look.projected_information if isinstance(rule, Unified) else ()
    ahead = () if look.final else ahead or (look.max_information,)
    fractions = [amount / look.max_information for amount in (*(each.information for each in looks), *ahead)]
    times = spending_times(fractions, [*(each.spending_time for each in looks), *[None] * len(ahead)])
    slots = [*earlier, *[None] * (1 + len(ahead))]
    return solve_level(rule, log_alpha, fractions, slots, mirrored=mirrored, times=times)[len(earlier)]
