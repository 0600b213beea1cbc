"""A comparison up to a horizon, as a monitored trial needs it: only once follow-up allows, and with covariates."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from app.stats.columns import Flags, Floats, flag_column
from app.stats.comparison import EMPTY_ARM, Comparison, Margin, no_comparison
from app.stats.covariates import Covariates, model_columns
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.means import compare_means
from app.stats.statistic import Better, Statistic
from app.stats.survival.curve_summaries import CurveSummary, followed_to, pseudo_values
from app.stats.survival.horizon import AREA, HEIGHT, NO_VARIANCE, Summary, compare_summaries
from app.stats.survival.risk_sets import follow_up

# With fewer, Greenwood's variance misses the events that the last few at risk might have had, and z is overstated.
FEWEST_FOLLOWED = 20


@dataclass(frozen=True)
class Horizon:
    """The height of a Kaplan-Meier curve at `time`, or the area under it up to then."""

    time: float
    of_area: bool
    unit: str = "days"

    @property
    def when(self) -> str:
        return f"{self.time:,g} {self.unit.removesuffix('s') if self.time == 1 else self.unit}"

    @property
    def _summary(self) -> Summary:
        return AREA if self.of_area else HEIGHT

    def of_group(self, *, time: ArrayLike, event: ArrayLike) -> CurveSummary | NotEstimable:
        """Estimate one group's height or area, if its follow-up has reached the horizon.

        A curve also falls to 0 when the one subject followed longest has the event, which says nothing of later times.
        """
        times, events = follow_up(time, event)
        if not followed_to(time=times, event=events, horizon=self.time):
            return NotEstimable(f"nobody has been followed for {self.when}")
        if self.of_area and times.max() < self.time:
            return CurveSummary(float(times.mean()), float(times.std() / np.sqrt(times.size)))
        return self._summary.of_group(time=times, event=events, horizon=self.time)

    def compare(
        self,
        *,
        time: ArrayLike,
        event: ArrayLike,
        treated: ArrayLike,
        better: Better,
        stratum: ArrayLike | None = None,
        covariates: Covariates | None = None,
        margin: Margin = 0.0,
        alpha: float = 0.025,
    ) -> Comparison:
        """Compare two arms, once `FEWEST_FOLLOWED` of each, or half of a small one, have reached the horizon.

        With covariates, the estimate is the arm's coefficient in a linear model of each arm's own pseudo-values, with
        the sandwich variance. `better` is "higher" if the event is bad.

        >>> result = Horizon(20, of_area=True).compare(
        ...     time=[6, 9, 13, 18, 23, 31, 3, 5, 8, 9, 12, 20],
        ...     event=[1, 0, 1, 1, 0, 1, 1, 1, 1, 1, 0, 1],
        ...     treated=[1] * 6 + [0] * 6,
        ...     better="higher",
        ... )
        >>> round(result.statistic.z, 3), round(result.estimate.value, 3)
        (1.417, 4.958)
        """
        covariates, (times, events) = covariates or Covariates(), follow_up(time, event)
        if covariates.names and stratum is not None:
            raise InvalidInput("stratum", "cannot stand beside covariates; give it as one of them")
        arm = flag_column(treated, "treated", size=times.size)
        known = model_columns(covariates, size=times.size).complete if covariates.names else np.ones_like(arm)
        arms, method = (known & arm, known & ~arm), self._method(stratum is not None, covariates)
        if why := self._too_early(times, events, arms):
            return no_comparison(why, method)
        if not covariates.names:
            summary = replace(
                self._summary, of_group=lambda time, event, horizon: self.of_group(time=time, event=event)
            )
            found = compare_summaries(summary, times, events, arm, self.time, better, stratum, margin, alpha)
            return replace(found, method=method)
        values = np.zeros(times.size)
        for rows in arms:
            values[rows] = pseudo_values(time=times[rows], event=events[rows], horizon=self.time, of_area=self.of_area)
        found = compare_means(
            values=values,
            treated=arm,
            better=better,
            covariates=covariates,
            variance="sandwich",
            margin=margin,
            alpha=alpha,
        )
        if isinstance(found.statistic, Statistic):
            found = replace(found, statistic=replace(found.statistic, measure=self._summary.measure))
        varies = all(np.ptp(values[rows]) > 1e-12 * np.abs(values).max() for rows in arms)
        return replace(found, method=method, caution=found.caution if varies else NO_VARIANCE)

    def _too_early(self, times: Floats, events: Flags, arms: tuple[Flags, Flags]) -> NotEstimable | None:
        for rows in arms:
            if not rows.any():
                return EMPTY_ARM
            needed = min(FEWEST_FOLLOWED, (int(rows.sum()) + 1) // 2)
            if followed_to(time=times[rows], event=events[rows], horizon=self.time) < needed - 1e-9:
                return NotEstimable(f"too few subjects of an arm have been followed for {self.when}")
        return None

    def _method(self, is_stratified: bool, covariates: Covariates) -> str:
        test = f"Wald test of the difference in {self._summary.name} at {self.when}"
        if covariates.names:
            return f"{test}, in a linear model of pseudo-values adjusted for {', '.join(covariates.names)}"
        return f"{test}, stratified" if is_stratified else test
