"""Two hazards compared, by the log-rank test or a Cox model."""

from typing import Any

import pandas as pd

from app.endpoints.base.comparison.comparer import NO_OUTCOME, Comparer, by_cell
from app.endpoints.base.comparison.sample import Sample, covariates_of
from app.endpoints.time_to_event.fields import F, TimeToEventEndpoint
from app.endpoints.time_to_event.reading.composite import FOLLOWED, part_column
from app.stats.comparison import Comparison, Estimate
from app.stats.regression.outcomes import Outcome, TimeToEvent
from app.stats.regression.table import compare_by_model
from app.stats.survival.hazards import compare_hazards
from app.stats.survival.risk_sets import risk_sets


class FollowedComparer(Comparer[F]):
    def own_terms(self, sample: Sample) -> pd.DataFrame:
        # A model of hazards keeps its strata as strata.
        return sample.unstratified

    def further_contrasts(self, sample: Sample, comparison: Comparison) -> dict[str, Any]:
        """Compare the hazards of each part of a composite at any time, whatever came before it."""
        rows, found = sample.rows, {}
        for name in map(part_column, range(len(self.endpoint.parts))):
            found[name] = self.hazard_ratio(sample, rows[name].fillna(rows[FOLLOWED]), rows[name].notna())
        return {"estimates": found}

    def hazard_ratio(self, sample: Sample, time: pd.Series, event: pd.Series) -> Estimate:
        """Estimate the hazard ratio of another event of the same subjects, with the endpoint's own adjustment."""
        if sample.treated.nunique() < 2:
            return Estimate(NO_OUTCOME, NO_OUTCOME)
        treated, terms = sample.treated, sample.unstratified
        if terms.columns.empty:
            return compare_hazards(
                time=time, event=event, treated=treated, better="lower", stratum=sample.stratum
            ).estimate
        outcome = TimeToEvent(time=time, event=event, stratum=sample.stratum)
        return compare_by_model(
            outcome=outcome, treated=treated, better="lower", covariates=covariates_of(terms)
        ).estimate


def alike_subjects(rows: pd.DataFrame, groups: pd.DataFrame, time: pd.Series, status: pd.Series) -> pd.DataFrame:
    """Count the subjects who are alike in group, arm, time and status, for a method that no shorter summary fits."""
    alike = [*by_cell(rows, groups), time.astype(float).rename("time"), status.astype(int).rename("status")]
    return rows.groupby(alike).size().reset_index(name="n")


class TimeToEventComparer(FollowedComparer[TimeToEventEndpoint]):
    def compare(self, sample: Sample, alpha: float) -> Comparison:
        if self.endpoint.covariates:
            return compare_by_model(
                outcome=self.outcome(sample),
                treated=sample.treated,
                better=self.endpoint.better,
                covariates=covariates_of(sample.unstratified),
                margin=self.endpoint.tested_margin,
                alpha=alpha,
            )
        return compare_hazards(
            time=sample.rows["time"],
            event=sample.rows["value"],
            treated=sample.treated,
            better=self.endpoint.better,
            stratum=sample.stratum,
            test=self.endpoint.test,
            ties=self.endpoint.ties,
            margin=self.endpoint.tested_margin,
            alpha=alpha,
        )

    def outcome(self, sample: Sample) -> Outcome:
        rows = sample.rows
        return TimeToEvent(time=rows["time"], event=rows["value"], stratum=sample.stratum, ties=self.endpoint.ties)

    def sufficient(self, rows: pd.DataFrame, groups: pd.DataFrame) -> pd.DataFrame:
        if self.endpoint.covariates:
            return alike_subjects(rows, groups, rows["time"].rank(method="dense"), rows["value"])
        return pd.concat([_at_risk(part).assign(group1=number) for number, part in rows.groupby(groups["group1"])])


def _at_risk(rows: pd.DataFrame) -> pd.DataFrame:
    """Return one row for each time with an event, in order."""
    return pd.DataFrame(vars(risk_sets(time=rows["time"], event=rows["value"], treated=rows["treated"]))).astype(int)
