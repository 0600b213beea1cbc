"""Each level's outcomes as they are compared, from the rows that its own kind's reader made."""

from typing import assert_never

import numpy as np
import pandas as pd

from app.endpoints.base.components import component_of
from app.endpoints.win_ratio.fields.endpoint import WinRatioEndpoint
from app.endpoints.win_ratio.fields.levels import AnyLevel, BinaryLevel, CountLevel, MeasurementLevel, TimeLevel
from app.stats.columns import Floats
from app.stats.wins.levels import Level
from app.tables.outcomes import DAYS_IN

_DIGITS = 12


def levels_of(endpoint: WinRatioEndpoint, rows: pd.DataFrame) -> list[Level]:
    return [_level(each, component_of(rows, place), endpoint.window_days) for place, each in enumerate(endpoint.levels)]


def days_beyond(window_days: int, time: pd.Series, unit: str) -> pd.Series:
    """Return by how many days each time exceeds a window. Weeks, months and years are rounded, so half a day is 0."""
    days = time * DAYS_IN[unit] - window_days
    return days.mask(days.abs() <= (0.5 if DAYS_IN[unit] > 1 else 1e-9), 0.0)


def _level(level: AnyLevel, outcome: pd.DataFrame, window_days: int | None) -> Level:
    value = outcome["value"].astype(float)
    match level:
        case TimeLevel():
            time, has_event = outcome["time"].astype(float).where(value.notna()), value.eq(1)
            if window_days is not None:
                # One who outlasts the window has outlasted an event on its last day.
                outlasts = days_beyond(window_days, time, level.unit) > 0
                time, has_event = time.mask(outlasts, (window_days + 1) / DAYS_IN[level.unit]), has_event & ~outlasts
            return Level(_rounded(time), "higher" if level.better == "lower" else "lower", has_event.to_numpy())
        case CountLevel():
            is_whole = days_beyond(level.window_days, outcome["time"].astype(float), level.unit) >= 0
            # A count that runs past the cut-off may hold events that came after it.
            counts = value.mask(outcome["is_late"].astype(bool)).to_numpy()
            return Level(counts, level.better, is_whole.to_numpy(), level.threshold)
        case BinaryLevel() | MeasurementLevel():
            return Level(_rounded(value), level.better, least_difference=level.threshold)
        case _:
            assert_never(level)


def _rounded(values: pd.Series) -> Floats:
    """Round away the last binary digits, in which equal changes from different baselines can differ."""
    exact = values.to_numpy(dtype=float)
    sizes = np.abs(np.nan_to_num(exact)).clip(1e-100, 1e100)
    scale = 10.0 ** (_DIGITS - 1 - np.floor(np.log10(sizes)))
    return np.asarray(np.round(exact * scale) / scale)
