"""Workbooks, Parquet, Dataset-JSON, SAS data sets and archives."""

import io
import json
import struct
import zipfile
from datetime import UTC, date, datetime, time
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from app.intake.files import UnreadableFile, read_tables
from app.intake.inspection import describe

NAMES = ["id", "age", "weight", "day", "region"]
VALUES = [["001017", 61, 60.5, date(2024, 3, 4), "NA"], ["1017", 0, None, None, "Zürich"]]
CSV = "id,age,weight,day,region\n001017,61,60.5,2024-03-04,NA\n1017,0,,,Zürich\n".encode()


def workbook(sheets, change=None, **options):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "default_date_format": "dd/mm/yyyy", **options}) as book:
        for name, grid in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(grid):
                sheet.write_row(number, 0, row)
        if change:
            change(sheet)
    return content.getvalue()


def parquet(columns):
    content = io.BytesIO()
    pq.write_table(pa.table(columns), content, write_page_checksum=True)
    return content.getvalue()


def dataset_json(*, lines=False, rows=VALUES, **fields):
    kinds = ["string", "integer", "float", "date", "string"]
    about = {"records": len(rows), "columns": [{"name": n, "dataType": k} for n, k in zip(NAMES, kinds, strict=True)]}
    parts = [about | fields, *rows] if lines else [{"rows": rows} | about | fields]
    return "\n".join(json.dumps(part, default=str, indent=None if lines else 1) for part in parts).encode()


