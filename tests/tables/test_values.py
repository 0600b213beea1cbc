from datetime import date

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.tables.values import AmbiguousColumn, comparable, comparable_value, parse_dates, parse_flags, parse_numbers

MISSING = [None, ".", ".A", "._", "NA", "n/a", "NaN", "NULL", "#N/A"]


def column(*cells):
    return pd.Series(cells, index=range(2, 2 + len(cells)), dtype="str")


def days(series):
    return [None if pd.isna(day) else day.date().isoformat() for day in series]


def ambiguity(parse, *cells):
    with pytest.raises(AmbiguousColumn) as caught:
        parse(column(*cells))
    assert not any(cell in str(caught.value) for cell in cells if len(cell) > 3)
    return caught.value.row, caught.value.setting


@pytest.mark.parametrize(
    ("cells", "decimal", "expected"),
    [
        (
            ["1", "-2.5", "+.5", "5.", "1e3", "−1.5E-2", "007", "１２．５"],
            None,
            [1, -2.5, 0.5, 5, 1000, -0.015, 7, 12.5],
        ),
        (["1,5", "1,234", "1.234", "1.234,5", "1 234,5"], None, [1.5, 1.234, 1234, 1234.5, 1234.5]),
        (["1.5", "1,234", "1'234.5", "12,34,567"], None, [1.5, 1234, 1234.5, 1234567]),
        (["1,234", "1,234,567"], None, [1234, 1234567]),
        (["0,123", "1,234"], None, [0.123, 1.234]),
        (["1.234", "12"], None, [1.234, 12]),
        (["1.234", "1,234"], ",", [1234, 1.234]),
        (["1.234", "1,234"], ".", [1.234, 1234]),
        (["70.5", "72,5"], None, [70.5, 72.5]),
    ],
)
def test_numbers(cells, decimal, expected):
    parsed = parse_numbers(column(*cells), decimal=decimal)
    assert list(parsed.values) == expected
    assert not parsed.unreadable.any()


@pytest.mark.parametrize("cell", ["inf", "1e999", "<5", "5%", "5 kg", "1_000", "1.2.3", "1 2", "10²", "-", "#DIV/0!"])
def test_what_is_not_a_number_is_marked(cell):
    parsed = parse_numbers(column("1", cell))
    assert parsed.unreadable.to_dict() == {2: False, 3: True}
    assert parsed.values.isna().to_dict() == {2: False, 3: True}


def test_a_cell_with_the_other_decimal_mark_is_unreadable():
    assert list(parse_numbers(column("1.5", "1,5"), decimal=",").unreadable) == [True, False]


def test_decimals_or_thousands_is_not_guessed():
    assert ambiguity(parse_numbers, "12", "1,234") == (3, "decimal")
    assert ambiguity(parse_numbers, "1.5", "2,5", "1.234") == (4, "decimal")


@pytest.mark.parametrize("cells", [MISSING, [None], []])
def test_missing_markers_and_empty_columns(cells):
    text = column(*cells)
    numbers, dates, flags = parse_numbers(text), parse_dates(text), parse_flags(text)
    for values, dtype in [(numbers.values, "float64"), (dates.latest, "datetime64[s]"), (flags.values, "boolean")]:
        assert values.isna().all()
        assert values.dtype == dtype
        assert values.index.equals(text.index)
    assert not (numbers.unreadable | dates.unreadable | flags.unreadable).any()
    assert comparable(text).isna().equals(text.isna())


@settings(max_examples=40)
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), max_size=8), st.sampled_from(".,"))
def test_every_float_is_read_back_exactly(numbers, mark):
    text = column(*(repr(number).replace(".", mark) for number in numbers))
    assert list(parse_numbers(text, decimal=mark).values) == numbers


FULL_DATES = """2022-01-15|2022-01-15T23:59:59|2022-01-15 10:30|2022-01-15T23:30:00-05:00|2022-01-15T10|2022-01-15T-:15
15JAN2022|15jan22|15JAN2022:10:30:00|15JAN22:10:30:00.5|15-Jan-22|15 January 2022|January 15, 2022|Jan 15th 2022
Saturday, 15 Jan 2022|2022-Jan-15|2022/01/15|2022.1.15|20220115|20220115T103000|15.01.2022|15. 1. 2022|15/01/22
1/15/2022|1/15/2022 3:05 PM|15-01-2022|15. Januar 2022|15 janv. 2022|15 de enero de 2022|2022年1月15日"""


@pytest.mark.parametrize("cell", FULL_DATES.replace("\n", "|").split("|"))
def test_full_dates(cell):
    parsed = parse_dates(column(cell))
    assert days(parsed.earliest) == days(parsed.latest) == ["2022-01-15"]


