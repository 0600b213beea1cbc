"""The bounds of a design, and the error they spend."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from math import inf, isfinite, log1p

from app.stats.estimable import InvalidInput
from app.stats.sequential.crossing import Corridor, as_infinite, as_optional
from app.stats.sequential.design import LARGEST_FRACTION, Design, Tested, has_grown
from app.stats.sequential.drift import Layout, lower_limits, solve_drift
from app.stats.sequential.kernel import ABOVE, BELOW
from app.stats.sequential.level import Slots, solve_level
from app.stats.sequential.numeric import log_of, log_upper_tail, upper_quantile
from app.stats.sequential.rules import HaybittlePeto, Rule, Stated


@dataclass(frozen=True, kw_only=True)
class Bounds:
    """One look's bounds on z, None where absent. Efficacy is crossed at or above, the others at or below."""

    efficacy: float | None = None
    futility: float | None = None
    harm: float | None = None


@dataclass(frozen=True, kw_only=True)
class Boundaries:
    """A design's bounds and the error that they spend, with one entry for each look.

    With a futility rule, the last futility bound is the last efficacy bound.

    `cumulative_alpha` is at drift 0, obeying futility only if it binds; with two sides it counts both.
    `cumulative_harm_alpha` is the same for the harm bound, and `cumulative_beta` is the chance at `drift` of
    having ended without efficacy. `drift` is the expected z at fraction 1 that has the design's power.
    """

    fractions: tuple[float, ...]
    efficacy_z: tuple[float | None, ...]
    futility_z: tuple[float | None, ...]
    harm_z: tuple[float | None, ...]
    cumulative_alpha: tuple[float, ...]
    cumulative_harm_alpha: tuple[float, ...]
    cumulative_beta: tuple[float, ...]
    drift: float
    inflation_factor: float

    def at(self, index: int) -> Bounds:
        return Bounds(efficacy=self.efficacy_z[index], futility=self.futility_z[index], harm=self.harm_z[index])

    def corridor(self, *, obey_futility: bool) -> Corridor:
        """Return where the trial goes on, between the efficacy bound and the higher of the lower bounds."""
        upper, lower = as_infinite(self.efficacy_z, ABOVE), as_infinite(self.harm_z, BELOW)
        if obey_futility:
            lower = list(map(max, lower, as_infinite(self.futility_z, BELOW)))
        return Corridor(self.fractions, list(map(min, lower, upper)), upper)


def plan_boundaries(design: Design) -> Boundaries:
    """Solve a design's bounds as they will be if every look falls as planned.

    >>> from app.stats.sequential.design import PlannedLook
    >>> from app.stats.sequential.rules import LanDeMetsOBrienFleming
    >>> schedule = (PlannedLook(0.5), PlannedLook(0.75), PlannedLook(1.0))
    >>> boundaries = plan_boundaries(Design(schedule=schedule, efficacy=LanDeMetsOBrienFleming()))
    >>> [round(z, 3) for z in boundaries.efficacy_z]
    [2.963, 2.359, 2.014]
    >>> round(boundaries.inflation_factor, 3)
    1.018
    """
    tests = [look.tests for look in design.schedule]
    solved = solve_boundaries(design, design.fractions, used=(), tests=tests, times=design.spending_times)
    if isinstance(design.efficacy, HaybittlePeto) and solved.efficacy_z[-1] is None:
        raise InvalidInput("efficacy.z", "is so low that the interim looks alone spend all of alpha")
    if design.efficacy == Stated(adjusts_last=True) and solved.efficacy_z[-1] is None:
        early = f"{solved.cumulative_alpha[-1]:.4g}"
        raise InvalidInput("efficacy", f"spends {early} at the interim looks alone, and leaves no alpha for the last")
    harm, spent = design.harm, solved.cumulative_harm_alpha[-1]
    if harm and isinstance(harm.rule, HaybittlePeto) and spent > harm.alpha * (1 + 1e-6):
        raise InvalidInput("harm.z", f"is so low that the interim looks alone spend {spent:.4g}. Raise it, or `alpha`")
    return solved


def solve_boundaries(
    design: Design,
    fractions: Sequence[float],
    *,
    used: Sequence[Bounds],
    tests: Sequence[Tested],
    times: Sequence[float] | None = None,
) -> Boundaries:
    """Solve the bounds of the looks that have not yet been taken.

    The first looks keep the bounds they `used`; `tests` describes the rest, of which the last is final.

    The efficacy spending function is read at `times`, one for each look. Futility and harm go by the fractions.
    """
    harm = _solve_harm(design, fractions, used, tests)
    efficacy_slots = efficacy_slots_of(used, tests, design.efficacy)
    futility_slots = [
        *as_infinite([bounds.futility for bounds in used], BELOW),
        *(_futility_slot(design, tested) for tested in tests[:-1]),
    ]
    layout = Layout(fractions, efficacy_slots, futility_slots, harm, times, len(used))
    layout = replace(layout, power_limits=[*(None for _ in used), *(tested.stated.futility for tested in tests[:-1])])
    solution = solve_drift(design, layout)
    efficacy, drift = solution.efficacy, solution.drift
    if design.sides == 2:
        harm = layout.mirrored_harm(efficacy)
    is_symmetric = design.sides == 2 and harm == [-bound for bound in efficacy]
    futility = [*solution.futility, efficacy[-1] if design.futility and efficacy[-1] < inf else -inf]
    misses = Corridor(fractions, lower_limits(efficacy, solution.futility, harm), efficacy).stops(BELOW, drift)
    one_side = _cumulative(_null_corridor(design, fractions, futility, efficacy).stops(ABOVE, 0.0))
    return Boundaries(
        fractions=tuple(fractions),
        efficacy_z=as_optional(efficacy),
        futility_z=as_optional(futility),
        harm_z=as_optional(harm),
        cumulative_alpha=tuple(design.sides * spent for spent in one_side),
        cumulative_harm_alpha=one_side if is_symmetric else _harm_spent(fractions, harm),
        cumulative_beta=_cumulative(misses),
        drift=drift,
        inflation_factor=(drift / (upper_quantile(design.log_alpha) + upper_quantile(log1p(-design.power)))) ** 2,
    )


