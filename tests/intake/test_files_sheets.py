"""Tables as people lay them out, in delimited text and in workbooks alike."""

import csv
import io
from datetime import date

import pytest
import xlwt

from app.intake.arrangement import Upload
from app.intake.files import UnreadableFile, read_tables
from app.intake.inspection import describe
from app.intake.key import read_key
from app.tables.findings import UnusableData
from tests.intake.test_files_formats import archive, cells, refusal, workbook
from tests.support import reviews

NAMES = ["subject", "randomised", "age", "weight", "infected"]
DATA = [
    ["P01", date(2024, 1, 13), 40, 70.5, "Y"],
    ["P02", date(2024, 1, 14), 41, 71.5, "N"],
    ["P03", date(2024, 1, 15), 45, 80, "N"],
]
UNITS = ["", "", "years", "kg", ""]
LABELS = ["Subject number", "Date of randomisation", "Age at entry", "Weight at week 0", "Infected by day 28?"]


def text(grid):
    out = io.StringIO()
    csv.writer(out).writerows(grid)
    return out.getvalue().encode()


def xlsx(grid):
    return workbook({"Sheet1": grid})


def xls(grid, change=None):
    book, out, as_date = xlwt.Workbook(), io.BytesIO(), xlwt.easyxf(num_format_str="dd/mm/yyyy")
    sheet = book.add_sheet("Sheet1")
    for row, values in enumerate(grid):
        for column, value in enumerate(values):
            sheet.write(row, column, value, *[as_date] * isinstance(value, date))
    if change:
        change(sheet)
    book.save(out)
    return out.getvalue()


def read(content):
    [table] = read_tables("data", content)
    return table


def noted(table):
    return sorted(row for note in table.notes for row in note.rows)


# Each layout, and the rows that its findings name.
LAYOUTS = {
    "two rows": ([["subject", "randomised", "Baseline", "", "infected"], ["", "", "age", "weight", ""], *DATA], [1, 2]),
    "groups over all": ([["Subject", "", "Baseline", "", "Outcome"], NAMES, *DATA], [1, 2]),
    "groups repeated": ([["Entry", "Entry", "Baseline", "Baseline", "Outcome"], NAMES, *DATA], [1, 2]),
    "one wide group": ([["subject", "Visit", "", "", ""], ["", *NAMES[1:]], *DATA], [1, 2]),
    "title, groups, units": (
        [
            ["Trial"],
            [],
            ["subject", "randomised", "Baseline", "", "infected"],
            ["", "", "age", "weight", ""],
            UNITS,
            *DATA,
        ],
        [3, 4, 5],
    ),
    "units": ([NAMES, UNITS, *DATA], [2]),
    "units, idle columns": ([[*row, "", ""] for row in (NAMES, UNITS, *DATA)], [2]),
    "no units": ([NAMES, ["", "", "-", "-", ""], *DATA], [2]),
    "units throughout": ([NAMES, ["(id)", "YYYY-MM-DD", "(years)", "kg/m2", "0/1"], *DATA], [2]),
    "labels": ([NAMES, LABELS, *DATA], [2]),
    "labels above": ([LABELS, NAMES, *DATA], [1]),
    "labels and units": ([NAMES, LABELS, UNITS, *DATA], [2, 3]),
    "a rule": ([NAMES, ["-------"] * 5, *DATA], [2]),
    "total": ([NAMES, *DATA, ["Total", "", 126, 222, 1]], [5]),
    "short total": ([NAMES, *DATA, ["TOTAL (n=3)"]], [5]),
    "total first": ([NAMES, ["Total", "", 126, 222, ""], *DATA], [2]),
    "mean and SD": (
        [NAMES, *DATA, [], ["Mean", "", 42, 74, ""], ["SD", "", 2.6, 5.2, ""], ["N", "", 3, 3, 3]],
        [6, 7, 8],
    ),
    "label beside the figures": ([NAMES, *DATA, ["", "Average:", 42, 74, "33%"]], [5]),
    "no label": ([NAMES, *DATA, ["", "", 126, 222, ""]], [5]),
    "subtotals": (
        [NAMES, *DATA[:2], ["North Total", "", 81, 142, ""], DATA[2], ["Grand Total", "", 126, 222, ""]],
        [4, 6],
    ),
    "EOF": ([NAMES, *DATA, ["EOF"]], [5]),
    "padded end": ([NAMES, *DATA, [], ["*** End of report ***", "", "", "", ""]], [6]),
    "count of rows": ([NAMES, *DATA, ["(3 rows)"]], [5]),
    "total and footnote": (
        [NAMES, *DATA, ["Grand total", "", 126, 222, ""], [], ["From the ward", "", "", "", ""]],
        [5, 7],
    ),
}


@pytest.mark.parametrize("write", [text, xlsx, xls])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_the_clean_table_and_says_what_was_set_aside(layout, write):
    grid, rows = LAYOUTS[layout]
    table, clean = read(write(grid)), read(write([NAMES, *DATA]))
    assert (list(table.frame), cells(table), table.declared_types) == (NAMES, cells(clean), clean.declared_types)
    assert (noted(table), clean.notes) == (rows, [])


