"""How a kind that compares no arms makes its evidence."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Generic

import pandas as pd

from app.endpoints.base.evidence import Evidence
from app.endpoints.base.fields import E
from app.tables.trial_data import TrialData


@dataclass(frozen=True)
class OwnEvidence(ABC, Generic[E]):
    endpoint: E

    @abstractmethod
    def evidence(self, data: TrialData, key: pd.DataFrame, subjects: pd.Index) -> Evidence:
        """Estimate from the kind's own tables and key, for these subjects."""
