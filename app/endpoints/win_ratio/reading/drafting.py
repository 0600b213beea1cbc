"""Drafting a hierarchy for a starter plan, from the columns that the statistician names."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from app.endpoints.binary.reading import BinaryReader
from app.tables.guessing import Candidate, DraftEndpoint, Entry, is_named_like_a_time, sample, unit_named_in
from app.tables.likeness import are_numbers, bare


def draft_hierarchy(candidates: Sequence[Candidate]) -> DraftEndpoint | None:
    """Draft a level for each column. A status takes the time that is not yet taken, and is most like it in name."""
    levels: list[DraftEndpoint] = []
    taken = [each.column for each in candidates]
    for each in candidates:
        free = sorted((name for name in each.free if name not in taken), key=lambda name: -_likeness(each.column, name))
        if (level := _draft_level(replace(each, free=free))) is None:
            return None
        levels.append(level)
        taken += level.columns
    fields: Entry = {"label": "Hierarchy of outcomes", "type": "win-ratio", "levels": [each.fields for each in levels]}
    fields["expected"] = {"win_ratio": 1.3, "tied_pairs": 0.2}
    return DraftEndpoint(fields, list(dict.fromkeys(taken)))


def _draft_level(candidate: Candidate) -> DraftEndpoint | None:
    column, flag = candidate.column, BinaryReader.draft(candidate)
    if flag is not None:
        # A time may carry its status's name, as `stroke_days` does.
        names = {each: (each, bare(each).replace(bare(column), "", 1)) for each in candidate.free}
        times = (each for each in candidate.free if any(map(is_named_like_a_time, names[each])))
        time = next((each for each in times if are_numbers(sample(candidate.table, each))), None)
        if time is None:
            return flag
        codes = {name: value for name, value in flag.fields.items() if name != "column"}
        timed: Entry = {"type": "time-to-event", "time": time, "unit": unit_named_in(time), "status": column}
        return DraftEndpoint(codes | timed, [column, time])
    fields: Entry = {"label": candidate.label, "type": "continuous", "column": column, "better": candidate.better}
    return DraftEndpoint(fields, [column]) if are_numbers(sample(candidate.table, column)) else None


def _likeness(one: str, other: str) -> int:
    return SequenceMatcher(None, bare(one), bare(other)).find_longest_match().size
