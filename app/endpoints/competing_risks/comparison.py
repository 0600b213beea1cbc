"""Two cumulative incidences compared, by Gray's test or Fine and Gray's model."""

from typing import Any, Literal

import pandas as pd

from app.endpoints.base.comparison.comparer import USUAL_ALPHA
from app.endpoints.base.comparison.sample import Sample, covariates_of
from app.endpoints.base.fields import Errors
from app.endpoints.competing_risks.fields import CompetingRisksEndpoint
from app.endpoints.competing_risks.reading import causes_of
from app.endpoints.time_to_event.comparison import FollowedComparer, alike_subjects
from app.stats.comparison import Comparison
from app.stats.competing.compare import compare_incidence
from app.stats.covariates import Covariates


class CompetingRisksComparer(FollowedComparer[CompetingRisksEndpoint]):
    def compare(self, sample: Sample, alpha: float) -> Comparison:
        return self._compare(sample, covariates_of(sample.unstratified), self.endpoint.test, alpha)

    def regress(self, sample: Sample, covariates: Covariates, errors: Errors) -> Comparison:
        """Fit Fine and Gray's model, whose only valid errors are the sandwich's."""
        return self._compare(sample, covariates, "wald", USUAL_ALPHA)

    def sufficient(self, rows: pd.DataFrame, groups: pd.DataFrame) -> pd.DataFrame:
        return alike_subjects(rows, groups, rows["time"].rank(method="dense"), causes_of(rows))

    def further_contrasts(self, sample: Sample, comparison: Comparison) -> dict[str, Any]:
        """Add the cause-specific hazard ratios, which show if an arm has fewer events only by losing its subjects."""
        rows, ends = sample.rows, {"cause_specific": "value", "competing": "competing"}
        own = {name: self.hazard_ratio(sample, rows["time"], rows[column]) for name, column in ends.items()}
        return {"estimates": super().further_contrasts(sample, comparison)["estimates"] | own}

    def _compare(
        self, sample: Sample, covariates: Covariates, test: Literal["gray", "wald"], alpha: float
    ) -> Comparison:
        return compare_incidence(
            time=sample.rows["time"],
            cause=causes_of(sample.rows),
            treated=sample.treated,
            better=self.endpoint.better,
            stratum=sample.stratum,
            covariates=covariates,
            test=test,
            margin=self.endpoint.tested_margin,
            alpha=alpha,
        )