@pytest.mark.parametrize(
    "content",
    [
        "age,id\n40,P1\n50,P2\n90,Total\n",
        "site,age,id\nA,40,P1\nB,50,P2\n,45,Mean\n",
        ",id,age\n1,P1,4\n2,P2,5\n3,Total,9\n",
    ],
)
def test_a_total_may_be_labelled_in_a_later_column(content):
    table = read(content.encode())
    assert (table.frame["id"].tolist(), noted(table)) == (["P1", "P2"], [4])


def test_merged_cells_name_their_columns():
    def merge(sheet):
        sheet.merge_range("A1:A2", "subject")
        sheet.merge_range("B1:C1", "Week 4")
        sheet.merge_range("D1:E1", "Week 8")

    table = read(workbook({"A": [[], ["", "weight", "pulse", "weight", "dose"], ["P1", 70, 60, 71, 5]]}, merge))
    assert list(table.frame) == ["subject", "Week 4 weight", "pulse", "Week 8 weight", "dose"]
    assert (table.labels["pulse"], cells(table)) == ("Week 4 pulse", [["P1", "70", "60", "71", "5"]])
    assert list(read(b"id,Week,,\n,0,4,8\nP1,5,6,7\n").frame) == ["id", "Week 0", "Week 4", "Week 8"]
    assert list(read(b"id,Weight,,Age\n,kg,lb,years\nP1,5,11,7\n").frame) == ["id", "Weight kg", "Weight lb", "Age"]
    assert read(text([NAMES, LABELS, UNITS, *DATA])).labels["age"] == "Age at entry (years)"


@pytest.mark.parametrize(
    "content",
    [
        "id,age,weight\nP01,unknown,not done\nP02,41,70\n",
        "id,age,weight\nP01,forty,heavy\nP02,41,70\n",
        "id,age,weight\nPILOT,NA,ND\nP02,41,70\n",
        "id,age,weight\nABC,forty,heavy\nDEF,41,70\n",
        "id,site,age\n,North,\nP02,South,41\n",
        "id,site,age\n,North,<18\nP02,South,41\n",
        "site,id,age\nNorth,X-1,adult\nSouth,2,41\n",
        "id,age\nABC,40\nDEF,50\nMAX,61\n",
        "site,id,age\nND,1,40\nMN,2,50\nSD,3,61\n",
        "id,site,age\nP01,North,40\nP02,South,50\n,,61\n",
        "id,site,age\nP01,North,40\nP02,South,50\n,North,45\n",
        "id,site,age\nP01,North,40\nEND,South,50\n",
        "item,id,score\nQ1,1,4\nTotal,1,4\nQ1,2,5\nTotal,2,5\n",
        "id,test,value\nP01,HDL,1\nP01,Total,5\n",
        "id,visit,score\n1001,Week 1,4\n1001,Week 2,6\n1001,Mean,5\n",
        "id,score\nP01,4\n,4\nP02,4\n,4\n",
        "id,note,,\nP01,late,,\nP02,,,\n",
        "term\nBack pain\nDry cough\nSore throat\n",
    ],
)
def test_a_row_that_may_be_a_subjects_stays(content):
    table = read(content.encode())
    assert (len(table.frame), table.notes) == (content.count("\n") - 1, [])


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("id,age\nABC,40\nDEF,50\nMean,61\n", "row 4: this looks like a row of totals or means, but"),
        ("id,arm,age\nP1,A,40\nP2,B,50\nTotal,Placebo,90\n", "row 4: this looks like a row of totals"),
        ("id,age\nP1,40\n(2 rows)\n", "row 3: this line counts 2 rows, but the table has 1"),
        ("id,age,sex\nABC,40,F\nDEF,50,M\nMAX,61\n", "row 4: the row has 2 cells"),
        ("id,age\nP1,40\nEOF\nP2,50\n", "row 3: the row has 1 cell"),
        ("```\nid,age\nP1,40\n```\nP2,50\n", "both inside this Markdown code fence and outside"),
        ("```\nid,age\nP1,40\n```\n```\nid,age\nP2,50\n```\n", "both inside"),
        ("subject  site    age\nP01      North    40\nP02      South     9\n", "fixed-width"),
        ("  1001North   40,5\n  1002South    9  \n  1003East    61  \n", "fixed-width"),
        ("id age\nP1 40\nP22 9\n", "fixed-width"),
    ],
)
def test_an_ambiguous_layout_is_refused_with_its_cause(content, expected):
    assert expected in refusal(content.encode())


