"""A composite's parts: which came first, and who has had each at any time."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from app.document.blocks import Row, row
from app.document.columns import cells
from app.document.numbers import out_of
from app.endpoints.base.listed import of_analysed
from app.endpoints.base.results import Outcomes
from app.endpoints.time_to_event.fields import FollowedEndpoint
from app.endpoints.time_to_event.reading.composite import FIRST, part_column
from app.tables.groups import ByArm

PARTS_NOTE = (
    "A subject has one first event, and of parts on the same day it is the one listed first. "
    "At any time, a subject counts under each part that they have had."
)


def censored_at(endpoint: FollowedEndpoint, recorded: pd.DataFrame, end: float, *, lead_in: float = 0) -> pd.DataFrame:
    """Censor everyone who is still at risk after `end`. The parts' times include a `lead_in`, and `time` does not."""
    is_later, cut = recorded["time"] > end, recorded.assign(time=recorded["time"].clip(upper=end))
    for column in {"value", "competing"} & set(recorded):
        cut[column] = cut[column].mask(is_later & cut[column].notna(), 0.0)
    if endpoint.parts:
        cut[FIRST] = cut[FIRST].mask(is_later)
    for column in map(part_column, range(len(endpoint.parts))):
        cut[column] = cut[column].mask(cut[column] - lead_in > end)
    return cut


def count_parts(endpoint: FollowedEndpoint, analysed: pd.DataFrame) -> dict[str, list[float]]:
    """Count the subjects for each part, in the plan's order."""
    if not (places := range(len(endpoint.parts))):
        return {}
    flags = part_flags(endpoint, analysed)
    return {name: [float(flags[f"{name} {place}"].sum()) for place in places] for name in ("first", "at_any_time")}


def part_flags(endpoint: FollowedEndpoint, analysed: pd.DataFrame) -> dict[str, pd.Series]:
    flags = {}
    for place in range(len(endpoint.parts)):
        flags[f"first {place}"] = analysed[FIRST].eq(place)
        flags[f"at_any_time {place}"] = analysed[part_column(place)].notna()
    return flags


def part_rows(endpoint: FollowedEndpoint, outcomes: ByArm[Outcomes]) -> Iterator[Row]:
    for name, words in (("first", "As the first event"), ("at_any_time", "At any time")):
        for place, part in enumerate(endpoint.parts):
            label = f"{words}: {part.label}{' (competing)' if part.competes else ''}"
            yield of_analysed(
                row(label, *cells(outcomes, partial(_with_part, name, place))), outcomes, f"{name} {place}"
            )


def _with_part(name: str, place: int, group: Outcomes) -> str:
    count = group.series[name][place]
    assert isinstance(count, float)
    return out_of(round(count), group.n)
