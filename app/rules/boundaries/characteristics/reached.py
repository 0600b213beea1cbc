"""The bounds that reviews draw when they fall at their planned sizes, and the data decides the rest.

A triangle, a stated effect and power under the expected effect go by the standard error. So do all the bounds of a
rule that counts statistical information, and those of a rule that counts a binary endpoint's events go by its rate.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from math import sqrt

import numpy as np

from app.endpoints.open import design_of
from app.language.section import Section
from app.ledger.proposals import ProposedLook, When
from app.rules.boundaries.characteristics.approximation import NormalApproximation
from app.rules.boundaries.design.at_a_look import with_given_bounds, with_room_to_go_on
from app.rules.boundaries.design.given import Precision
from app.rules.boundaries.design.sequential import planned_signal
from app.stats.columns import Floats
from app.stats.comparison import null_value
from app.stats.estimable import InvalidInput
from app.stats.operating.curves import interpolated
from app.stats.operating.observed import Observed, ObservedRates
from app.stats.operating.own_bounds import OwnBounds
from app.stats.sequential.boundaries import Boundaries, Bounds
from app.stats.sequential.design import Tested, has_grown
from app.stats.sequential.monitoring import UsedLook, monitor

_EARLIER_LOOKS = (
    "some bounds depend on those used before them, and each trial's earlier looks are taken to have shown the same "
    "{shown} as its present one"
)


@dataclass(frozen=True)
class ReachedBounds:
    """A trial's *pace* is its events per subject if the rule counts those, and otherwise its SE times √size."""

    normal: NormalApproximation

    @cached_property
    def counts_from_the_data(self) -> bool:
        """Whether a review of the planned size can have more or less than its planned share of the information."""
        normal, unit = self.normal, self.normal.sequential.unit
        is_by_size = normal.plan.reviews[-1].unit == normal.endpoint.sized_in != unit and not normal.rule.looks
        return is_by_size and unit != "subjects" and not normal.rule.only_if_stopping

    @property
    def can_move(self) -> bool:
        return self.counts_from_the_data or self.normal.follows_the_error

    def under(self, truth: Section | None) -> Boundaries:
        """Return the bounds of a trial that shows just this truth, at the planned fractions of its size.

        They end early if an interim look has all the planned information.
        """
        planned, pace = self.normal.under(truth).bounds, self._pace_under(truth) if self.counts_from_the_data else None
        if pace is None:
            return planned
        looks = self._looks(pace)
        return replace(
            planned,
            fractions=planned.fractions[: len(looks)],
            efficacy_z=tuple(look.efficacy for look in looks),
            futility_z=tuple(look.futility for look in looks),
            harm_z=tuple(look.harm for look in looks),
        )

    @cached_property
    def own_bounds(self) -> OwnBounds:
        """The bounds of each trial at its own pace."""
        given = self.normal.sequential.given
        effects = {number - 1: given.effects_at(number) for number in given.tests} if given else {}
        shown = "rate" if self._counts_events else "variance"
        why = _EARLIER_LOOKS.format(shown=shown) if self._depends_on_earlier_looks else None
        return OwnBounds(limits=self._limits, effects=effects, approximation=why)

    def _limits(self, review: int, observed: Observed) -> Floats:
        numbers = self.normal.sequential.numbers
        if review + 1 not in numbers:
            return _as_rows([], 0)
        look = numbers.index(review + 1)
        if not self.can_move:
            return _as_rows([self.normal.bounds.at(each) for each in range(len(numbers))], look)
        paces = observed.event_share if self._counts_events and isinstance(observed, ObservedRates) else observed.spread
        return interpolated(lambda pace: _as_rows(self._looks(pace), look), paces, rows=4)

    @property
    def _counts_events(self) -> bool:
        return self.counts_from_the_data and self.normal.sequential.unit == "events"

    @property
    def _depends_on_earlier_looks(self) -> bool:
        """Whether a bound is solved from another that moves with the data."""
        rule, given = self.normal.rule, self.normal.sequential.given
        if self.counts_from_the_data or given is None or given.triangle:
            return self.can_move
        effects = {kind for kind, bound in rule.bounds.items() if bound.scale == "effect"}
        if effects and rule.futility and (rule.futility.limits_power or not rule.futility.is_given):
            return True
        solves_efficacy = given.adjusts_last or not rule.states_efficacy
        return solves_efficacy and ("efficacy" in effects or ("futility" in effects and self._binds))

    @property
    def _binds(self) -> bool:
        return self.normal.sequential.design.binding

    def _pace_under(self, truth: Section | None) -> float | None:
        normal = self.normal
        design = design_of(normal.endpoint).assuming(truth)
        if not self._counts_events:
            return signal.null_sd if (signal := planned_signal(normal.plan, normal.rule, design)) else None
        rates, sizes = design.events_per_subject(), normal.plan.planned_sizes(normal.rule)
        return float(np.average(rates, weights=sizes)) if rates else None

    @cached_property
    def _sizes(self) -> Mapping[int, float]:
        """The two arms' size at each look, by the number of its review."""
        normal, sequential = self.normal, self.normal.sequential
        whole = sum(normal.plan.planned_sizes(normal.rule)) if self.counts_from_the_data else sequential.maximum
        return {n: each * whole for n, each in zip(sequential.numbers, sequential.design.fractions, strict=True)}

    @cached_property
    def _looks(self) -> Callable[[float], list[Bounds]]:
        return cache(self._solve)

    def _solve(self, pace: float) -> list[Bounds]:
        """Return the bounds of each look up to the last, in a trial that keeps this pace."""
        past: list[UsedLook] = []
        looks: list[Bounds] = []
        for index, number in enumerate(self._sizes):
            today = self._proposed(number, pace, past)
            assert today.design is not None
            if not (today.tests.efficacy or has_grown(today.information, today.maximum)):
                # Only a test of efficacy may be the last look, so this review tests no more than harm.
                looks.append(Bounds(harm=self.normal.bounds.harm_z[index]))
                continue
            try:
                found = monitor(
                    design=today.design,
                    past=past,
                    information=today.information,
                    max_information=today.maximum,
                    remaining=today.remaining,
                    tests=today.tests,
                    final=today.is_final,
                    spending_time=today.spending_time,
                )
            except InvalidInput:
                # A review could draw no bound either.
                looks.append(Bounds())
                continue
            if not (self.counts_from_the_data or looks):
                # The later looks fall just as the first projects them.
                return [found.boundaries.at(each) for each in range(len(self._sizes))]
            past.append(found.used)
            looks.append(found.bounds)
            if found.final:
                break
        return looks

    def _proposed(self, number: int, pace: float, past: list[UsedLook]) -> ProposedLook:
        sequential, endpoint, size = self.normal.sequential, self.normal.endpoint, self._sizes[number]
        information = size * (pace if self._counts_events else pace**-2 if self.counts_from_the_data else 1)
        given, planned = sequential.given, sequential.design.schedule[sequential.numbers.index(number)]
        today = ProposedLook(
            test=self.normal.name,
            when=When(self.normal.plan.reviews[number - 1].name, number),
            information=information,
            maximum=sequential.maximum,
            tests=given.tests[number] if given else planned.tests,
            is_final=number == sequential.numbers[-1],
            design=sequential.design,
            remaining=sequential.looks_after(number),
            spending_time=sequential.spending_time(number, information / sequential.maximum),
        )
        if given:
            null = null_value(measure=endpoint.effect_measure, better=endpoint.better, margin=endpoint.tested_margin)
            taken = [
                (look.information, Tested(efficacy=look.efficacy_z is not None, futility=look.futility_z is not None))
                for look in past
            ]
            precision = Precision(standard_error=pace / sqrt(size), estimate=null)
            today = with_given_bounds(today, sequential, precision, taken)
        if sequential.unit != "statistical" or sequential.timing == "information":
            return today
        raised = [look.max_information for look in past if look.information >= sequential.maximum]
        return with_room_to_go_on(today, sequential, raised=raised, has_ended=today.is_final, number=number)


def _as_rows(looks: list[Bounds], look: int) -> Floats:
    bounds = looks[look] if look < len(looks) else Bounds()
    return np.array([bounds.efficacy, bounds.futility, bounds.harm, look >= len(looks) - 1 >= 0], dtype=float)
