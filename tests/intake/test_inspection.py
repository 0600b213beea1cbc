import json

import pytest

from app.intake.files import read_tables
from app.intake.inspection import describe


def described(text):
    return describe(read_tables("data.csv", text.encode())[0])


@pytest.mark.parametrize(
    ("cells", "kind", "expected"),
    [
        (["001017", "1017"], "text", ["001017", "1017"]),
        (["12345678901234567890", "1"], "text", ["12345678901234567890", "1"]),
        (["12E3", "14E1"], "text", ["12E3", "14E1"]),
        (["EU", "NA", ""], "text", ["EU", "NA", None]),
        (["NA"], "text", ["NA"]),
        (["Y", "N"], "text", ["Y", "N"]),
        (["1,234", "many"], "text", ["1,234", "many"]),
        (["54.0", "NA", "0.25"], "number", [54, None, 0.25]),
        (["1.234,5", "2"], "number", [1234.5, 2]),
        (["2021", "2022"], "number", [2021, 2022]),
        (["15JAN2022", "2022-01", "2021", "."], "date", ["2022-01-15", "2022-01", "2021", None]),
        (["1/15/2022 12:05 AM", "2022-01-16"], "datetime", ["2022-01-15T00:05", "2022-01-16"]),
        (["15JAN2022:10:30:00"], "datetime", ["2022-01-15T10:30:00"]),
        (["2022-01-15", "2023-02-30"], "text", ["2022-01-15", "2023-02-30"]),
    ],
)
def test_types_and_values(cells, kind, expected):
    result = described("id;x\n" + "".join(f"a;{cell}\n" for cell in cells))
    assert result["columns"][1] == {"name": "x", "type": kind}
    assert json.dumps([row[1] for row in result["rows"]]) == json.dumps(expected)


def test_an_ambiguous_column_stays_text_and_says_why():
    result = described("day;dose\n03/04/2024;1,234\n")
    assert result["rows"] == [["03/04/2024", "1,234"]]
    assert "day or its month first" in result["columns"][0]["note"]
    assert "decimals or thousands" in result["columns"][1]["note"]


def test_other_columns_settle_the_decimal_mark():
    assert described("weight;dose\n60,5;1,234\n")["rows"] == [[60.5, 1.234]]


def test_a_header_alone_has_no_rows():
    assert described("id\n") == {"columns": [{"name": "id", "type": "text"}], "rows": []}


def test_declared_types_stand(public_data):
    result = describe(read_tables("adsl.xpt", (public_data / "cdisc-pilot/adam/adsl.xpt").read_bytes())[0])
    first = {
        column["name"]: (column["type"], cell)
        for column, cell in zip(result["columns"], result["rows"][0], strict=True)
    }
    assert [first[name] for name in ["SITEID", "TRT01PN", "TRTSDT"]] == [
        ("text", "701"),
        ("number", 0),
        ("date", "2014-01-02"),
    ]
