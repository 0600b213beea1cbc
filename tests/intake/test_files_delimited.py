import codecs
import csv
import io
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.intake.files import UnreadableFile, read_tables

CLEAN = "id,site,weight,term\n001017,Zürich,60.5,Alzheimer’s\n1017,NA,,Rash\n"
NAMES = ["id", "site", "weight", "term"]
ROWS = [["001017", "Zürich", "60.5", "Alzheimer’s"], ["1017", "NA", None, "Rash"]]


def read(content, **options):
    [table] = read_tables("Visits.CSV", content.encode() if isinstance(content, str) else content, **options)
    return table


def rows(table):
    return [[cell if isinstance(cell, str) else None for cell in row] for row in table.frame.to_numpy().tolist()]


def refusal(content, **options):
    with pytest.raises(UnreadableFile) as caught:
        read(content, **options)
    assert str(caught.value).startswith("Visits.CSV")
    assert "Placebo" not in str(caught.value)
    return str(caught.value)


def test_no_type_is_guessed():
    table = read(CLEAN)
    assert (table.name, table.file, list(table.frame.columns), rows(table)) == ("visits", "Visits.CSV", NAMES, ROWS)
    assert all(dtype == "str" for dtype in table.frame.dtypes)
    assert list(table.frame.index) == [2, 3]


SAME_TABLE = {
    **{name: CLEAN.encode(name) for name in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]},
    "big-endian mark": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "sep line": "sep=~\r\n" + CLEAN.replace(",", "~"),
    "windows line ends": CLEAN.replace("\n", "\r\n") + "\x1a",
    "mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "spaces": CLEAN.replace(",", " \u00a0, \u200b"),
    "padded quotes": CLEAN.replace("Zürich", ' "Zürich" ').replace("term", '\u00a0"term"'),
    "decomposed accents": CLEAN.replace("ü", "u\u0308"),
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n  \n"),
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "empty first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "separator ends the header": CLEAN.replace("term", "term,"),
    "separator ends each row": CLEAN.replace("’s", "’s,").replace("Rash", "Rash,"),
    "separator ends one row": CLEAN.replace("Rash", "Rash,,"),
    "title": "Visits by subject\n" + CLEAN,
    "padded title": "Visits,,,\n,,,\n" + CLEAN,
    "title with commas": "Study 12, visits, final\n\n" + CLEAN,
    "title with commas over semicolons": "Study 12, visits, final\n" + CLEAN.replace(",", ";"),
    "title with quotes": 'The "Alpha" study\n' + CLEAN,
    "export details": "Study:,ABC\nExported:,2024-01-31\n" + CLEAN,
    "comments": "# made by a, b, c, d and e, today\n" + CLEAN,
    "group names": "Subject,,Measures,\n" + CLEAN,
    "excel text": CLEAN.replace("001017", '="001017"').replace("\n1017", '\n"=""1017"""'),
    "repeated header": CLEAN.replace("\n1017", "\n\ufeffid,site,weight,term\n1017"),
}


@pytest.mark.parametrize("content", SAME_TABLE.values(), ids=SAME_TABLE)
def test_ordinary_files_give_the_same_table(content):
    table = read(content)
    assert (list(table.frame.columns), rows(table)) == (NAMES, ROWS)


@pytest.mark.parametrize("blank", ["", ",", "  "])
def test_rows_are_numbered_as_a_spreadsheet_shows_them(blank):
    table = read(f'Title\n\nid,note\n1,"two\r\nlines"\n{blank}\nid,note\n2,x\n')
    assert table.frame["note"].to_dict() == {4: "two\nlines", 7: "x"}


def test_row_numbers_hold_across_a_large_file():
    lines = "".join(f'{row},"{"x" * 200}\n, y"\n' if row % 7 else "\n" for row in range(2, 60_000))
    frame = read("row,note\n" + lines).frame
    assert len(frame) == 51_427
    assert (frame["row"].astype(int) == frame.index).all()


