"""Two arms compared on the share that rules judge, and over all the categories together."""

from typing import Any

import numpy as np
import pandas as pd

from app.endpoints.base.comparison.comparer import NO_OUTCOME
from app.endpoints.base.comparison.sample import Sample
from app.endpoints.binary.comparison import BinaryComparer
from app.stats.comparison import Comparison
from app.stats.contingency import fisher_test, pearson_test
from app.stats.estimable import NotEstimable
from app.stats.significance import Significance, p_of

_FEWEST_EXPECTED = 5
_ONE_CATEGORY = NotEstimable("every subject is in the same category")
_CLUSTERED = NotEstimable("the test of all the categories takes subjects to be independent, and clusters are not")


class CategoricalComparer(BinaryComparer):
    def further_contrasts(self, sample: Sample, comparison: Comparison) -> dict[str, Any]:
        return super().further_contrasts(sample, comparison) | {"figures": {"overall_p": p_of(_overall(sample))}}


def _overall(sample: Sample) -> Significance | NotEstimable:
    """Test for any difference by Pearson's chi-square, or by Fisher's test where a cell expects few subjects."""
    if sample.cluster_of is not None:
        return _CLUSTERED
    table = pd.crosstab(sample.treated, sample.rows["category"]).to_numpy(dtype=np.int64)
    if min(table.shape) < 2:
        return NO_OUTCOME if len(table) < 2 else _ONE_CATEGORY
    is_sparse = table.sum(axis=0).min() * table.sum(axis=1).min() < _FEWEST_EXPECTED * table.sum()
    return fisher_test(table) if is_sparse else pearson_test(table)
