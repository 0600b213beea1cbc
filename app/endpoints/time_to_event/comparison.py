"""Two hazards compared, by the log-rank test or a Cox model."""

import pandas as pd

from app.endpoints.base.comparison.comparer import Comparer
from app.endpoints.base.comparison.sample import Sample
from app.endpoints.time_to_event.fields import TimeToEventEndpoint
from app.stats.comparison import Comparison
from app.stats.regression.outcomes import Outcome, TimeToEvent
from app.stats.survival.hazards import compare_hazards
from app.stats.survival.risk_sets import risk_sets


class TimeToEventComparer(Comparer[TimeToEventEndpoint]):
    def compare(self, sample: Sample, alpha: float) -> Comparison:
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

    def own_terms(self, sample: Sample) -> pd.DataFrame:
        # A Cox model keeps its strata as strata.
        return sample.adjusting[[]]

    def sufficient(self, rows: pd.DataFrame, groups: pd.DataFrame) -> pd.DataFrame:
        return pd.concat([_at_risk(part).assign(group1=number) for number, part in rows.groupby(groups["group1"])])


def _at_risk(rows: pd.DataFrame) -> pd.DataFrame:
    """Return one row for each time with an event, in order."""
    return pd.DataFrame(vars(risk_sets(time=rows["time"], event=rows["value"], treated=rows["treated"]))).astype(int)