def test_an_archive_of_fixed_width_files_names_the_cause():
    assert "fixed-width" in refusal(archive({"a.sas": b"data a;", "a.txt": b"P01   40\nP02   41\nP03    9\n"}))


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("```csv\nid,age\nP1,40\nP2,50\n```", [1, 5]),
        ("Here it is, as asked:\n\n```\nid;age\nP1;40\nP2;50\n```\n\nAges are in years, rounded.\n", [3, 7]),
        ("| id | age |\n|----|----:|\n| P1 | 40 |\n| P2 | 50 |\n", [2]),
        ('id,age\n"P1","40"\n"P2","50"\nEOF', [4]),
    ],
)
def test_what_is_around_a_text_is_set_aside(content, rows):
    table = read(content.encode())
    assert (list(table.frame), cells(table), noted(table)) == (["id", "age"], [["P1", "40"], ["P2", "50"]], rows)


def test_openclinicas_table_of_events_and_forms_is_skipped():
    forms = "".join(f"CRF{n}\tForm {n}\tC{n}\n" for n in range(1, 40))
    above = (
        f"Dataset Name:\tAll\nSubjects:\t2\nStudy Event Definitions\t1\nStudy Event Definition 1\tVisit\tE1\n{forms}"
    )
    table = read(f"{above}\n\nStudy Subject ID\tProtocol ID\tAGE_E1_C1\t\nA1\tX\t40\t\nA2\tX\t\t\n".encode())
    assert list(table.frame) == ["Study Subject ID", "Protocol ID", "AGE_E1_C1"]
    assert cells(table) == [["A1", "X", "40"], ["A2", "X", None]]


def test_castors_archive_is_read_beside_its_lists_and_queries():
    members = {
        "X_export_20240101.csv": "\ufeffParticipant Id;Participant Status;arm;y;sym#Fever;\n"
        "110001;Not Set;T;1;0;\n110002;Not Set;C;0;1;\n",
        "X_queries_export_20240101.csv": "\ufeffParticipant Id;Field;Remark\n",
        "field_options.csv": "\ufeffOption group name;Option name;Option value\nYesNo;Yes;1\nYesNo;No;0\n",
    }
    intake = reviews.read(reviews.plan_with(subjects={"id": "Participant Id"}), Upload("X.zip", archive(members)))
    assert intake.data.outcomes["primary"]["value"].to_dict() == {"110001": 1, "110002": 0}


def test_an_old_workbook_shows_its_errors_and_merged_cells():
    def change(sheet):
        sheet.row(1).set_cell_error(1, 0x17)
        sheet.write(2, 1, True)
        sheet.write_merge(1, 2, 2, 2, "Oslo")

    content = xls([["id", "x", "site"], ["a"], ["b"]], change)
    assert cells(read(content)) == [["a", "#REF!", "Oslo"], ["b", "true", "Oslo"]]
    assert describe(read(xls([NAMES, *DATA]))) == describe(read(text([NAMES, *DATA])))
    assert "truncated" in refusal(content[:1500])


def test_a_repeated_name_blocks_only_a_plan_that_reads_it():
    upload = reviews.csv("s.csv", "id,Done?,arm,y,done?\n1,a,T,1,b\n2,a,C,0,b\nTotal,,,1,\n")
    intake = reviews.read(reviews.plan_with(), upload)
    assert intake.data.enrolled == 2
    assert [str(each)[:55] for each in intake.findings] == [
        "s.csv: Several columns have the same name: “Done?”. The",
        "s.csv, row 4: Set aside as totals or other summary figu",
    ]
    assert list(read(upload.content).frame) == ["id", "Done?", "arm", "y", "done? (2)"]
    for content, column in (("id,y,arm,Y\n1,1,T,0\n2,0,C,0\n", "y"), ("id,y,arm,id\n1,1,T,2\n2,0,C,1\n", "id")):
        with pytest.raises(UnusableData, match=f"column {column}: Columns . and 4 have the same name, and the plan"):
            reviews.read(reviews.plan_with(), reviews.csv("s.csv", content))
    with pytest.raises(UnreadableFile, match="columns 2 and 3 have the same name"):
        read(b"id,treatment,Treatment\n1,BLINDED,2\n")


def test_a_repeated_name_blocks_a_plan_that_turns_it_into_rows():
    unpivot = {"name": "visit", "rows": {"Week 4": {"score": "w4"}}}
    plan = reviews.plan_with(
        endpoint=reviews.BINARY | {"column": "score", "table": "visits"},
        tables={"visits": {"file": "v", "unpivot": unpivot}},
    )
    with pytest.raises(UnusableData, match="column w4: Columns 2 and 3 have the same name"):
        reviews.read(plan, reviews.csv("s.csv", "id,arm\n1,T\n2,C\n"), reviews.csv("v.csv", "id,w4,w4\n1,1,0\n2,0,0\n"))


def test_a_key_that_is_sent_apart_may_not_repeat_its_column():
    with pytest.raises(UnusableData, match="column g: Columns 2 and 3 have the same name"):
        read_key(reviews.plan_with(key={"assigned": "g"}), reviews.csv("k.csv", "id,g,g\n1,T,C\n2,C,T\n"))
