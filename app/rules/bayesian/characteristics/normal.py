"""A Bayesian rule on a normal estimate, as bounds on z."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from app.language.section import Section
from app.rules.base.characteristics.contributions import NormalLook
from app.rules.base.later_information import planned_signal
from app.rules.base.outline import PlanOutline
from app.rules.base.progress import interim_progress
from app.rules.bayesian.design import expected_shares, normal_model, success_thresholds
from app.rules.bayesian.fields import BayesianRule
from app.stats.columns import Floats
from app.stats.estimable import NotEstimable
from app.stats.operating.curves import interpolated
from app.stats.operating.normal import integrate
from app.stats.operating.observed import Observed
from app.stats.operating.own_bounds import OwnBounds
from app.stats.operating.tally import Operating
from app.stats.sequential.boundaries import Boundaries, Bounds


@dataclass(frozen=True)
class NormalCourse:
    """The rule's looks under one truth, by the number of each review."""

    looks: Mapping[int, NormalLook]
    drift: float

    def operating(self, *, reviews: int, size: float, obey_futility: bool) -> Operating:
        looks, nothing = list(self.looks.values()), (0.0,) * len(self.looks)
        bounds = Boundaries(
            fractions=tuple(look.size / looks[-1].size for look in looks),
            efficacy_z=tuple(look.bounds.efficacy for look in looks),
            futility_z=tuple(look.bounds.futility for look in looks),
            harm_z=(None,) * len(looks),
            cumulative_alpha=nothing,
            cumulative_harm_alpha=nothing,
            cumulative_beta=nothing,
            drift=self.drift,
            inflation_factor=1.0,
        )
        found = integrate(bounds, drift=self.drift, size=size, obey_futility=obey_futility)

        def by_review(chances: Sequence[float]) -> tuple[float, ...]:
            return tuple(dict(zip(self.looks, chances, strict=True)).get(n, 0.0) for n in range(1, reviews + 1))

        return replace(
            found, efficacy=by_review(found.efficacy), futility=by_review(found.futility), harm=by_review(found.harm)
        )


def normal_course(plan: PlanOutline, rule: BayesianRule, effect: Section | None) -> NormalCourse | NotEstimable:
    endpoint, signal = plan.endpoints[rule.endpoint], planned_signal(plan, rule, effect) if effect else None
    if signal is None or rule.prior.effect is None or endpoint.sized_in != plan.reviews[-1].unit:
        return NotEstimable(
            f"it needs an `expected` effect, a prior on it, and reviews that are timed by {endpoint.sized_in}"
        )
    if isinstance(shares := expected_shares(plan, rule), NotEstimable):
        return shares
    sizes = _sizes(plan, rule, shares)
    looks = {
        number: NormalLook(sizes[number], bounds)
        for number, bounds in _bounds(plan, rule, sizes, signal.null_sd).items()
    }
    drift = (
        signal.drift(size=sizes[len(sizes)], alpha=min(1 - rule.success[-1], 0.49)) if abs(signal.gap) > 1e-12 else 0.0
    )
    return drift if isinstance(drift, NotEstimable) else NormalCourse(looks, drift)


def normal_own_bounds(plan: PlanOutline, rule: BayesianRule) -> OwnBounds | None:
    """Return the bounds at each trial's own standard error, or None unless the reviews count independent subjects."""
    shares = expected_shares(plan, rule)
    if (
        not rule.prior.effect
        or plan.clusters
        or plan.reviews[-1].unit != "subjects"
        or isinstance(shares, NotEstimable)
    ):
        return None
    at_spread = cache(partial(_bounds, plan, rule, _sizes(plan, rule, shares)))

    def limits(review: int, observed: Observed) -> Floats:
        def solve(spread: float) -> Floats:
            bounds = at_spread(spread).get(review + 1, Bounds())
            return np.array([bounds.efficacy, bounds.futility, None, review + 1 == len(plan.reviews)], dtype=float)

        return interpolated(solve, observed.spread, rows=4)

    return OwnBounds(limits=limits)


def _sizes(plan: PlanOutline, rule: BayesianRule, shares: Sequence[float]) -> dict[int, float]:
    reached = [*interim_progress(plan, rule), plan.reviews[-1].size]
    return {number: sum(shares) * size for number, size in enumerate(reached, start=1)}


def _bounds(plan: PlanOutline, rule: BayesianRule, sizes: Mapping[int, float], spread: float) -> dict[int, Bounds]:
    """Return each look's bounds by the number of its review, where the standard error is `spread` / √size."""
    assert rule.prior.effect is not None
    model, success = normal_model(plan.endpoints[rule.endpoint], rule.prior.effect), success_thresholds(plan, rule)
    futile = plan.interims_testing("futility") if rule.futility_below else []
    ahead, looks = {"final": sizes[len(sizes)] / spread**2, "threshold": rule.success[-1]}, {}
    for number in sorted({*success, *futile}):
        information = sizes[number] / spread**2
        looks[number] = Bounds(
            efficacy=model.z_for(success[number], information) if number in success else None,
            futility=model.z_for_success(rule.futility_below or 0, information, **ahead) if number in futile else None,
        )
    return looks
