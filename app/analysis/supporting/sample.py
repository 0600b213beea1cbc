"""The subjects of one population whose outcome on one endpoint is due."""

from dataclasses import dataclass, replace
from typing import Self

import pandas as pd

from app.analysis.comparing import Pair
from app.analysis.supporting.effects import Side
from app.plans.endpoints import AnyEndpoint, BinaryEndpoint, ContinuousEndpoint, TimeToEventEndpoint
from app.stats.covariates import Covariates
from app.stats.descriptive import summarise
from app.stats.regression.outcomes import Binary, Continuous, Outcome, TimeToEvent


@dataclass(frozen=True)
class Sample:
    endpoint: AnyEndpoint
    population: str
    rows: pd.DataFrame
    """`arm`, `value` (NaN if missing), and `time` for a time to event."""
    adjusting: pd.DataFrame
    """The endpoint's own strata or covariates."""
    control: str

    def only(self, keep: pd.Series) -> Self:
        keep = keep.loc[self.rows.index]
        return replace(self, rows=self.rows[keep], adjusting=self.adjusting[keep])

    def of(self, arm: str) -> Self:
        """This arm and control."""
        return self.only(self.rows["arm"].isin([arm, self.control]))

    def with_values(self, values: pd.Series) -> Self:
        return replace(self, rows=self.rows.assign(value=values))

    def with_endpoint(self, **changes: object) -> Self:
        return replace(self, endpoint=self.endpoint.model_copy(update=changes))

    def analysed(self) -> Self:
        """Those with an outcome, after any filling in that the endpoint itself asks for."""
        if isinstance(self.endpoint, BinaryEndpoint) and self.endpoint.missing_as != "left-out":
            return self.with_values(self.rows["value"].fillna(float(self.endpoint.missing_as == "event")))
        return self.only(self.rows["value"].notna())

    @property
    def treated(self) -> pd.Series:
        return self.rows["arm"] != self.control

    @property
    def pair(self) -> Pair:
        return Pair(self.endpoint, self.rows.assign(treated=self.treated), self.adjusting)

    @property
    def stratum(self) -> pd.Series | None:
        # As in the main analysis, a blank is a stratum of its own.
        columns = list(self.adjusting.columns)
        return self.adjusting.groupby(columns, dropna=False).ngroup() if self.endpoint.strata else None

    @property
    def own_covariates(self) -> pd.DataFrame:
        """The endpoint's adjustment as terms of a regression. A Cox model keeps its strata as strata."""
        if not self.endpoint.strata:
            return self.adjusting
        if isinstance(self.endpoint, TimeToEventEndpoint):
            return self.adjusting[[]]
        stratum, *others = (self.adjusting[column].fillna("not recorded") for column in self.adjusting)
        for other in others:
            stratum = stratum + ", " + other
        return stratum.to_frame(" and ".join(self.adjusting.columns))

    @property
    def outcome(self) -> Outcome:
        values = self.rows["value"]
        if isinstance(self.endpoint, TimeToEventEndpoint):
            return TimeToEvent(time=self.rows["time"], event=values, stratum=self.stratum, ties=self.endpoint.ties)
        return Binary(event=values) if isinstance(self.endpoint, BinaryEndpoint) else Continuous(values=values)

    def side(self, arm: str) -> Side:
        values = self.rows["value"][self.rows["arm"] == arm]
        missing = int(values.isna().sum())
        if isinstance(self.endpoint, ContinuousEndpoint):
            return Side(n=len(values) - missing, missing=missing, summary=summarise(values))
        fill = self.endpoint.missing_as if isinstance(self.endpoint, BinaryEndpoint) else "left-out"
        events = int(values.sum()) + missing * (fill == "event")
        return Side(n=len(values) - missing * (fill == "left-out"), missing=missing, events=events)


def beside(own: pd.DataFrame, further: pd.DataFrame) -> pd.DataFrame:
    """An endpoint's own covariates with further ones, for the subjects of the first."""
    return own.rename(columns={name: f"{name} (as planned)" for name in further.columns}).join(further)


def covariates_of(frame: pd.DataFrame) -> Covariates:
    numeric = {name: frame[name] for name in frame.select_dtypes("number").columns}
    return Covariates(numeric, {name: frame[name] for name in frame.columns if name not in numeric})
