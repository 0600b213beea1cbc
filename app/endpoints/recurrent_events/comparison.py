"""Two arms' recurrent events compared, by proportional rates or by a negative binomial model of their counts."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from app.endpoints.base.comparison.comparer import USUAL_ALPHA, Comparer
from app.endpoints.base.comparison.sample import Sample
from app.endpoints.base.fields import Errors
from app.endpoints.counts.comparison import CountsComparer
from app.endpoints.recurrent_events.fields import RecurrentEventsEndpoint
from app.endpoints.recurrent_events.reading.gathering import flattened
from app.stats.comparison import Comparison
from app.stats.counts.recurrent import compare_recurrent_events
from app.stats.covariates import Covariates
from app.stats.estimable import NotEstimable


class RecurrentEventsComparer(Comparer[RecurrentEventsEndpoint]):
    def compare(self, sample: Sample, alpha: float) -> Comparison:
        if self._is_of_counts:
            return self._as_own(self._counts.compare(sample, alpha))
        return self._by_rates(sample, sample.stratum, None if self.endpoint.strata else sample.covariates(), alpha)

    def regress(self, sample: Sample, covariates: Covariates, errors: Errors) -> Comparison:
        """Proportional rates have a robust variance whatever is asked, since the model's own would be too small."""
        if self._is_of_counts:
            return self._as_own(self._counts.regress(sample, covariates, errors))
        return self._by_rates(sample, None, covariates, USUAL_ALPHA)

    def further_contrasts(self, sample: Sample, comparison: Comparison) -> dict[str, Any]:
        return self._counts.further_contrasts(sample, comparison)

    def sufficient(self, rows: pd.DataFrame, groups: pd.DataFrame) -> pd.DataFrame:
        """A robust variance needs each history. The times become ranks, and the subjects are numbered by history."""
        if self._is_of_counts:
            return self._counts.sufficient(rows, groups)
        keys = groups.assign(treated=rows["treated"].astype(int))
        subjects = keys.join(rows[["time", "times"]]).sort_values([*keys.columns, "time", "times"], ignore_index=True)
        places, times = flattened(subjects["times"])
        table = subjects.loc[[*subjects.index, *places], list(keys.columns)]
        return table.assign(
            subject=table.index + 1,
            rank=np.searchsorted(np.unique(times), [*subjects["time"], *times], "right"),
            event=np.repeat([0, 1], [len(subjects), len(times)]),
        )

    @property
    def _is_of_counts(self) -> bool:
        return self.endpoint.model == "negative-binomial"

    @property
    def _counts(self) -> CountsComparer:
        return CountsComparer(self.endpoint)

    def _by_rates(
        self, sample: Sample, stratum: pd.Series | None, covariates: Covariates | None, alpha: float
    ) -> Comparison:
        found = compare_recurrent_events(
            follow_up=sample.rows["time"],
            event_times=sample.rows["times"].tolist(),
            treated=sample.treated,
            better=self.endpoint.better,
            stratum=stratum,
            covariates=covariates,
            margin=self.endpoint.tested_margin,
            alpha=alpha,
        )
        return self._as_own(found)

    def _as_own(self, found: Comparison) -> Comparison:
        """Name the rate ratio as this kind's measure, by which reports find its words."""
        if isinstance(found.statistic, NotEstimable):
            return found
        return replace(found, statistic=replace(found.statistic, measure=self.endpoint.effect_measure))
