"""What a diagnostic trial's increase, or its restart, tells of the device's accuracy."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf, sqrt

import numpy as np

from app.analysis.diagnostic.advice import Trend, sizes_allowed, trend_of
from app.analysis.diagnostic.results import DiagnosticResult, Test, ThresholdAdvice
from app.analysis.disclosure.results import AccuracyDisclosure, RestartDisclosure, Window, coarse_step
from app.plans.diagnostic import MEASURES, Diagnostic, Increase
from app.stats.columns import Floats
from app.stats.comparison import Interval
from app.stats.diagnostic import guidelines


def restart_disclosure(section: Diagnostic, result: DiagnosticResult) -> RestartDisclosure:
    rule, advice = section.threshold_change, result.threshold
    assert rule is not None and isinstance(advice, ThresholdAdvice)
    shows = rule.size == "guideline" and advice.remaining.subjects != advice.full.subjects
    return RestartDisclosure(clause=advice.clause if shows else None)


def accuracy_disclosure(section: Diagnostic, result: DiagnosticResult) -> AccuracyDisclosure:
    rule = section.promising_zone
    assert rule is not None and section.maximum is not None
    step = coarse_step(section.maximum - result.set_aside - result.size)
    actual, coarser = (
        _Sponsor(section, each, result).learns() for each in (rule, rule.model_copy(update={"step": step}))
    )
    widths = [each.windows["sensitivity"].z_width for each in (actual, coarser)]
    return replace(actual, coarser=coarser) if step > rule.step and widths[1] > 1.5 * widths[0] else actual


@dataclass(frozen=True)
class _Sponsor:
    """Each array holds sensitivity, then specificity."""

    section: Diagnostic
    rule: Increase
    result: DiagnosticResult

    @cached_property
    def trend(self) -> Trend:
        trend = trend_of(self.result.pairs[0])
        assert isinstance(trend, Trend)
        return trend

    def learns(self) -> AccuracyDisclosure:
        rule, trend, planned, set_aside = self.rule, self.trend, self.result.size, self.result.set_aside
        sizes = sizes_allowed(rule, planned=planned, most=(self.section.maximum or 0) - set_aside, set_aside=set_aside)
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
        """One of the two z values lies below each of several pairs of limits. This is the tightest pair."""
        top = self._z_at(self.rule.zone[1])
        limits = [top, for_a_smaller_size]
        if self.section.early_stop_needs == 1:
            tests = [test for test in self.result.pairs[0].tests.values() if isinstance(test, Test)]
            limits.append(np.array([test.now.used.efficacy_z or inf for test in tests]))
        tightest = min(limits, key=lambda pair: float(pair.sum()))
        return np.minimum(tightest, top) if self.rule.judged_on == "both" else tightest

    def _z_at(self, power: float) -> Floats:
        return guidelines.z_for_power(power=power, fraction=self.trend.fraction, bound=self.trend.bound)

    def _window(self, index: int, lower: Floats, upper: Floats) -> Window:
        measure, z = MEASURES[index], Interval(float(lower[index]), float(upper[index]))
        goal = self.section.goals_of(self.section.endpoints[0]).of(measure)
        error = sqrt(goal * (1 - goal) / self.result.pairs[0].accuracy.of(measure).n)
        powers = guidelines.trend_power(z=z, fraction=self.trend.fraction[index], bound=self.trend.bound[index])
        rates = Interval(*(min(max(goal + end * error, 0.0), 1.0) for end in z))
        return Window(z=z, conditional_power=Interval(*powers.tolist()), effect=rates)
