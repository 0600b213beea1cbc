"""The share of a group that had the event."""

import pandas as pd

from app.document.numbers import significant
from app.document.scales import RISK_DIFFERENCE, Scale
from app.endpoints.base.summary import Summariser
from app.endpoints.binary.fields import BinaryEndpoint

_FATES = {"left-out": "left out", "event": "counted as an event", "no-event": "counted as no event"}


class BinarySummariser(Summariser[BinaryEndpoint]):
    scales = {
        "difference": RISK_DIFFERENCE,
        "ratio": Scale("Relative risk", "", significant, 1.0, has_bare_margin=True),
        "odds-ratio": Scale("Odds ratio", "", significant, 1.0, has_bare_margin=True),
    }

    def analysed(self, due: pd.DataFrame) -> pd.DataFrame:
        if self.endpoint.missing_as == "left-out":
            return super().analysed(due)
        return due.fillna({"value": float(self.endpoint.missing_as == "event")})

    def nuisance(self, analysed: pd.DataFrame) -> float:
        return float(analysed["value"].mean())

    def fate_of_missing(self) -> str:
        return _FATES[self.endpoint.missing_as]