@pytest.mark.parametrize(
    ("cells", "earliest", "latest"),
    [
        (["2024-02", "UNFEB2024", "2024-02-UN", "Feb 2024", "02/2024", "UN-Feb-2024", "2024-02--"], "02-01", "02-29"),
        (["2024", "UNUNK2024", "2024-UN-UN", "2024---15", "UN-UNK-2024", "UN/UN/2024", "15UNK2024"], "01-01", "12-31"),
    ],
)
def test_partial_dates_span_their_period(cells, earliest, latest):
    parsed = parse_dates(column(*cells))
    assert (set(days(parsed.earliest)), set(days(parsed.latest))) == ({f"2024-{earliest}"}, {f"2024-{latest}"})


@pytest.mark.parametrize(
    "cell",
    [
        "2023-02-30",
        "2023-13",
        "31/04/2023",
        "13/13/2023",
        "9999-12-31",
        "0000-00-00",
        "Jan-22",
        "201203",
        "2022-01-15T99:00",
        "soon",
        "0",
        "99999",
    ],
)
def test_impossible_dates_are_marked(cell):
    parsed = parse_dates(column("2022-01-15", cell))
    assert (list(parsed.unreadable), days(parsed.earliest)) == ([False, True], ["2022-01-15", None])


@pytest.mark.parametrize(
    ("cells", "order", "expected"),
    [
        (["03/04/2024", "13/04/2024"], None, ["2024-04-03", "2024-04-13"]),
        (["03/04/2024", "04/13/2024"], None, ["2024-03-04", "2024-04-13"]),
        (["03/03/2024"], None, ["2024-03-03"]),
        (["03/04/2024", "04/13/2024", "2024-05-06"], "dmy", ["2024-04-03", None, "2024-05-06"]),
        (["15-Jan-39", "15-Jan-40"], None, ["2039-01-15", "1940-01-15"]),
    ],
)
def test_the_column_or_the_caller_settles_the_order(cells, order, expected):
    assert days(parse_dates(column(*cells), order=order).earliest) == expected


def test_the_order_is_not_guessed():
    assert ambiguity(parse_dates, "2024-01-31", "03/04/2024") == (3, "date_order")
    assert ambiguity(parse_dates, "13/04/2024", "04/13/2024", "03/04/2024") == (4, "date_order")
    assert ambiguity(parse_dates, "31/02/2024", "03/04/2024") == (3, "date_order")
    assert ambiguity(parse_dates, "22-01-15") == (2, "date_order")


def test_day_counts_need_their_origin():
    assert ambiguity(parse_dates, "2022-01-15", "44576") == (3, "date_serial")
    assert days(parse_dates(column("44576.75", "2021", "0"), serial="excel").latest) == [
        "2022-01-15",
        "2021-12-31",
        None,
    ]
    assert days(parse_dates(column("22660", "2021", "-1"), serial="sas").latest) == [
        "2022-01-15",
        "1965-07-14",
        "1959-12-31",
    ]
    assert days(parse_dates(column("2021"), serial="sas").latest) == ["2021-12-31"]


@settings(max_examples=60)
@given(
    st.lists(st.dates(date(1940, 1, 1), date(2039, 12, 31)), max_size=5),
    st.sampled_from(["%Y-%m-%d", "%d%b%Y", "%d-%b-%y", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%Y%m%d", "%B %d, %Y"]),
)
def test_dates_are_read_rightly_or_called_ambiguous(dates, form):
    try:
        parsed = parse_dates(column(*(day.strftime(form) for day in dates)))
    except AmbiguousColumn:
        assert all(day.day <= 12 for day in dates)
    else:
        assert days(parsed.earliest) == [day.isoformat() for day in dates]


def test_flags():
    parsed = parse_flags(column("Y", "yes", "TRUE", "t", "1", "1.0", "n", "No", "false", "F", "0", "0,0", "2", "U"))
    assert list(parsed.values[:12]) == [True] * 6 + [False] * 6
    assert list(parsed.unreadable) == list(parsed.values.isna()) == [False] * 12 + [True] * 2


SAME_CODES = [
    ["1", "1.0", "1,0", "+1.00", 1, 1.0, "１"],
    ["0", "-0.0", 0, 0.0],
    ["10", "10.0", 10],
    ["0.5", ".50", "0,5", 0.5],
    ["001"],
    ["1,000"],
    ["Y", "yes", "TRUE", True],
    ["N", "No", "false", False],
    ["F", "f"],
    ["NA"],
    ["High  Dose", "high\u00a0dose"],
    ["STRASSE É", "Straße e\u0301"],
]


def test_codes_match_exactly_when_they_mean_the_same():
    forms = [{comparable_value(code) for code in group} for group in SAME_CODES]
    assert all(len(group) == 1 for group in forms)
    assert len(set.union(*forms)) == len(SAME_CODES)


@settings(max_examples=60)
@given(st.lists(st.text("01.,-/ yYnNeÉß", min_size=1, max_size=4).filter(str.strip), max_size=6))
def test_columns_and_single_values_agree(cells):
    assert list(comparable(column(*cells))) == [comparable_value(cell) for cell in cells]
