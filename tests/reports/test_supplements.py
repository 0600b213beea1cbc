"""Reading a table or a figure that was made elsewhere."""

import pytest

from app.intake.arrangement import Upload
from app.reports.supplements import read_display
from app.tables.findings import UnusableData


@pytest.mark.parametrize(
    "content",
    [
        b'"","n; all","Note"\n"Site 1",007,NA\n\n"Site 2",3 (1.50),"a\nb"\n',
        '\ufeff;"n; all";Note\r\nSite 1;007;NA\r\nSite 2;3 (1.50);a b\r\n'.encode(),
        "\tn; all\tNote\nSite 1\t007\tNA\nSite 2\t3 (1.50)\ta b".encode("utf-16"),
    ],
    ids=["commas", "semicolons", "tabs"],
)
def test_cells_are_shown_as_they_were_written(content):
    table = read_display([Upload("Table.CSV", content)], "A title", "")
    assert [(each.name, each.numeric) for each in table.columns] == [("", False), ("n; all", True), ("Note", False)]
    assert [row.cells for row in table.rows] == [["Site 1", "007", "NA"], ["Site 2", "3 (1.50)", "a b"]]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.R", b"1 + 1", "a.R: Save a table as .csv"),
        ("a.png", b"a,b\n1,2", "a.png: It is not a PNG"),
        ("a.csv", b"", "needs a row of headings"),
        ("a.csv", b"a,b\n1,2\n3\n", "a.csv, row 3: It has 1 cells, and the header 2"),
        ("a.csv", b'a,b\n"1,2\n', "row 2: A quotation mark"),
        ("a.csv", b"a,b\n1,\xe9", "not UTF-8"),
        ("a.csv", b"a,b\n1," + b"x" * 501, "row 2, column 2: Keep to 500"),
        ("a.csv", b"a,b\n" * 1002, "row 1,002: A table may have 1,000 rows"),
    ],
    ids=range(8),
)
def test_a_file_that_cannot_be_shown_is_refused(name, content, message):
    with pytest.raises(UnusableData, match=message):
        read_display([Upload(name, content)], "A title", "")
