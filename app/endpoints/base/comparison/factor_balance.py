"""Whether the two sides of a factor had the other treatments alike, which pooling their arms takes for granted."""

import numpy as np
from scipy.special import chdtrc

from app.document.numbers import p_equals
from app.endpoints.base.comparison.sample import Sample

# The test's own variance allows for an imbalance that chance would give.
_BY_CHANCE = 0.01


def imbalance_caution(sample: Sample) -> str | None:
    """Return a caution if Pearson's test finds that the pairs of arms have other shares on one side than the other."""
    if sample.pair_of is None:
        return None
    counts = (
        sample.pair_of.loc[sample.rows.index].groupby(sample.treated).value_counts().unstack(fill_value=0).to_numpy()
    )
    if min(counts.shape) < 2:
        return None
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    p = float(chdtrc(counts.shape[1] - 1, ((counts - expected) ** 2 / expected).sum()))
    if p >= _BY_CHANCE:
        return None
    return (
        f"Among the subjects analysed, the two sides differ in the other treatments given ({p_equals(p)}), as when one "
        "arm loses more outcomes. Part of this effect may be those treatments', so compare the single arms too."
    )