@pytest.mark.parametrize("content", ["id,arm", "id,arm\n", "id;arm\r\n\r\n", "Title\nid,arm\n"])
def test_a_header_alone_is_an_empty_table(content):
    frame = read(content).frame
    assert (list(frame.columns), len(frame)) == (["id", "arm"], 0)
    assert all(dtype == "str" for dtype in frame.dtypes)


@pytest.mark.parametrize(
    ("content", "names", "expected"),
    [
        ("id\n001\n\n002\n", ["id"], [["001"], ["002"]]),
        ("term\nRash; mild\nCough\nFever\n", ["term"], [["Rash; mild"], ["Cough"], ["Fever"]]),
        ('id,size\n1,5" nail\n2,6" nail\n', ["id", "size"], [["1", '5" nail'], ["2", '6" nail']]),
        ('"","id"\n"1","a"\n', ["column 1", "id"], [["1", "a"]]),
        (",arm\n0,A\n1,B\n", ["column 1", "arm"], [["0", "A"], ["1", "B"]]),
        ("id;dose, mg\n1;1,5\n2;2,5\n", ["id", "dose, mg"], [["1", "1,5"], ["2", "2,5"]]),
        ("id,terms\n1,a;b;c\n2,d;e;f\n", ["id", "terms"], [["1", "a;b;c"], ["2", "d;e;f"]]),
        ("id,2021,2022\na,5,6\n", ["id", "2021", "2022"], [["a", "5", "6"]]),
        ("#,id\n1,a\n", ["#", "id"], [["1", "a"]]),
        ("id,arm,,\na,b,,\nc,d,,\n", ["id", "arm"], [["a", "b"], ["c", "d"]]),
    ],
)
def test_shapes_that_could_mislead(content, names, expected):
    table = read(content)
    assert (list(table.frame.columns), rows(table)) == (names, expected)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("", "the file is empty"),
        ("\ufeff \n,,\n", "the file is empty"),
        ("id,arm,ARM\n1,Placebo,Placebo\n", "row 1, column ARM: columns 2 and 3 have the same name"),
        ("id,,age\n1,,3\n2,Placebo,4\n", "row 3, column 2: the cell holds a value"),
        ("id,arm\n1,Placebo\n2,Placebo,high\n", "row 3: the row has 3 cells, but the header in row 1 names 2"),
        ("id,arm\n1,Placebo,high\n2,Placebo,low\n", "row 2: the row has 3 cells"),
        ("id,arm\nx,a,Placebo,low\ny,b,Placebo,high\n", "row 2: the row has 4 cells"),
        ("id;arm;age\n1;Placebo\n2;Placebo;3\n", "row 2: the row has 2 cells"),
        ("id,arm,age\n1,Placebo,3\n2,Pla", "cut short"),
        ('id,arm\n1,"Placebo\n2,Active\n', "row 2, column 2: a quotation mark"),
        ('id;arm\n1;"Placebo\n2;"Active"\n', "row 2, column 2: a quotation mark"),
        ('id,"arm\n1,Placebo\n', "row 1, column 2: a quotation mark"),
        ('id,arm,term,day\n1,Placebo,",3\n2,Placebo,",4\n', "row 2, column 3: quotation marks join"),
        ("1001,Placebo\n1002,Active\n", "row 1: this row should name the columns"),
        ("S-01;Placebo\nS-02;Active\n", "row 1: this row should name the columns"),
        ("Key\n1001,Placebo\n1002,Active\n", "row 2"),
        ("id,arm\n1,Placebo\narm,id\nPlacebo,2\n", "row 3: the header is repeated here with its columns in another"),
        ("id,arm\n1,Placebo\0\n", "row 2: the text holds a zero byte"),
        ("id,site\n1,Zürich\n".encode() + b"2,Gen\xe8ve\n", "row 3: the text is not valid utf-8"),
        ("id,died\n1,да\n2,нет\n".encode("cp1251"), "its code page cannot be told"),
        (CLEAN.encode("utf-16")[:-1], "row 3: the text is not valid utf-16"),
    ],
)
def test_doubtful_files_are_refused_with_place_and_cause(content, expected):
    assert expected in refusal(content)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"PK\x03\x04\x14\0\0\0[Content_Types].xml", "workbook"),
        (b"PK\x03\x04\x14\0\0\0adsl.csv", "ZIP"),
        (b"\x1f\x8b\x08\0", "compressed"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "office document"),
        (b"PAR1\x15\x04", "Parquet"),
        (bytes(12) + b"\xc2\xea\x81\x60\xb3", "SAS data set"),
        (b"**COMPRESSED** **COMPRESSED**", "CPORT"),
        (b'// exported\n{"rows": []}', "JSON below a comment"),
        (b"%PDF-1.7\n", "PDF"),
        (b' [\n {"id": 1}]', "JSON"),
        ('{"rows": []}'.encode("utf-16"), "JSON"),
        (b"<!DOCTYPE html><p>Sign in", "HTML"),
        (bytes(range(256)) * 4, "binary data"),
    ],
)
def test_other_formats_are_named_whatever_the_ending(content, expected):
    assert expected in refusal(content)


