import json

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from app.intake.files import UnreadableFile, read_tables

LIBRARY_HEADER_SIZE = 240


@pytest.fixture
def xpt(tmp_path):
    def write(columns, *, name="DATA", version=5, formats=None):
        path = tmp_path / "written.xpt"
        frame = pd.DataFrame(columns)
        pyreadstat.write_xport(frame, path, table_name=name, file_format_version=version, variable_format=formats)
        return path.read_bytes()

    return write


def cells(content, column, **options):
    [table] = read_tables("data.xpt", content, **options)
    return [cell if isinstance(cell, str) else None for cell in table.frame[column]]


@pytest.mark.parametrize("version", [5, 8])
def test_values_become_their_shortest_exact_text(xpt, version):
    content = xpt({"ID": ["001", " NA", "", "d", "e"], "X": [0, 54, 60.55, np.nan, -1e-7]}, version=version)
    [table] = read_tables("C:\\exports\\ADSL.dat", content)
    assert (table.name, list(table.frame.index)) == ("adsl", [1, 2, 3, 4, 5])
    assert table.declared_types == {"ID": "text", "X": "number"}
    assert all(dtype == "str" for dtype in table.frame.dtypes)
    assert cells(content, "ID") == ["001", "NA", None, "d", "e"]
    assert cells(content, "X") == ["0", "54", "60.55", None, "-1e-07"]


def test_random_numbers_survive_exactly(xpt):
    random = np.random.default_rng(1)
    numbers = random.normal(size=500) * 10.0 ** random.integers(-30, 30, size=500)
    assert [float(cell) for cell in cells(xpt({"X": numbers}), "X")] == numbers.tolist()


def test_version_8_keeps_long_names_and_text(xpt):
    assert cells(xpt({"A_rather_long_name": ["x" * 300]}, version=8), "A_rather_long_name") == ["x" * 300]


@pytest.mark.parametrize(
    ("sas_format", "number", "expected"),
    [
        ("DATE9.", 22660, "2022-01-15"),
        ("YYMMDD10.", -1, "1959-12-31"),
        ("E8601DA10.", 0, "1960-01-01"),
        ("DATETIME20.", 22660 * 86400 + 37800.5, "2022-01-15T10:30:00.5"),
        ("E8601DN10.", 22660 * 86400, "2022-01-15T00:00:00"),
        ("TIME8.", 37800, "10:30:00"),
        ("BEST12.", 22660, "22660"),
    ],
)
def test_the_format_says_what_a_number_counts(xpt, sas_format, number, expected):
    assert cells(xpt({"X": [float(number)]}, formats={"X": sas_format}), "X") == [expected]


def test_a_date_beyond_the_calendar_is_refused(xpt):
    with pytest.raises(UnreadableFile, match="row 2, column X: the variable has a date format"):
        read_tables("data.xpt", xpt({"X": [1.0, 2e9]}, formats={"X": "DATE9."}))


@pytest.mark.parametrize("tag", [b"A", b"Z", b"_"])
def test_special_missing_values_are_missing(xpt, tag):
    content = xpt({"ID": ["a", "b"], "X": [np.nan, 1.0]})
    assert content.count(b"." + bytes(7)) == 1
    assert cells(content.replace(b"." + bytes(7), tag + bytes(7)), "X") == [None, "1"]


def test_the_encoding_is_found_or_named(xpt):
    assert cells(xpt({"T": ["頭痛", "Zürich"]}), "T") == ["頭痛", "Zürich"]
    legacy = xpt({"T": ["Plze?"]}).replace(b"Plze?", b"Plze\xf2")
    assert (cells(legacy, "T"), cells(legacy, "T", encoding="cp1250")) == (["Plzeò"], ["Plzeň"])
    with pytest.raises(UnreadableFile, match="row 1, column T: the text is not valid utf-8"):
        read_tables("data.xpt", legacy, encoding="utf-8")


@pytest.mark.parametrize("version", [5, 8])
@pytest.mark.parametrize("skipped", [0, LIBRARY_HEADER_SIZE])
def test_each_member_is_a_table(xpt, version, skipped):
    first, second = xpt({"ID": ["a", "b"]}, name="DM", version=version), xpt({"N": [1.0]}, name="AE", version=version)
    tables = read_tables("study.xpt", first + second[skipped:])
    assert {table.name: table.frame.to_dict("list") for table in tables} == {
        "dm": {"ID": ["a", "b"]},
        "ae": {"N": ["1"]},
    }


