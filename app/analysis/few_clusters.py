"""What the open analysis of a cluster trial may pool. A figure from a few clusters can be a figure of one arm."""

from dataclasses import dataclass, replace

import pandas as pd

from app.analysis.pooled import due_rows
from app.endpoints.base.curves import round_times
from app.endpoints.open import summariser_of
from app.plans.plan import Plan
from app.plans.withheld_parts import withheld_parts
from app.tables.outcomes import is_pending
from app.tables.trial_data import TrialData

FEWEST_CLUSTERS = 6


@dataclass(frozen=True)
class Poolable:
    data: TrialData
    """Without the outcomes that too few clusters have reached."""
    followed_until: dict[str, float]
    """By endpoint: the time at which follow-up was ended, where it was."""


def has_too_few_clusters(plan: Plan, data: TrialData) -> bool:
    """Say whether anything that the open report pools would come from so few clusters as to be by arm.

    It goes by who is enrolled and whose window is over, and never by an outcome, so the answer tells of none.
    Nor does it go by a closed population, of which nothing is shown in any case.
    """
    if data.clusters is None:
        return False
    groups, withheld = [data.in_population(None)], withheld_parts(plan)
    shown = [endpoint for name, endpoint in plan.endpoints.items() if name not in withheld.endpoints]
    for endpoint in shown if "pooled-outcomes" in plan.open else ():
        members = data.in_population(endpoint.population)
        if (days := endpoint.days_until_summarised) and data.cutoff:
            members = members & ~is_pending(data.subjects, days, data.cutoff)
        groups.append(members)
    if plan.adverse_events and "pooled-safety" in plan.open and not withheld.has_safety:
        groups.append(data.in_population(plan.adverse_events.population, for_safety=True))
    return any(data.clusters[members].nunique() < FEWEST_CLUSTERS for members in groups)


def poolable(plan: Plan, data: TrialData) -> Poolable:
    """Keep of each endpoint only what enough clusters have recorded.

    The rows are cut, and not just the curve, since a total less the curve's events would give the late ones.
    """
    if (clusters := data.clusters) is None:
        return Poolable(data, {})
    outcomes, ends = {}, {}
    for name, recorded in data.outcomes.items():
        endpoint = plan.endpoints[name]
        summariser = summariser_of(endpoint)
        due = due_rows(endpoint, data, name)
        analysed = summariser.analysed(due)
        # Those analysed can include subjects whose missing outcome was filled in.
        groups = [analysed.index, due.index[~summariser.is_missing(due)]]
        groups += [analysed.index[flags] for flags in summariser.behind_figures(analysed)]
        if not endpoint.gives("supplied") and any(clusters[each].nunique() < FEWEST_CLUSTERS for each in groups):
            continue
        has_curve = summariser.curves({"": analysed}, None) is not None
        if not has_curve or (end := _end_of_follow_up(analysed["time"], clusters, summariser.horizon)) is None:
            outcomes[name] = recorded
        elif end and (cut := summariser.followed_until(recorded, end)) is not None:
            outcomes[name], ends[name] = cut, end
    return Poolable(replace(data, outcomes=outcomes), ends)


def _end_of_follow_up(times: pd.Series, clusters: pd.Series, horizon: float) -> float | None:
    """Return a time at which enough clusters still have a subject at risk, or None if they have to the very end.

    It is a round time or the horizon, since the last such time is that of one subject.
    """
    last = float(times.groupby(clusters[times.index]).max().nlargest(FEWEST_CLUSTERS).min())
    if last >= times.max():
        return None
    return max(round_times(last)[-1], horizon) if last > 0 else 0.0
