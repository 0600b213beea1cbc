"""One comparison in many simulated trials, and the value that a condition reads of it at each review."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from math import sqrt

import numpy as np

from app.endpoints.base.fields import Endpoint
from app.language.section import Section
from app.rules.conditions.design.quantities import from_z, holds, z_short_of_the_estimate
from app.rules.conditions.fields import Advice, RuleCondition
from app.stats.columns import Flags, Floats
from app.stats.comparison import benefit_sign, natural_scale, null_value, working_scale
from app.stats.estimable import NotEstimable
from app.stats.operating.observed import Observed, ObservedMeans
from app.stats.operating.samples import Samples
from app.stats.sizing.signal import Signal, arm_shares
from app.stats.ties import ties


@dataclass(frozen=True, kw_only=True)
class SimulatedComparison:
    """`sizes` are those of its two arms together, at each review that judges the conditions."""

    endpoint: Endpoint
    truth: Section | None
    signal: Signal
    ratio: float
    sizes: Sequence[float]
    final_size: float
    design_effect: float
    samples: Samples | None
    """None where the subjects' outcomes cannot be drawn, so that a normal statistic stands in for them."""

    def reviews(self, random: np.random.Generator, luck: Floats, *, has_effect: bool) -> Iterator[Observed | Floats]:
        """Yield each review's data, or else its normal z. `luck` has a standard normal by review, arm and trial."""
        treated, untreated = arm_shares(self.ratio)
        if self.samples is None:
            sizes, noise = np.array(self.sizes)[:, None], sqrt(untreated) * luck[:, 0] - sqrt(treated) * luck[:, 1]
            scores = np.cumsum(noise * np.sqrt(np.diff(sizes, axis=0, prepend=0)), axis=0)
            spread, gap = (self.signal.sd, self.signal.gap) if has_effect else (self.signal.null_sd, 0.0)
            yield from (scores * spread + gap * sizes) / (self.signal.null_sd * np.sqrt(sizes))
            return
        for size, own in zip(self.sizes, luck, strict=True):
            on_treatment = int(size * treated + 0.5)
            self.samples.grow_with(random, own, (on_treatment, int(size + 0.5) - on_treatment))
            yield self.samples.observed(np.arange(luck.shape[-1]))

    def meets(self, leaf: RuleCondition, advice: Advice, place: int, seen: Observed | Floats) -> Flags:
        """Say in which trials a limit holds. It does not where its quantity is not estimable."""
        size = self.sizes[place]
        z = seen if isinstance(seen, np.ndarray) else seen.z
        if not (leaf.is_an_effect or leaf.standardised_effect):
            is_at_maximum = leaf.later_test is not None and leaf.later_test.with_ == "maximum"
            value = from_z(leaf, z, growth=self.final_size / size if is_at_maximum else 1.0)
        else:
            value = self._of_normal(leaf, size, z) if isinstance(seen, np.ndarray) else self._of_data(leaf, seen)
        value = np.where(ties(value, leaf.limit.value), leaf.limit.value, value)
        return np.asarray(holds(leaf, advice, value, z) & ~np.isnan(z))

    def _of_normal(self, leaf: RuleCondition, size: float, z: Floats) -> Floats:
        endpoint = self.endpoint
        if leaf.standardised_effect:
            return z * (1 + self.ratio) * sqrt(self.design_effect / (self.ratio * size))
        z = z - z_short_of_the_estimate(leaf, endpoint.better)
        null = null_value(measure=endpoint.effect_measure, better=endpoint.better, margin=endpoint.tested_margin)
        working = null + benefit_sign(endpoint.better) * z * self.signal.null_sd / sqrt(size)
        return np.asarray(np.vectorize(partial(natural_scale, measure=endpoint.effect_measure))(working))

    def _of_data(self, leaf: RuleCondition, seen: Observed) -> Floats:
        """Return the quantity, or for an interval's end a number on the same side of the condition's limit."""
        estimates, sign = np.where(np.isfinite(seen.estimates), seen.estimates, np.nan), benefit_sign(seen.better)
        if leaf.standardised_effect:
            return np.asarray(sign * estimates / (seen.pooled_sd if isinstance(seen, ObservedMeans) else np.nan))
        limit = working_scale(leaf.limit.value, self.endpoint.effect_measure)
        if leaf.effect or isinstance(limit, NotEstimable):
            return estimates
        # An interval inverts its test, so the z against the limit tells on which side of it an end lies.
        beyond = sign * (seen.z_against(limit) - z_short_of_the_estimate(leaf, seen.better))
        return np.where(np.isnan(estimates), np.nan, leaf.limit.value + beyond)
