"""The summary data from which a comparison's statistic can be computed again, without any subject's record."""

import pandas as pd

from app.analysis.comparing import Pair
from app.plans.endpoints import BinaryEndpoint, ContinuousEndpoint, TimeToEventEndpoint
from app.stats.survival.risk_sets import risk_sets

Sufficient = dict[str, list[int] | list[float]]
"""A table, by columns. Strata and categories are numbered, in the columns `group1`, `group2` and so on."""


def sufficient(pair: Pair) -> Sufficient | None:
    """None where no summary will do, as with a numeric covariate."""
    groups = _groups(pair)
    if groups is None or groups.empty:
        return None
    rows = pair.rows.loc[groups.index]
    cells = rows["value"].groupby([*(groups[name] for name in groups), rows["treated"].astype(int)])
    if isinstance(pair.endpoint, BinaryEndpoint):
        table = cells.agg(n="size", events="sum").astype(int).reset_index()
    elif isinstance(pair.endpoint, ContinuousEndpoint):
        table = cells.agg(n="size", mean="mean", sd="std").fillna(0.0).reset_index()
    elif isinstance(pair.endpoint, TimeToEventEndpoint):
        table = pd.concat([_at_risk(part).assign(group1=number) for number, part in rows.groupby(groups["group1"])])
    else:
        return None
    return {str(name): column.tolist() for name, column in table.items()}


def _groups(pair: Pair) -> pd.DataFrame | None:
    adjusting = pair.adjusting
    if adjusting.columns.empty:
        return pd.DataFrame({"group1": 1}, index=adjusting.index)
    if pair.endpoint.strata:
        return (adjusting.groupby(list(adjusting.columns), dropna=False).ngroup() + 1).to_frame("group1")
    if not adjusting.select_dtypes("number").columns.empty:
        return None
    known = adjusting.dropna()
    codes = {f"group{n}": pd.factorize(known[name], sort=True)[0] + 1 for n, name in enumerate(known, start=1)}
    return pd.DataFrame(codes, index=known.index)


def _at_risk(rows: pd.DataFrame) -> pd.DataFrame:
    """One row for each time with an event, in order."""
    return pd.DataFrame(vars(risk_sets(time=rows["time"], event=rows["value"], treated=rows["treated"]))).astype(int)