@pytest.mark.parametrize(
    ("encoding", "terms"),
    [
        ("cp1252", ["Céphalée", "Übelkeit", "5 µg/mm³", "¿Náusea?", "São João", "£20"]),
        ("cp1250", ["Ból głowy", "Nudności", "Łódź"]),
        ("cp1251", ["Головная боль", "Тошнота и рвота", "Повышение температуры тела", "Кашель"]),
        ("cp932", ["頭痛", "悪心および嘔吐", "アレルギー性鼻炎", "注射部位の痛み", "めまいがする"]),
    ],
)
def test_a_code_page_is_guessed_from_clear_evidence_and_recorded(encoding, terms):
    table = read(("id,term\n" + "".join(f"1,{term}\n" for term in terms)).encode(encoding))
    assert (list(table.frame["term"]), table.guessed_encoding) == (terms, encoding)


def test_a_named_encoding_settles_the_code_page_but_yields_to_a_mark():
    table = read("id,site\n1,Plzeň\n".encode("cp1250"), encoding="windows-1250")
    assert (rows(table), table.guessed_encoding) == ([["1", "Plzeň"]], None)
    assert rows(read(CLEAN.encode("utf-16"), encoding="cp1250")) == ROWS
    assert "no text encoding called 'hex'" in refusal(CLEAN, encoding="hex")


@pytest.mark.parametrize(
    ("content", "mark"),
    [
        ("a;b\n1,5;1.234\n", ","),
        ('a,b\n1.5,"1,234"\n', "."),
        ("a;b\n1,5;2.5\n", None),
        ("a;b\n1,234;5\n", None),
        ('a,b\n"1,2",1.234\n', None),
    ],
)
def test_the_decimal_mark_is_kept_only_where_the_file_settles_it(content, mark):
    assert read(content).decimal == mark


def test_a_refusal_can_cross_between_processes():
    error = UnreadableFile("a.csv", "it is odd", "Mend it", 3, "age")
    assert str(pickle.loads(pickle.dumps(error))) == "a.csv, row 3, column age: it is odd. Mend it."


@settings(max_examples=80)
@given(
    cells=st.lists(st.lists(st.text('ab01é,;|\t"\n .', max_size=6), min_size=2, max_size=2), max_size=6),
    separator=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    tail=st.sampled_from(["", " \n"]),
)
def test_whatever_the_csv_module_writes_is_read_back(cells, separator, quoting, encoding, tail):
    written = [[f"S{number}", *row] for number, row in enumerate(cells)]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting).writerows([["id", "x", "y"], *written])
    table = read((text.getvalue() + tail).encode(encoding))
    assert rows(table) == [[cell.strip() or None for cell in row] for row in written]
    assert list(table.frame.index) == list(range(2, 2 + len(written)))


@settings(max_examples=200)
@given(st.one_of(st.binary(max_size=40), st.text('ab1,;\t"\n\r =#é', max_size=30).map(str.encode)))
def test_any_bytes_give_a_tidy_table_or_a_refusal(content):
    try:
        table = read(content)
    except UnreadableFile as error:
        assert error.remedy
    else:
        assert all(cell is None or cell == cell.strip(" \t\n") != "" for row in rows(table) for cell in row)
        assert table.frame.index.is_unique
