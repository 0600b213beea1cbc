"""What a cluster trial changes in the closed analysis, beside the comparison of its endpoints."""

from collections.abc import Iterator

import pandas as pd

from app.endpoints.base.comparison.clustered import refits_of
from app.endpoints.base.comparison.sample import Sample
from app.endpoints.base.results import Curves
from app.endpoints.open import summariser_of
from app.intake.cluster_checks import cluster_findings
from app.plans.plan import Plan
from app.stats.comparison import Estimate
from app.stats.estimable import NotEstimable
from app.stats.jackknifed import jackknifed_estimate
from app.tables.trial_data import TrialData

_MIXED = (
    "A cluster has subjects in more than one arm, although the plan says that clusters were randomised whole. The "
    "statistician's checks of the key name it."
)
_UNNAMED = (
    "Every site has one arm, as if whole sites were randomised, but the plan names no cluster. The analysis takes "
    "subjects to be independent, which can greatly overstate the evidence."
)


def cluster_cautions(plan: Plan, data: TrialData, assigned: pd.Series) -> Iterator[str]:
    """Yield what the board must know if the key does not fit the unit that the plan says was randomised."""
    for _ in cluster_findings(plan, data, assigned):
        yield _MIXED if plan.clusters else _UNNAMED


def with_clustered_differences(curves: Curves, sample: Sample) -> Curves:
    """Give the differences between curves at their landmark the jackknife's intervals."""
    differences = {}
    for arm, whole in curves.differences.items():
        pair = sample.against_control(arm)
        refits = refits_of(pair)
        kept = [] if isinstance(refits, NotEstimable) else refits.kept()
        refitted = [_difference_at(curves.landmark or 0, pair.at(each), arm) for each in kept]
        differences[arm] = jackknifed_estimate(whole, refitted, refits)
    return curves.model_copy(update={"differences": differences})


def _difference_at(time: float, pair: Sample, arm: str) -> Estimate | None:
    """Return the difference in risk, or in the mean count, by this time, if these subjects' curves give it."""
    groups = {arm: pair.rows[pair.treated], pair.control: pair.rows[~pair.treated]}
    curves = summariser_of(pair.endpoint).curves(groups, None)
    if curves is None or len(curves.arms) < 2 or time not in curves.times:
        return None
    place, falls = curves.times.index(time), curves.shows == "event-free"
    heights = (curves.arms[name].event_free if falls else curves.arms[name].cumulative for name in groups)
    treated, control = (each[place].value for each in heights)
    if isinstance(treated, NotEstimable) or isinstance(control, NotEstimable):
        return None
    return Estimate(control - treated if falls else treated - control, NotEstimable("a refit needs none"))
