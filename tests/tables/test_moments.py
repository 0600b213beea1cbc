import pandas as pd
import pytest

from app.tables.values import parse_moments


@pytest.mark.parametrize(
    ("cell", "earliest", "latest"),
    [
        ("2024-03-04T10:15:30", "2024-03-04 10:15:30", "2024-03-04 10:15:30"),
        ("2024-03-04 10:15", "2024-03-04 10:15:00", "2024-03-04 10:15:59"),
        ("2024-03-04T10", "2024-03-04 10:00:00", "2024-03-04 10:59:59"),
        ("2024-03-04T10:-:30", "2024-03-04 10:00:00", "2024-03-04 10:59:59"),
        ("2024-03-04T-:15", "2024-03-04 00:00:00", "2024-03-04 23:59:59"),
        ("2024-03-04", "2024-03-04 00:00:00", "2024-03-04 23:59:59"),
        ("2024-02", "2024-02-01 00:00:00", "2024-02-29 23:59:59"),
        ("04MAR2024:22:05:00", "2024-03-04 22:05:00", "2024-03-04 22:05:00"),
        ("3/24/2024 1:05 PM", "2024-03-24 13:05:00", "2024-03-24 13:05:59"),
        ("2024-03-04T00:30:00+01:00", "2024-03-03 23:30:00", "2024-03-03 23:30:00"),
        ("45355.75", "2024-03-04 18:00:00", "2024-03-04 18:00:00"),
    ],
)
def test_a_cell_spans_what_it_leaves_unsaid(cell, earliest, latest):
    parsed = parse_moments(pd.Series([cell, None, "soon"], dtype="str"), serial="excel")
    assert (parsed.earliest[0], parsed.latest[0]) == (pd.Timestamp(earliest), pd.Timestamp(latest))
    assert parsed.earliest[1:].isna().all()
    assert parsed.unreadable.tolist() == [False, False, True]
