"""The reference standard, which is the key of a diagnostic trial."""

import numpy as np
import pandas as pd

from app.endpoints.accuracy.fields import AccuracyEndpoint
from app.endpoints.accuracy.reading.rows import ROW, row_names, series_of
from app.endpoints.base.reading import OwnKey
from app.language.conditions import columns_of
from app.tables.findings import Finding, quoted
from app.tables.outcomes import UNKNOWN
from app.tables.sheet import Sheet
from app.tables.trial_data import TrialData

_DUMMY_PREVALENCE = 0.3


class ReferenceStandard(OwnKey[AccuracyEndpoint]):
    """Beside a reading's name, its row has `reference:ENDPOINT`, which is 1, 0, or NaN without a label."""

    name = "reference standard"
    may_lag = True

    def secret_columns(self) -> list[str]:
        return columns_of(*(endpoint.reference for endpoint in self.endpoints))

    def columns(self) -> list[str]:
        return columns_of(*self.endpoints[0].readings.naming_columns(), *self.secret_columns())

    def read(self, sheet: Sheet, subject: str) -> pd.DataFrame:
        rows = row_names(self.endpoints, sheet, subject)
        for endpoint in self.endpoints:
            used = sheet.only(rows["series"] == series_of(endpoint))
            rows[f"reference:{endpoint.name}"] = _labels(used, endpoint).reindex(sheet.rows)
        if rows.drop(columns=ROW).isna().to_numpy().all():
            problem, column = "No reading has a reference label.", self.endpoints[0].reference
            sheet.findings.append(
                Finding(blocking=True, file=sheet.table.file, column=column, problem=problem, remedy="Fill it in.")
            )
        return rows.sort_values(ROW)

    def dummy(self, data: TrialData, random: np.random.Generator) -> pd.DataFrame:
        assert data.readings is not None
        rows = data.readings[ROW].copy()
        subject, distinct = pd.factorize(rows["subject"])
        for endpoint in self.endpoints:
            has_condition = random.random(len(distinct)) < _DUMMY_PREVALENCE
            labels = pd.Series(has_condition[subject], index=rows.index, dtype=float)
            rows[f"reference:{endpoint.name}"] = labels.where(rows["series"] == series_of(endpoint))
        return rows


def _labels(sheet: Sheet, endpoint: AccuracyEndpoint) -> pd.Series:
    column = endpoint.reference
    present, absent = sheet.holds(column, endpoint.present), sheet.holds(column, endpoint.absent)
    unknown = ~(present | absent | sheet.holds(column, UNKNOWN))
    remedy = "Correct it, leave it blank, or list it under the endpoint's `present` or `absent`."
    sheet.note(unknown, column, f"Unknown label: {quoted(sheet.text(column)[unknown])}.", remedy, blocking=True)
    problem = "The plan counts this label both as present and as absent."
    sheet.note(present & absent, column, problem, "State both `present` and `absent` in the plan.", blocking=True)
    return present.astype(float).where(present | absent)