def archive(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, member in members.items():
            packed.writestr(name, member)
    return content.getvalue()


def cells(table):
    return [[cell if isinstance(cell, str) else None for cell in row] for row in table.frame.to_numpy().tolist()]


def refusal(content):
    with pytest.raises(UnreadableFile) as raised:
        read_tables("data", content)
    return str(raised.value)


FORMATS = {
    "xlsx": workbook({"Sheet1": [NAMES, *VALUES]}),
    "xlsx from 1904": workbook({"Sheet1": [NAMES, *VALUES]}, date_1904=True),
    "xlsx with a title": workbook({"A": [["Export"], [], [None, *NAMES], *([None, *row] for row in VALUES)], "B": []}),
    "parquet": parquet(dict(zip(NAMES, zip(*VALUES, strict=True), strict=True))),
    "json": dataset_json(),
    "json in UTF-16": dataset_json().decode().encode("utf-16"),
    "ndjson": dataset_json(lines=True) + b"\r\n\r\n",
    "zip": archive({"in/data.csv": CSV, "__MACOSX/in/._data.csv": b"\0\1", "in/": b""}),
}


@pytest.mark.parametrize("kind", FORMATS)
def test_every_format_gives_what_the_clean_file_gives(kind):
    [table], [clean] = read_tables("data", FORMATS[kind]), read_tables("data", CSV)
    assert (table.name, cells(table), describe(table)) == ("data", cells(clean), describe(clean))


@pytest.mark.parametrize("kind", ["xlsx", "parquet", "json", "ndjson", "zip"])
def test_a_cut_file_is_refused_and_a_damaged_one_never_crashes(kind):
    content, random = FORMATS[kind].rstrip(), np.random.default_rng(1)
    for size in np.linspace(8, len(content) - 1, 12).astype(int):
        assert "truncated" in refusal(content[:size])
    for place in random.integers(8, len(content), 60):
        try:
            read_tables("data", content[:place] + random.bytes(2) + content[place + 2 :])
        except UnreadableFile as error:
            assert error.remedy


def test_each_sheet_is_a_table_and_notes_do_not_stop_the_others():
    sheets = {"Notes": [[2024, 1], [2025, 2]], "DM": [["Title"], NAMES, *VALUES], "Hidden": [["id", "arm"], [1, "T"]]}
    notes, subjects, hidden = read_tables("book.xlsx", workbook(sheets, lambda sheet: sheet.hide()))
    assert "should name the columns" in str(notes.passed_over)
    assert (subjects.name, subjects.file, list(subjects.frame.index)) == ("dm", "book.xlsx, sheet DM", [3, 4])
    assert cells(hidden) == [["1", "T"]]


def test_a_workbooks_errors_and_merged_cells_are_read_as_they_show():
    def change(sheet):
        sheet.write_formula("B2", "=1/0", None, "#DIV/0!")
        sheet.write_formula("B3", "=1+1", None, 2)
        sheet.write_formula("B4", "=1+2", None, "")
        sheet.merge_range("C2:C3", "Oslo")

    [table] = read_tables("book.xlsx", workbook({"A": [["id", "x", "site"], ["a"], ["b"], ["c"]]}, change))
    assert cells(table) == [["a", "#DIV/0!", "Oslo"], ["b", "2", "Oslo"], ["c", "#NOT CALCULATED", None]]


def test_a_stored_number_among_typed_ones_keeps_its_value():
    [table] = read_tables("book.xlsx", workbook({"A": [["id", "x"], ["a", 1.234], ["b", "2,5"]]}))
    assert describe(table)["rows"] == [["a", 1.234], ["b", 2.5]]


def test_parquet_types_become_their_plain_text():
    columns = {
        "single": pa.array([0.1, float("nan")], pa.float32()),
        "long": [2**60 + 1, None],
        "exact": [Decimal("1.50"), None],
        "flag": [True, False],
        "level": pa.array([" a ", ""]).dictionary_encode(),
        "moment": pa.array([datetime(2024, 3, 4, 23, 30, tzinfo=UTC), None], pa.timestamp("ns", "+02:00")),
        "clock": [time(9, 5), None],
        "nested": [["a"], None],
        "__index_level_0__": [7, 9],
    }
    [table] = read_tables("data.parquet", parquet(columns))
    assert cells(table) == [
        ["0.1", "1152921504606846977", "1.50", "true", "a", "2024-03-05T01:30:00+02:00", "09:05:00", '["a"]'],
        [None, None, None, "false", None, None, None, None],
    ]


def test_dataset_json_must_hold_what_it_states():
    assert "states 3 records but holds 2" in refusal(dataset_json(lines=True, records=3))
    assert "row 2: the row does not have one value" in refusal(dataset_json(rows=[VALUES[0], VALUES[1][1:]]))
    assert "Dataset-JSON 1.0" in refusal(b'{"clinicalData": {}}')
    for other in (b'[{"id": 1}]', b'{"id": 1}\n{"id": 2}\n'):
        assert "not Dataset-JSON 1.1" in refusal(other)
    assert read_tables("data", dataset_json(rows=[]))[0].frame.shape == (0, 5)


def test_a_dataset_json_number_with_a_date_format_is_a_date():
    columns = [{"name": "ADT", "dataType": "integer", "displayFormat": "DATE9."}, {"name": "N", "dataType": "float"}]
    [table] = read_tables("data", dataset_json(rows=[[19725, 1], [None, 2.0]], columns=columns))
    assert cells(table) == [["2014-01-02", "1"], [None, "2"]]


def test_an_archive_passes_over_documents_but_not_a_broken_table():
    members = {"dm.csv": CSV, "ae.xlsx": FORMATS["xlsx"], "define.xml": b"<?xml?>"}
    tables = read_tables("cut.zip", archive(members))
    assert [(table.file, bool(table.passed_over)) for table in tables] == [
        ("cut.zip/ae.xlsx", False),
        ("cut.zip/define.xml", True),
        ("cut.zip/dm.csv", False),
    ]
    assert refusal(archive(members | {"lb.csv": b"a,b\n1\n"})).startswith("data/lb.csv, row 2")
    assert "inside another" in refusal(archive({"inner.zip": FORMATS["zip"]}))
    assert "holds no data file" in refusal(archive({"a.pdf": b"%PDF-"}))
    locked = bytearray(archive({"dm.csv": CSV}))
    locked[locked.index(b"PK\1\2") + 8] |= 1
    assert "needs a password" in refusal(bytes(locked))


def test_limits_are_held_before_the_work_is_done(monkeypatch):
    monkeypatch.setenv("INTERLOCK_UNPACKED_MEGABYTES", "1")
    swollen = archive({"a.csv": b"id\n" + b"1\n" * 600_000})
    assert len(swollen) < 5_000
    assert "larger than the limit of 1 MB" in refusal(swollen)
    understated = bytearray(swollen)
    struct.pack_into("<I", understated, understated.index(b"PK\1\2") + 24, 100)
    assert "damaged" in refusal(bytes(understated))
    monkeypatch.setenv("INTERLOCK_SNAPSHOT_ROWS", "1")
    for content in FORMATS.values():
        assert "more rows than the limit of 1" in refusal(content)


@pytest.mark.parametrize("name", ["adsl", "adae", "adtte"])
def test_the_cdisc_pilot_is_the_same_in_all_its_formats(public_data, name):
    paths = sorted((public_data / "cdisc-pilot").glob(f"*/{name}.*"))
    first, *others = (read_tables(path.name, path.read_bytes())[0] for path in paths)
    assert len(others) >= 2
    for other in others:
        # The Dataset-JSON files are a later edition, in which this flag is blank in place of N.
        shared = first.frame.columns.intersection(other.frame.columns).drop("TRTEMFL", errors="ignore")
        assert len(shared) >= len(first.frame.columns) - 3
        assert first.frame[shared].equals(other.frame[shared])


def test_a_sas_data_set_must_be_whole(public_data):
    content = (public_data / "cdisc-pilot/sas7bdat/adae.sas7bdat").read_bytes()
    for size in (100, 200_000, len(content) - 65_536):
        assert "truncated" in refusal(content[:size])
    [table] = read_tables("adae.sas7bdat", content)
    assert (len(table.frame), table.labels["AEDECOD"]) == (1191, "Dictionary-Derived Term")


def test_a_column_of_numbers_is_spelt_as_each_would_be_alone():
    random = np.random.default_rng(1)
    numbers = [
        *(random.normal(size=500) * 10.0 ** random.integers(0, 9, 500)).round(6),
        -0.0,
        1e-4,
        9999999999.0,
        0.1 + 0.2,
    ]
    for column in (numbers, [3.0, -0.0], [*numbers, 1e-7], [*numbers, 123456789012.0]):
        expected = [str(int(each)) if each == int(each) else repr(float(each)) for each in column]
        assert read_tables("data", parquet({"x": column}))[0].frame["x"].tolist() == expected
