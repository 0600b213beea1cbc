"""The share of subjects with an event, compared between arms whose clusters were randomised whole."""

import pandas as pd

from app.stats.binary.clustered import ClusteredDifference, clustered_rate_difference
from app.tables.groups import Arms


def clustered_differences(
    had: pd.Series, members: pd.Series, arms: Arms, control: str, clusters: pd.Series
) -> dict[str, ClusteredDifference]:
    """Compare each treatment arm with control, in the share of these members who `had` an event."""
    found = {}
    for arm in (name for name in arms if name != control):
        pair = members & (arms[arm] | arms[control])
        found[arm] = clustered_rate_difference(event=had[pair], treated=arms[arm][pair], cluster=clusters[pair])
    return found