def efficacy_slots_of(used: Sequence[Bounds], tests: Sequence[Tested], rule: Rule | None = None) -> Slots:
    """Return each look's efficacy slot.

    That is the bound that it used, infinity if it has none, or None if it is still to be solved.
    """
    kept = as_infinite([bounds.efficacy for bounds in used], ABOVE)
    if not isinstance(rule, Stated):
        return [*kept, *(None if tested.efficacy else inf for tested in tests[:-1]), None]
    *interim, last = as_infinite([tested.stated.efficacy for tested in tests], ABOVE)
    return [*kept, *interim, None if rule.adjusts_last and last == inf else last]


def harm_slot(rule: Rule, stated_z: float | None) -> float | None:
    """Return the slot of a look that tests harm, mirrored as an upper bound."""
    if not isinstance(rule, Stated):
        return None
    return inf if stated_z is None else -stated_z


def _futility_slot(design: Design, tested: Tested) -> float | None:
    if not (design.futility and tested.futility):
        return -inf
    if isinstance(design.futility.rule, Stated):
        return -inf if tested.stated.futility is None else tested.stated.futility
    return None


def with_final_fraction(design: Design, planned: Boundaries, final_fraction: float) -> Boundaries:
    """Return the planned bounds, with the last efficacy bound solved again at the fraction actually reached.

    The drift, and all that is reported at it, stay as planned. For a running trial use `monitoring.monitor`.
    """
    if design.harm is not None:
        raise InvalidInput("harm", "a design with its own harm bound is followed by monitoring it")
    upper, lower = as_infinite(planned.efficacy_z, ABOVE), as_infinite(planned.futility_z, BELOW)
    last = move_last_bound(_null_corridor(design, planned.fractions, lower, upper), final_fraction)
    if last == -inf:
        raise InvalidInput("final_information", "leaves no bound that spends the remaining alpha")
    efficacy = (*planned.efficacy_z[:-1], last if isfinite(last) else None)
    return replace(
        planned,
        fractions=(*planned.fractions[:-1], final_fraction),
        efficacy_z=efficacy,
        futility_z=(*planned.futility_z[:-1], efficacy[-1] if design.futility else None),
        harm_z=(*planned.harm_z[:-1], -last if design.sides == 2 and isfinite(last) else None),
    )


def move_last_bound(corridor: Corridor, final_fraction: float) -> float:
    """Return the last upper bound that is crossed at another fraction as often, at drift 0, as it was at its own."""
    earlier = corridor.fractions[:-1]
    if not has_grown(max(earlier, default=0.0), final_fraction) or final_fraction > LARGEST_FRACTION:
        raise InvalidInput("final_information", "must lie above the last interim look's fraction")
    if corridor.upper[-1] == inf:
        return inf
    log_smallest = log_upper_tail(corridor.upper[-1])
    log_left = corridor.log_stops(ABOVE, 0.0, log_smallest)[-1]
    *_, (arrival, _, _) = replace(corridor, fractions=[*earlier, final_fraction]).arrivals(0.0, log_smallest)
    return arrival.bound_for(log_left, ABOVE)


def _solve_harm(
    design: Design, fractions: Sequence[float], used: Sequence[Bounds], tests: Sequence[Tested]
) -> list[float]:
    kept = as_infinite([bounds.harm for bounds in used], BELOW)
    if design.harm is None or not any(tested.harm for tested in tests):
        return [*kept, *[-inf] * len(tests)]
    slots = [
        *(-bound for bound in kept),
        *(harm_slot(design.harm.rule, each.stated.harm) if each.harm else inf for each in tests),
    ]
    return [-bound for bound in solve_level(design.harm.rule, log_of(design.harm.alpha), fractions, slots)]


def _null_corridor(
    design: Design, fractions: Sequence[float], futility: Sequence[float], efficacy: Sequence[float]
) -> Corridor:
    if design.binding:
        return Corridor(fractions, futility, efficacy)
    return Corridor(fractions, [-bound if design.sides == 2 else -inf for bound in efficacy], efficacy)


def _harm_spent(fractions: Sequence[float], harm: Sequence[float]) -> tuple[float, ...]:
    return _cumulative(Corridor(fractions, harm, [inf] * len(harm)).stops(BELOW, 0.0))


def _cumulative(stops: Sequence[float]) -> tuple[float, ...]:
    return tuple(min(total, 1.0) for total in accumulate(stops))
