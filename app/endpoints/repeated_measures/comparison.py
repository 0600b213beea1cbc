"""Two arms compared over their visits, by a mixed model."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from app.endpoints.base.comparison.comparer import USUAL_ALPHA, Comparer, by_cell
from app.endpoints.base.comparison.sample import Sample
from app.endpoints.base.fields import Errors
from app.endpoints.repeated_measures.fields import RepeatedMeasuresEndpoint
from app.stats.comparison import Comparison, Estimate
from app.stats.covariates import Covariates
from app.stats.repeated.compare import RepeatedMeasures, compare_repeated_measures

_NO_SANDWICH = {
    "model": "The standard errors are the mixed model's own, since it has no sandwich.",
    "kenward-roger": "The standard errors are Kenward and Roger's, since the mixed model has no sandwich.",
}


class RepeatedMeasuresComparer(Comparer[RepeatedMeasuresEndpoint]):
    is_t_test = True

    def compare(self, sample: Sample, alpha: float) -> Comparison:
        return self._fit(sample, sample.covariates(), alpha).comparison

    def regress(self, sample: Sample, covariates: Covariates, errors: Errors) -> Comparison:
        found = self._fit(sample, covariates, USUAL_ALPHA).comparison
        note = _NO_SANDWICH[self.endpoint.standard_error]
        return replace(found, notes=(*found.notes, note)) if errors == "sandwich" else found

    def further_contrasts(self, sample: Sample, comparison: Comparison) -> dict[str, Any]:
        """Return each visit's modelled means and their difference, under names such as `difference 1`."""
        visits = self._fit(sample, sample.covariates(), USUAL_ALPHA).visits
        estimates: dict[str, Estimate] = {}
        for number, each in enumerate(visits, start=1):
            parts = {"treatment": each.treatment_mean, "control": each.control_mean, "difference": each.difference}
            estimates |= {f"{part} {number}": estimate for part, estimate in parts.items()}
        return {"estimates": estimates}

    def sufficient(self, rows: pd.DataFrame, groups: pd.DataFrame) -> pd.DataFrame:
        """Reduce the subjects who are alike in group, arm and visits attended to a root of their sums of products.

        Bit k of `attended` is set for the visit k + 1. A cell's first row has its `n`, and its other rows have 0.
        """
        visits = rows[self.endpoint.value_columns]
        attended = visits.notna().dot(2 ** np.arange(visits.shape[1])).rename("attended")
        table = pd.concat([rows.filter(["baseline"]), visits], axis="columns")
        # Each visit has an intercept, so its mean changes no difference. Left in, a large one would cost digits.
        table = (table - table.mean()).fillna(0.0)
        table.insert(0, "one", 1.0)
        keys = [*by_cell(rows, groups), attended]
        names = [str(key.name) for key in keys]
        cells = []
        for key, cell in table.groupby(keys):
            root = pd.DataFrame(np.linalg.qr(cell.to_numpy(), mode="r"), columns=table.columns)
            alike = pd.DataFrame([key] * len(root), columns=names)
            cells.append(alike.assign(n=np.where(root.index == 0, len(cell), 0)).join(root))
        return pd.concat(cells)

    def _fit(self, sample: Sample, covariates: Covariates | None, alpha: float) -> RepeatedMeasures:
        endpoint = self.endpoint
        return compare_repeated_measures(
            values=sample.rows[endpoint.value_columns],
            treated=sample.treated,
            better=endpoint.better,
            baseline=sample.rows.get("baseline"),
            covariates=covariates,
            covariates_by_visit=endpoint.covariates_by_visit,
            standard_error=endpoint.standard_error,
            tested_visits=endpoint.tested_places,
            margin=endpoint.tested_margin,
            alpha=alpha,
        )
