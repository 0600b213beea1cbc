"""What an increase in size tells the sponsor of the device's accuracy."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf, sqrt

import numpy as np

from app.document.numbers import chance, percent
from app.endpoints.accuracy.fields import MEASURES, AccuracyMeasure
from app.rules.base.report.disclosure import SET_IN_ADVANCE, WORKS_BACK, ResultWindow, coarse_step, range_text
from app.rules.co_primary.fields import CoPrimaryRule, Increase
from app.rules.co_primary.judgement.increase import Trend, sizes_allowed, trend_of
from app.rules.co_primary.judgement.results import DiagnosticResult, MeasureTest
from app.stats.columns import Floats
from app.stats.comparison import Interval
from app.stats.diagnostic import guidelines


@dataclass(frozen=True, kw_only=True)
class AccuracyDisclosure:
    """What the sponsor could work out about accuracy from a proposed size.

    Both measures are at or above their windows' lower ends, and at least one lies in its window.
    """

    size: int
    step: int
    windows: dict[AccuracyMeasure, ResultWindow]
    coarser: "AccuracyDisclosure | None" = None


def accuracy_disclosure(co_primary: CoPrimaryRule, result: DiagnosticResult) -> AccuracyDisclosure:
    rule = co_primary.promising_zone
    assert rule is not None and co_primary.maximum is not None
    step = coarse_step(co_primary.maximum - result.set_aside - result.size)
    actual, coarser = (
        _Sponsor(co_primary, each, result).learns() for each in (rule, rule.model_copy(update={"step": step}))
    )
    widths = [each.windows["sensitivity"].z_width for each in (actual, coarser)]
    return replace(actual, coarser=coarser) if step > rule.step and widths[1] > 1.5 * widths[0] else actual


@dataclass(frozen=True)
class _Sponsor:
    """The sponsor's reasoning from a proposed size back to the results.

    Each array holds sensitivity, then specificity.
    """

    co_primary: CoPrimaryRule
    rule: Increase
    result: DiagnosticResult

    @cached_property
    def trend(self) -> Trend:
        trend = trend_of(self.result.pairs[0])
        assert isinstance(trend, Trend)
        return trend

    def learns(self) -> AccuracyDisclosure:
        rule, trend, planned, set_aside = self.rule, self.trend, self.result.size, self.result.set_aside
        sizes = sizes_allowed(
            rule, planned=planned, most=(self.co_primary.maximum or 0) - set_aside, set_aside=set_aside
        )
        enough = guidelines.z_for_power(
            power=rule.target_power,
            fraction=trend.fraction,
            bound=trend.bound,
            growth=sizes[:, None] / planned,
            weighted=rule.test == "weighted",
        )
        enough[-1] = -inf
        chosen = int((trend.z >= enough).all(axis=1).argmax())
        lower = np.maximum(self._z_at(rule.zone[0]), enough[chosen])
        upper = self._ceiling(enough[:chosen].min(axis=0, initial=inf))
        windows = {measure: self._window(index, lower, upper) for index, measure in enumerate(MEASURES)}
        return AccuracyDisclosure(size=set_aside + int(sizes[chosen]), step=rule.step, windows=windows)

    def _ceiling(self, for_a_smaller_size: Floats) -> Floats:
        """Return the upper limits that the sponsor could put on the two z values.

        One of the two z values lies below each of several pairs of limits. This is the tightest pair.
        """
        top = self._z_at(self.rule.zone[1])
        limits = [top, for_a_smaller_size]
        if self.co_primary.early_stop_needs == 1:
            tests = [test for test in self.result.pairs[0].tests.values() if isinstance(test, MeasureTest)]
            limits.append(np.array([test.now.used.efficacy_z or inf for test in tests]))
        tightest = min(limits, key=lambda pair: float(pair.sum()))
        return np.minimum(tightest, top) if self.rule.judged_on == "both" else tightest

    def _z_at(self, power: float) -> Floats:
        return guidelines.z_for_power(power=power, fraction=self.trend.fraction, bound=self.trend.bound)

    def _window(self, index: int, lower: Floats, upper: Floats) -> ResultWindow:
        measure, z = MEASURES[index], Interval(float(lower[index]), float(upper[index]))
        goal = self.co_primary.primary.goals.of(measure)
        error = sqrt(goal * (1 - goal) / self.result.pairs[0].accuracy.of(measure).n)
        powers = guidelines.trend_power(z=z, fraction=self.trend.fraction[index], bound=self.trend.bound[index])
        rates = Interval(*(min(max(goal + end * error, 0.0), 1.0) for end in z))
        return ResultWindow(z=z, conditional_power=Interval(*powers.tolist()), effect=rates)


def disclosure_in_words(told: AccuracyDisclosure) -> Iterator[str]:
    lowest = min(window.conditional_power.lower for window in told.windows.values())
    highest = max(window.conditional_power.upper for window in told.windows.values())
    yield WORKS_BACK
    yield (
        f"For the primary pair, it would learn that {_weaker(told)}. The size does not show which. The weaker "
        f"test's conditional power at the planned size is {range_text(Interval(lowest, highest), chance)}."
    )
    if coarser := told.coarser:
        yield (
            f"With sizes in steps of {coarser.step:,}, the rule would have proposed {coarser.size:,} subjects, which "
            f"shows only that {_weaker(coarser)}. {SET_IN_ADVANCE}"
        )


def _weaker(told: AccuracyDisclosure) -> str:
    rates = {measure: rate for measure in MEASURES if isinstance(rate := told.windows[measure].effect, Interval)}
    return "either " + ", or ".join(
        f"{one} is {range_text(rates[one], percent)} with {other} at least {percent(rates[other].lower)}"
        for one, other in (MEASURES, MEASURES[::-1])
    )
