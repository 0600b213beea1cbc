"""Two arms compared on an ordered scale: by proportional odds, by the chance of doing better, or by mean utility."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from app.document.numbers import p_equals
from app.endpoints.base.comparison.comparer import USUAL_ALPHA, Comparer, arm_counts, by_cell
from app.endpoints.base.comparison.sample import Sample
from app.endpoints.base.fields import Errors
from app.endpoints.ordinal.fields.endpoint import OrdinalEndpoint
from app.stats.binary.rates import rate_difference
from app.stats.comparison import Comparison, Estimate
from app.stats.covariates import Covariates
from app.stats.estimable import NotEstimable
from app.stats.ordinal.compare import compare_grades
from app.stats.ordinal.probability import probability_better
from app.stats.ordinal.proportionality import FEW_GRADES, bands, proportional_odds_test
from app.stats.ordinal.scores import compare_chances, compare_utilities
from app.stats.significance import Significance, p_of

_DOUBTED_AT = 0.05
_CLUSTERED = NotEstimable("it takes subjects to be independent, and whole clusters were randomised")


class OrdinalComparer(Comparer[OrdinalEndpoint]):
    def compare(self, sample: Sample, alpha: float) -> Comparison:
        found = self._compare(sample, sample.covariates(), "model", alpha)
        if self.endpoint.measure != "odds-ratio" or isinstance(found.statistic, NotEstimable):
            return found
        test = self._proportionality(sample)
        if isinstance(test, NotEstimable) or test.p >= _DOUBTED_AT:
            return found
        doubt = (
            f"The treatment's effect does not look the same all along the scale (test of proportional odds, "
            f"{p_equals(test.p)}). The common odds ratio is then only an average, and may hide harm at one end: see "
            "the odds ratio at each cut."
        )
        return replace(found, caution=" ".join(filter(None, [found.caution, doubt])))

    def regress(self, sample: Sample, covariates: Covariates, errors: Errors) -> Comparison:
        return self._compare(sample, covariates, errors, USUAL_ALPHA)

    def sufficient(self, rows: pd.DataFrame, groups: pd.DataFrame) -> pd.DataFrame:
        alike = [*by_cell(rows, groups), (rows["value"].astype(int) + 1).rename("grade")]
        return rows.groupby(alike).size().reset_index(name="n")

    def further_contrasts(self, sample: Sample, comparison: Comparison) -> dict[str, Any]:
        """Add what the plan's measure leaves unsaid. Only the odds ratios are adjusted as the plan's comparison is."""
        endpoint, grade, treated = self.endpoint, sample.rows["value"], sample.treated
        better = endpoint.better_grade
        estimates = {"excess_chance": compare_chances(grade=grade, treated=treated, better=better).estimate}
        figures = {"chance_better": probability_better(grade=grade, treated=treated, better=better)}
        if endpoint.utilities:
            estimates["utility"] = compare_utilities(utility=self._utilities(sample), treated=treated).estimate
        if endpoint.measure == "odds-ratio":
            estimates |= self._ratios_at_cuts(sample)
            figures["proportional_odds_p"] = p_of(self._proportionality(sample))
        if (good := endpoint.good_places) is None:
            return {"estimates": estimates, "figures": figures}
        treatment, control = arm_counts(grade.isin(good), treated)
        difference = rate_difference(treatment=treatment, control=control)
        return {"estimates": estimates, "figures": figures, "difference": difference}

    def _compare(self, sample: Sample, covariates: Covariates | None, errors: Errors, alpha: float) -> Comparison:
        endpoint, grade = self.endpoint, sample.rows["value"]
        given: dict[str, Any] = {"treated": sample.treated, "covariates": covariates, "alpha": alpha}
        if endpoint.measure == "utility":
            return compare_utilities(utility=self._utilities(sample), margin=endpoint.tested_margin, **given)
        given |= {"grade": grade, "better": endpoint.better_grade, "margin": endpoint.tested_margin}
        return compare_grades(errors=errors, **given) if endpoint.measure == "odds-ratio" else compare_chances(**given)

    def _utilities(self, sample: Sample) -> np.ndarray:
        return np.take(self.endpoint.utilities or (), sample.rows["value"].to_numpy(dtype=np.int64))

    def _proportionality(self, sample: Sample) -> Significance | NotEstimable:
        if sample.cluster_of is not None:
            return _CLUSTERED
        grade = sample.rows["value"]
        return proportional_odds_test(grade=grade, treated=sample.treated, covariates=sample.covariates())

    def _ratios_at_cuts(self, sample: Sample) -> dict[str, Estimate]:
        """Return the odds ratio of lying above each grade, by its place. A long scale is cut only between its bands."""
        grade, arm = sample.rows["value"].to_numpy(dtype=float), sample.treated.to_numpy(dtype=bool)
        if arm.all() or not arm.any():
            return {}
        band = bands(grade, arm, np.ones(grade.size)) if len(self.endpoint.levels) > FEW_GRADES else grade
        covariates, better = sample.covariates(), self.endpoint.better_grade
        return {
            f"above {top:.0f}": compare_grades(
                grade=grade > top, treated=arm, better=better, covariates=covariates
            ).estimate
            for top in sorted(pd.Series(grade).groupby(band).max())[:-1]
        }
