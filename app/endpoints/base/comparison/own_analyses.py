"""How a kind with its own tables runs the supporting analyses that it brings."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Protocol

import pandas as pd

from app.document.answers import AnalysisSection
from app.endpoints.base.fields import E
from app.language.analyses import Grouping, OfOwnTables
from app.ledger.state import State
from app.record import Record
from app.tables.groups import Groups
from app.tables.trial_data import TrialData


class Grouper(Protocol):
    """Splits subjects as a plan's `by` says."""

    def title(self, grouping: Grouping) -> str: ...

    def groups(self, grouping: Grouping, members: pd.Index) -> Groups: ...

    def slices(self, groupings: Iterable[Grouping], members: pd.Index) -> Iterator[tuple[str, pd.Series]]: ...


@dataclass(frozen=True, kw_only=True)
class AnalysisData(Generic[E]):
    endpoints: Sequence[E]
    """Those that the analysis names, as a restart has left them."""
    subjects: pd.Index
    """Those of its population whom no restart has set aside."""
    data: TrialData
    key: pd.DataFrame
    grouper: Grouper
    state: State
    """With this review."""


@dataclass(frozen=True)
class OwnAnalysis:
    fields: type[OfOwnTables]
    found: type[Record]
    """What results store of it. Its field `kind` tells it from the others."""
    run: Callable[[AnalysisData[Any], Any], Record]
    tell: Callable[[str, Any, Any], AnalysisSection]
    """It is given the population in words, the analysis, and what was found."""