@pytest.mark.parametrize("version", [5, 8])
def test_two_variables_of_one_name_are_refused(xpt, version):
    content = xpt({"AGE1": [1.0], "AGE2": [2.0]}, version=version).replace(b"AGE2", b"AGE1")
    with pytest.raises(UnreadableFile, match="columns 1 and 2 have the same name"):
        read_tables("data.xpt", content)


def test_blank_observations_are_left_out_but_counted(xpt):
    [table] = read_tables("data.xpt", xpt({"ID": ["", "a", "", "b", ""]}))
    assert table.frame["ID"].to_dict() == {2: "a", 4: "b"}


def test_a_member_without_observations_is_an_empty_table(xpt):
    content = xpt({"ID": ["a"], "X": [1.0]})[:-80]
    [table] = read_tables("data.xpt", content)
    assert (list(table.frame.columns), len(table.frame)) == (["ID", "X"], 0)
    assert all(dtype == "str" for dtype in table.frame.dtypes)


@pytest.mark.parametrize("version", [5, 8])
def test_a_cut_is_refused_wherever_it_falls(xpt, version):
    content = xpt({"ID": ["x" * 93] * 20, "X": range(20)}, version=version)
    observations_start = content.index(b"x" * 93)
    for size in {*range(80, len(content), 80), *range(23, len(content), 97)} - {observations_start}:
        with pytest.raises(UnreadableFile, match="truncated"):
            read_tables("data.xpt", content[:size])


def test_version_8_shows_a_cut_between_observations(xpt):
    content = xpt({"ID": ["x" * 72] * 5, "X": range(5)}, version=8)
    with pytest.raises(UnreadableFile, match="should hold 5 observations"):
        read_tables("data.xpt", content[:-160])


@pytest.mark.parametrize("version", [5, 8])
def test_damaged_bytes_give_a_table_or_a_refusal(xpt, version):
    content = xpt({"ID": ["a", "b"], "DAY": [1.0, 2.0]}, version=version, formats={"DAY": "DATE9."})
    random, refused = np.random.default_rng(2), 0
    for _ in range(60):
        damaged = np.frombuffer(content, dtype=np.uint8).copy()
        damaged[random.integers(20, len(content), size=6)] = random.integers(0, 256, size=6)
        try:
            assert read_tables("data.xpt", damaged.tobytes())[0].frame.shape[1] == 2
        except UnreadableFile:
            refused += 1
    assert 0 < refused < 60


def test_pilot_zeros_are_exact(public_data):
    assert cells((public_data / "cdisc-pilot/adam/adtte.xpt").read_bytes(), "CNSR").count("0") == 152


def test_pilot_text_in_an_undeclared_encoding_is_whole(public_data):
    values = cells((public_data / "cdisc-pilot/sdtm/ts.xpt").read_bytes(), "TSVAL")
    assert len(values) == 33
    assert any("Alzheimer’s" in value for value in values if value)


def test_pilot_file_cut_short_is_refused(public_data):
    with pytest.raises(UnreadableFile, match=r"adsl\.xpt, row 125: .* truncated"):
        read_tables("adsl.xpt", (public_data / "cdisc-pilot/adam/adsl.xpt").read_bytes()[:60_000])


def test_pilot_agrees_with_its_dataset_json_edition(public_data):
    [table] = read_tables("adsl.xpt", (public_data / "cdisc-pilot/adam/adsl.xpt").read_bytes())
    edition = json.loads((public_data / "cdisc-pilot/dataset-json/adsl.json").read_bytes())
    expected = pd.DataFrame(edition["rows"], columns=[column["name"] for column in edition["columns"]])
    for name in ["USUBJID", "TRTSDT", "TRTEDT", "AGE", "TRT01PN"]:
        assert list(table.frame[name]) == list(expected[name].astype(str))


def test_a_character_that_sas_cut_in_two_is_dropped(xpt):
    content = xpt({"T": ["Zürich", "Malaise?"]}).replace(b"?", b"\xc3")
    assert cells(content, "T") == ["Zürich", "Malaise"]
