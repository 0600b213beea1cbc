"""The subjects of one population whose outcome on one endpoint is due, with their arms."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import pandas as pd

from app.endpoints.base.fields import Endpoint
from app.endpoints.base.results import Outcomes
from app.endpoints.base.supplied import SuppliedEstimate
from app.endpoints.open import summariser_of
from app.language.imputation import ImputationModel
from app.stats.columns import Flags
from app.stats.covariates import Covariates
from app.stats.estimable import NotEstimable
from app.stats.missing.imputation import Imputation


class Imputer(ABC):
    """Draws the missing outcomes of a sample of two arms, from columns that the sample itself lacks."""

    model: ImputationModel

    @abstractmethod
    def draw(self, sample: "Sample") -> Imputation | NotEstimable: ...

    @abstractmethod
    def columns_read(self, sample: "Sample") -> Iterator[str]:
        """Write out the further values that the draws depend on, with each subject's place for their identifier."""


@dataclass(frozen=True)
class Sample:
    endpoint: Endpoint
    population: str
    rows: pd.DataFrame
    """Each subject's `arm`, beside the columns that the kind's reader made."""
    adjusting: pd.DataFrame
    """The endpoint's own strata, and then its covariates."""
    control: str
    supplied: Mapping[str, SuppliedEstimate] = field(default_factory=dict)
    """What the statistician has supplied for this endpoint, by treatment arm."""
    cluster_of: pd.Series | None = None
    """The cluster of every subject of the trial, if clusters were randomised."""
    imputer: Imputer | None = None
    """Set while the rows hold the missing outcomes of an endpoint whose imputed estimate decides."""
    concurrent: Mapping[str, pd.Series] = field(default_factory=dict)
    """For each arm that joins or closes: which of the trial's subjects enrolled while it was open."""
    enrolled: pd.Series | None = None
    """The date of enrolment of every subject of the trial."""
    in_window: pd.Series | None = None
    """Which of the trial's subjects are still within the endpoint's window, if it has one."""
    pair_of: pd.Series | None = None
    """Where a factor pools arms: each subject's pair of arms, which stands for the other treatments given."""

    def only(self, keep: pd.Series) -> Self:
        keep = keep.loc[self.rows.index]
        return replace(self, rows=self.rows[keep], adjusting=self.adjusting[keep])

    def at(self, keep: Flags) -> Self:
        """Keep the subjects at the flagged places."""
        return replace(self, rows=self.rows[keep], adjusting=self.adjusting[keep])

    def against_control(self, arm: str) -> Self:
        """Keep this arm and its controls. Subjects of another time may differ for reasons that are not treatment."""
        pair = self.only(self.rows["arm"].isin([arm, self.control]))
        return pair.only(self.concurrent[arm]) if arm in self.concurrent else pair

    def regrouped(self, names: Mapping[str, str], *, control: str) -> Self:
        """Keep the arms that have a new name, under that name."""
        kept = self.only(self.rows["arm"].isin(names))
        return replace(kept, rows=kept.rows.assign(arm=kept.rows["arm"].map(names)), control=control, concurrent={})

    def with_values(self, values: pd.Series) -> Self:
        return replace(self, rows=self.rows.assign(value=values), imputer=None)

    def with_endpoint(self, endpoint: Endpoint) -> Self:
        return replace(self, endpoint=endpoint)

    def analysed(self) -> Self:
        """Keep the subjects with an outcome, after any filling in that the endpoint itself asks for."""
        rows = summariser_of(self.endpoint).analysed(self.rows)
        return replace(self, rows=rows, adjusting=self.adjusting.loc[rows.index], imputer=None)

    def outcomes_on(self, arm: str) -> Outcomes:
        return summariser_of(self.endpoint).outcomes(self.rows[self.rows["arm"] == arm])

    @cached_property
    def treated(self) -> pd.Series:
        return self.rows["arm"] != self.control

    @cached_property
    def clusters(self) -> pd.Series:
        assert self.cluster_of is not None
        return self.cluster_of.loc[self.rows.index]

    @cached_property
    def stratum(self) -> pd.Series | None:
        # A subject whose stratum is blank stays in the analysis, in a stratum of such subjects.
        return self.adjusting.groupby(self._strata, dropna=False).ngroup() if self.endpoint.strata else None

    @property
    def stratifying(self) -> list[pd.Series]:
        """The columns whose values together make each subject's `stratum`."""
        return [self.adjusting.groupby(name, dropna=False).ngroup() for name in self._strata]

    @property
    def _strata(self) -> list[str]:
        """The strata among `adjusting`. They are found by place, since a supporting endpoint's bear their labels."""
        return list(self.adjusting.columns[: len(set(self.endpoint.strata))])

    @property
    def unstratified(self) -> pd.DataFrame:
        """The endpoint's covariates, without its strata."""
        return self.adjusting.drop(columns=self._strata)

    def covariates(self) -> Covariates | None:
        """Return the endpoint's adjustment as the terms of a model, with the strata as one factor."""
        if self.stratum is not None:
            others = covariates_of(self.unstratified)
            return Covariates(others.numeric, {**others.factors, "stratum": self.stratum})
        return None if self.adjusting.columns.empty else covariates_of(self.adjusting)


def beside(own: pd.DataFrame, further: pd.DataFrame) -> pd.DataFrame:
    """Join an endpoint's own covariates with further ones, for the subjects of the first."""
    return own.rename(columns={name: f"{name} (as planned)" for name in further.columns}).join(further)


def covariates_of(frame: pd.DataFrame) -> Covariates:
    numeric = {name: frame[name] for name in frame.select_dtypes("number").columns}
    return Covariates(numeric, {name: frame[name] for name in frame.columns if name not in numeric})
