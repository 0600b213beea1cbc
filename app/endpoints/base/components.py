"""The outcomes of an endpoint's components, side by side in one row for each subject."""

from collections.abc import Iterable

import pandas as pd


def side_by_side(outcomes: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Join the components' outcomes, each column under its component's place."""
    return pd.concat([each.add_prefix(f"{place}.") for place, each in enumerate(outcomes)], axis="columns")


def component_of(joined: pd.DataFrame, place: int) -> pd.DataFrame:
    """Return one component's outcomes, as its own kind's reader made them. Places count from 0."""
    prefix = f"{place}."
    own = {name.removeprefix(prefix): joined[name] for name in joined.columns if name.startswith(prefix)}
    return pd.DataFrame(own, copy=False)
