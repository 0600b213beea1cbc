"""Drafting a composite for a starter plan, from the columns of dates that the statistician names."""

from collections.abc import Sequence

from app.tables.findings import UnusableData
from app.tables.guessing import Candidate, DraftEndpoint, Entry, sample
from app.tables.likeness import are_dates, are_numbers

_MOST_PARTS = 12


def draft_composite(candidates: Sequence[Candidate]) -> DraftEndpoint | None:
    """Draft the time to the earliest of these dates. A part that nobody has had yet is an empty column."""
    filled = [cells for each in candidates if len(cells := sample(each.table, each.column))]
    # Large measurements can be read as the serial numbers of days.
    if not filled or not all(map(are_dates, filled)) or all(map(are_numbers, filled)):
        return None
    if len(candidates) > _MOST_PARTS:
        raise UnusableData([f"A composite has at most {_MOST_PARTS} dates. Check --outcome."])
    first = candidates[0]
    if first.enrolled is None or first.last_seen is None:
        problem = f"A composite needs dates of enrolment and of last contact, and {first.table.file} lacks one."
        raise UnusableData([f"{problem} Name their columns `enrolled` and `last_seen`."])
    fields: Entry = {"label": "First of several events", "type": "time-to-event"}
    fields |= {"since": first.enrolled, "until": first.last_seen}
    fields |= {"parts": [{"label": each.label, "date": each.column} for each in candidates], "better": "lower"}
    return DraftEndpoint(fields, [each.column for each in candidates])
