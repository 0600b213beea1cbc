"""A boundaries rule under the normal approximation: the model in which its bounds are solved."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import ceil, log, sqrt

from app.endpoints.base.fields import Endpoint
from app.endpoints.open import design_of
from app.language.section import Section
from app.rules.base.outline import PlanOutline
from app.rules.boundaries.design.sequential import Sequential, planned_signal, sequential_design
from app.rules.boundaries.fields import BoundariesRule
from app.stats.comparison import benefit_sign, critical_z, null_value
from app.stats.estimable import NotEstimable
from app.stats.operating.normal import ZoneSteps, integrate
from app.stats.operating.tally import Operating
from app.stats.sequential.boundaries import Boundaries, plan_boundaries
from app.stats.sequential.kernel import ABOVE
from app.stats.sequential.numeric import solve_increasing, upper_quantile
from app.stats.sizing.signal import Signal
from app.stats.statistic import Measure, Statistic

NO_EXPECTED = NotEstimable("the endpoint does not state its `expected` effect")
_NO_EVENTS = NotEstimable("the plan counts events, and does not say how many subjects it takes to have them")
# Beyond this every trial ends at its first bound, and the quadrature need go no further.
_LARGEST_DRIFT = 1e4


@dataclass(frozen=True)
class NormalApproximation:
    """A boundaries rule whose z is normal with independent increments. An effect has the form of `expected`."""

    plan: PlanOutline
    name: str
    information: tuple[float, ...] | None = None
    """The fraction at each interim look, in place of the planned ones."""
    level: float | None = None
    """The one-sided alpha, in place of that at which the rule is designed."""
    truth: Section | None = None
    """The effect at whose standard error the bounds are put on z, in place of the expected one."""

    def under(self, truth: Section | None) -> "NormalApproximation":
        """Return the rule with the bounds that reviews would have under this effect."""
        return replace(self, truth=truth) if self.follows_the_error and truth != self.endpoint.expected else self

    @cached_property
    def without_benefit(self) -> Boundaries:
        """The bounds that reviews would have with no benefit, from which the rule's error rates follow."""
        truth = design_of(self.endpoint).null_effect() if self.follows_the_error else None
        return self.under(truth).bounds if truth else self.bounds

    @property
    def follows_the_error(self) -> bool:
        """Whether any bound's z depends on the standard error."""
        return self.sequential.given is not None and self.sequential.given.needs_precision

    @cached_property
    def rule(self) -> BoundariesRule:
        return self.plan.rules_of(BoundariesRule)[self.name]

    @cached_property
    def endpoint(self) -> Endpoint:
        return self.plan.endpoints[self.rule.endpoint]

    @cached_property
    def sequential(self) -> Sequential:
        planned = sequential_design(self.plan, self.name, self.truth)
        if self.level is not None:
            planned = replace(planned, design=planned.design.at_level(self.level))
        if self.information is None:
            return planned
        looks = zip(planned.numbers, planned.design.schedule, (*self.information, 1.0), strict=True)
        schedule = tuple(
            replace(look, fraction=fraction, spending_time=planned.spending_time(number, fraction))
            for number, look, fraction in looks
        )
        return replace(planned, design=replace(planned.design, schedule=schedule))

    @cached_property
    def bounds(self) -> Boundaries:
        return plan_boundaries(self.sequential.design)

    @property
    def alpha(self) -> float:
        """The alpha of one side."""
        return self.sequential.design.alpha / self.rule.sides

    @property
    def stretch(self) -> float:
        """The rule's own `maximum`, as a multiple of what the last review's size gives."""
        counts_alike = self.sequential.unit == self.plan.reviews[-1].unit
        return self.sequential.maximum / sum(self.plan.planned_sizes(self.rule)) if counts_alike else 1.0

    @property
    def measure(self) -> Measure:
        return "difference" if self.rule.effect_scale == "expected-rates" else self.endpoint.effect_measure

    def signal(self, effect: Section) -> Signal:
        at_expected = self.rule.effect_scale == "expected-rates"
        endpoint = self.endpoint.model_copy(update={"measure": "difference", "test": "wald"} if at_expected else {})
        signal = planned_signal(self.plan, self.rule, design_of(endpoint).assuming(effect))
        expected = planned_signal(self.plan, self.rule, design_of(endpoint))
        assert signal is not None
        return replace(expected, gap=signal.gap) if at_expected and expected else signal

    def size(self, effect: Section) -> float | NotEstimable:
        """Return the two arms' size at the planned end, in what the endpoint is sized in."""
        unit, final = self.sequential.unit, self.plan.reviews[-1]
        wanted = self.endpoint.sized_in
        share = self.plan.planned_sizes(self.rule)
        # The last review's size says nothing of a rule that has its own looks.
        if wanted == unit or (wanted == final.unit and not self.rule.looks):
            return self.sequential.maximum if unit == wanted else sum(share)
        if unit == "statistical":
            return self.sequential.maximum * self.signal(effect).null_sd ** 2
        if wanted == "subjects":
            events = self._planned_events(effect)
            return _NO_EVENTS if events is None else self.sequential.maximum * sum(share) / events
        return NotEstimable("the plan counts subjects, and does not say how many of them will have an event")

    def expected_information(self) -> float | None:
        """Return the information at the last review's size.

        It is None if the rule counts what the reviews do, or the plan does not tell.
        """
        effect, unit, final = self.endpoint.expected, self.sequential.unit, self.plan.reviews[-1]
        if effect is None or self.rule.looks or unit == final.unit or final.unit != self.endpoint.sized_in:
            return None
        treated, controls = self.plan.planned_sizes(self.rule)
        if unit == "statistical":
            signal = planned_signal(self.plan, self.rule, design_of(self.endpoint))
            return (treated + controls) / signal.null_sd**2 if signal else None
        return self._planned_events(effect)

    def drift(self, effect: Section | None) -> float | NotEstimable:
        if effect is None or abs(self.signal(effect).gap) < 1e-12:
            return 0.0
        size = self.size(effect)
        drift = size if isinstance(size, NotEstimable) else self.signal(effect).drift(size=size, alpha=self.alpha)
        return drift if isinstance(drift, NotEstimable) else min(max(drift, -_LARGEST_DRIFT), _LARGEST_DRIFT)

    def operating(
        self,
        effect: Section | None,
        *,
        obey_futility: bool = True,
        zone: ZoneSteps | None = None,
        bounds: Boundaries | None = None,
    ) -> Operating | NotEstimable:
        """Return how trials end under this effect, at the planned bounds unless others are given."""
        drift = self.drift(effect)
        if isinstance(drift, NotEstimable):
            return drift
        size = self.sequential.maximum if self.rule.looks else self.plan.reviews[-1].size * self.stretch
        found = integrate(bounds or self.bounds, drift=drift, size=size, obey_futility=obey_futility, zone=zone)
        efficacy, futility, harm = map(self._by_review, (found.efficacy, found.futility, found.harm))
        return replace(found, efficacy=efficacy, futility=futility, harm=harm)

    def required_size(self, power: float) -> float | NotEstimable:
        """Return the unrounded size for the expected effect, with the looks as planned and futility obeyed."""
        if self.endpoint.expected is None:
            return NO_EXPECTED
        corridor, signal = self.bounds.corridor(obey_futility=True), self.signal(self.endpoint.expected)
        target = upper_quantile(log(power))
        drift = solve_increasing(
            lambda drift: target - upper_quantile(corridor.log_total(ABOVE, drift, -12.0)), start=self.bounds.drift
        )
        critical = critical_z(self.alpha)
        return (((drift - critical) * signal.sd + critical * signal.null_sd) / signal.gap) ** 2

    def rounded(self, size: float) -> int:
        """Round a size up, keeping the arms whole where it counts subjects."""
        ratio = self.plan.allocation_ratio(self.rule)
        arms = Fraction(ratio).limit_denominator(10)
        step = 1 if self.endpoint.sized_in == "events" else arms.numerator + arms.denominator
        return step * ceil(round(size / step, 6))

    def statistic(self, z: float, look: int) -> Statistic | NotEstimable:
        """Return the statistic that has this z, with the standard error expected at this look, counted from 0."""
        effect = self.endpoint.expected or design_of(self.endpoint).null_effect()
        size = NO_EXPECTED if effect is None else self.size(effect)
        if isinstance(size, NotEstimable) or effect is None:
            return size if isinstance(size, NotEstimable) else NO_EXPECTED
        better = self.endpoint.better
        error = self.signal(effect).null_sd / sqrt(size * self.bounds.fractions[look])
        null = null_value(measure=self.measure, better=better, margin=self.endpoint.tested_margin)
        return Statistic(z, null + benefit_sign(better) * z * error, error, null, self.measure, better)

    def _planned_events(self, effect: Section) -> float | None:
        """Return the two arms' events at the last review's size, if the endpoint can tell."""
        rates = design_of(self.endpoint).assuming(effect).events_per_subject()
        treated, controls = self.plan.planned_sizes(self.rule)
        return treated * rates[0] + controls * rates[1] if rates else None

    def _by_review(self, by_look: tuple[float, ...]) -> tuple[float, ...]:
        chances = dict(zip(self.sequential.numbers, by_look, strict=False))
        return tuple(chances.get(number, 0.0) for number in range(1, len(self.plan.reviews) + 1))
