"""Reading each subject's grade."""

import re
from collections.abc import Iterator

import pandas as pd

from app.endpoints.base.levels import read_places
from app.endpoints.base.reading import FixedWindowReader
from app.endpoints.ordinal.fields.endpoint import OrdinalEndpoint
from app.tables.guessing import Candidate, DraftEndpoint, Entry, is_named_like_a_scale, values_of
from app.tables.likeness import Wanted, bare
from app.tables.outcomes import unsettled
from app.tables.sheet import Sheet
from app.tables.sources import OutcomeRows

_MOST_WITHOUT_A_NAME, _MOST_WITH_A_NAME = 6, 100
_HIGHER_IS_BETTER = re.compile(r"gos|glasgow|barthel|free|vfd")
_DAYS_FREE = re.compile(r"daysfree|freedays|^vfd|^osfd")


class OrdinalReader(FixedWindowReader[OrdinalEndpoint]):
    """The `value` is the place of the subject's grade among the endpoint's, counted from 0."""

    draft_remark = "window_days: 90  # until then the grade is pending. List any code for unknown under `missing`."

    def values(self, sheet: Sheet) -> pd.DataFrame:
        endpoint = self.endpoint
        return read_places(sheet, endpoint.column, endpoint.levels, endpoint.missing, "grades").to_frame("value")

    def gather(self, rows: OutcomeRows) -> pd.DataFrame:
        """Give the dead the worst grade, whatever their cell holds, and even if the outcome's table lacks them."""
        if (death := self.endpoint.death) is None:
            return super().gather(rows)
        is_dead = rows.roll.by_subject(rows.subjects.meets(death.where))
        is_unsettled = rows.roll.by_subject(unsettled(rows.subjects, self.endpoint.subject_columns()))
        living = rows.by_subject(self.values(rows.sheet.only(~rows.beside(is_dead))))
        # The dead wait out a derived grade's window too, or early looks would have too many of them.
        is_awaited = rows.by_subject(unsettled(rows.sheet, self.endpoint.outcome_columns())).eq(True)
        value = living["value"].mask(is_dead, self.endpoint.worst_place)
        return pd.DataFrame({"value": value, "pending": is_awaited | is_unsettled})

    def wanted_columns(self) -> Iterator[Wanted]:
        endpoint = self.endpoint
        codes = (*(code for level in endpoint.levels for code in level.code), *endpoint.missing)
        yield Wanted(endpoint.column, codes=codes, label=endpoint.label)
        yield from map(Wanted, endpoint.outcome_columns()[1:])

    @classmethod
    def draft(cls, candidate: Candidate) -> DraftEndpoint | None:
        """Draft grades from a few whole numbers, or from more if the column is named like a scale."""
        column, values = candidate.column, values_of(candidate.table, candidate.column)
        if len(values) < 3 or not all(re.fullmatch(r"-?\d{1,4}(\.0*)?", value) for value in values):
            return None
        numbers, is_named = sorted({int(float(value)) for value in values}), is_named_like_a_scale(column)
        if len(numbers) > (_MOST_WITH_A_NAME if is_named else _MOST_WITHOUT_A_NAME):
            return None
        # A code that stands far from the rest, as 99 does, is better seen in a list than hidden in a range.
        is_range = len(numbers) > _MOST_WITHOUT_A_NAME and numbers[-1] - numbers[0] < 2 * len(numbers)
        fields: Entry = {
            "label": candidate.label,
            "type": "ordinal",
            "column": column,
            "grades": {"from": numbers[0], "to": numbers[-1]} if is_range else numbers,
            "better": "higher" if _HIGHER_IS_BETTER.search(bare(column)) else candidate.better,
        }
        fields |= {"grade_name": "days free"} if _DAYS_FREE.search(bare(column)) else {}
        return DraftEndpoint(fields, [column], is_named=is_named)
