"""Whether an effect differs between subgroups, where whole clusters were randomised."""

import numpy as np

from app.analysis.supporting.estimating import Estimator
from app.endpoints.base.comparison.clustered import refits_of
from app.endpoints.base.comparison.sample import Sample
from app.stats.estimable import NotEstimable
from app.stats.jackknifed import working_estimate
from app.stats.regression.interaction import Interaction


def clustered_interaction(estimator: Estimator, sample: Sample, groups: dict[str, Sample]) -> Interaction:
    """Test that the groups share one effect, by refitting each of them without each cluster of the whole sample.

    The degrees of freedom are those of the group that has fewest.
    """
    refits = refits_of(sample)
    if isinstance(refits, NotEstimable):
        return Interaction(refits)
    found: dict[str, tuple[list[float], float]] = {}
    for name, group in groups.items():
        own, whole = refits_of(group), working_estimate(estimator.as_independent(group))
        if isinstance(own, NotEstimable) or isinstance(whole, NotEstimable):
            continue
        places = sample.rows.index.get_indexer(group.rows.index)
        refitted = [
            whole if kept.all() else working_estimate(estimator.as_independent(group.at(kept)))
            for kept in (each[places] for each in refits.kept())
        ]
        values = [each for each in refitted if not isinstance(each, NotEstimable)]
        if len(values) == len(refitted):
            found[name] = [whole, *values], own.degrees_of_freedom
    if len(found) < 2:
        return Interaction(NotEstimable("fewer than two groups have enough clusters in both arms"))
    estimates, df = np.array([values for values, _ in found.values()]).T, min(df for _, df in found.values())
    notes = [
        f"{name} has too few clusters or events, and is left out of the test." for name in groups if name not in found
    ]
    return Interaction(refits.heterogeneity(estimates[0], estimates[1:], df), tuple(notes))
