"""One treatment arm against control, on one endpoint, by the method that the plan names."""

from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256

import pandas as pd
from scipy.special import ndtr

from app.plans.endpoints import AnyEndpoint, BinaryEndpoint, ContinuousEndpoint, TimeToEventEndpoint
from app.stats.binary.adjusted import compare_adjusted_rates
from app.stats.binary.counts import Counts, Table
from app.stats.binary.rates import compare_rates, compare_stratified_rates
from app.stats.comparison import Comparison, no_comparison
from app.stats.covariates import Covariates
from app.stats.estimable import NotEstimable
from app.stats.means import compare_means
from app.stats.survival.hazards import compare_hazards

_USUAL_ALPHA = 0.025
_NEAREST_Z, _FURTHEST_Z = 1e-7, 30.0


@dataclass(frozen=True)
class Pair:
    endpoint: AnyEndpoint
    rows: pd.DataFrame
    """The two arms' subjects with an outcome: `value`, `treated`, and `time` for a time to event."""
    adjusting: pd.DataFrame

    @cached_property
    def comparison(self) -> Comparison:
        return self._compare(_USUAL_ALPHA)

    @cached_property
    def informative(self) -> pd.DataFrame:
        """The rows that the test uses: not those with a missing covariate, or in a stratum with one arm."""
        if self._stratum is None:
            return self.rows[self.adjusting.notna().all(axis="columns")]
        return self.rows[self.rows["treated"].groupby(self._stratum).transform("nunique") == 2]

    @cached_property
    def digest(self) -> str:
        """Fingerprint the values that the test reads, whatever the order of the subjects and their identifiers."""
        table = pd.concat([self.rows.filter(["treated", "value", "time"]), self.adjusting], axis="columns")
        return sha256("\n".join(sorted(table.to_csv(header=False, index=False).splitlines())).encode()).hexdigest()

    @property
    def events(self) -> int:
        return 0 if isinstance(self.endpoint, ContinuousEndpoint) else int(self.informative["value"].sum())

    @property
    def table(self) -> Table:
        """Count the events of a binary endpoint."""
        return _table(self.rows)

    def effect_beaten_by(self, z: float) -> float | NotEstimable:
        """The true effect against which the data would have this z: a limit of the ordinary interval at that level.

        A score test's standard error holds only near its null, so scaling by it would misplace distant effects.
        """
        if abs(z) < _NEAREST_Z:
            return self.comparison.estimate.value
        if abs(z) > _FURTHEST_Z:
            return NotEstimable("it lies too far from the observed effect")
        limits = self._compare(float(ndtr(-abs(z)))).estimate.interval
        if isinstance(limits, NotEstimable):
            return limits
        return limits.upper if (z > 0) == (self.endpoint.better == "lower") else limits.lower

    @cached_property
    def _stratum(self) -> pd.Series | None:
        # A subject whose stratum is blank stays in the analysis, in a stratum of such subjects.
        columns = list(self.adjusting.columns)
        return self.adjusting.groupby(columns, dropna=False).ngroup() if self.endpoint.strata else None

    def _compare(self, alpha: float) -> Comparison:
        endpoint, rows, stratum = self.endpoint, self.rows, self._stratum
        if rows["treated"].nunique() < 2:
            return no_comparison(NotEstimable("an arm has no subject with an outcome"), "No comparison")
        better, margin = endpoint.better, endpoint.margin or 0.0
        match endpoint:
            case BinaryEndpoint():
                return self._compare_rates(endpoint, alpha)
            case ContinuousEndpoint():
                return compare_means(
                    values=rows["value"],
                    treated=rows["treated"],
                    better=better,
                    covariates=self._covariates() if stratum is None else Covariates(factors={"stratum": stratum}),
                    variance=endpoint.variance,
                    margin=margin,
                    alpha=alpha,
                )
            case TimeToEventEndpoint():
                return compare_hazards(
                    time=rows["time"],
                    event=rows["value"],
                    treated=rows["treated"],
                    better=better,
                    stratum=stratum,
                    test=endpoint.test,
                    ties=endpoint.ties,
                    margin=margin,
                    alpha=alpha,
                )

    def _compare_rates(self, endpoint: BinaryEndpoint, alpha: float) -> Comparison:
        better, measure, test, margin = endpoint.better, endpoint.measure, endpoint.rate_test, endpoint.margin or 0.0
        if self._stratum is not None:
            strata = [_table(part) for _, part in self.rows.groupby(self._stratum)]
            return compare_stratified_rates(
                strata=strata, better=better, measure=measure, test=test, margin=margin, alpha=alpha
            )
        if covariates := self._covariates():
            return compare_adjusted_rates(
                event=self.rows["value"],
                treated=self.rows["treated"],
                covariates=covariates,
                better=better,
                measure=measure,
                test="score" if (measure, test) == ("odds-ratio", "score") else "wald",
                margin=margin,
                alpha=alpha,
            )
        table = self.table
        return compare_rates(
            treatment=table.treatment,
            control=table.control,
            better=better,
            measure=measure,
            test=test,
            margin=margin,
            alpha=alpha,
        )

    def _covariates(self) -> Covariates | None:
        if self.adjusting.columns.empty:
            return None
        numeric = {name: self.adjusting[name] for name in self.adjusting.select_dtypes("number").columns}
        return Covariates(
            numeric, {name: self.adjusting[name] for name in self.adjusting.columns if name not in numeric}
        )


def _table(rows: pd.DataFrame) -> Table:
    treatment, control = rows["value"][rows["treated"]], rows["value"][~rows["treated"]]
    return Table(
        treatment=Counts(int(treatment.sum()), len(treatment)), control=Counts(int(control.sum()), len(control))
    )
