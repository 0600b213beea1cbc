"""One document as a page, a PDF, a workbook and CSV files."""

import csv
import re
from datetime import date
from io import BytesIO, StringIO
from zipfile import ZipFile

import pypdfium2
import pytest
from python_calamine import CalamineWorkbook

from app.document.blocks import Column, Details, Document, Figure, Paragraph, Table, numbered, row, words
from app.document.figures.forest import Line, forest
from app.document.numbers import significant
from app.reports.commentary import with_commentary
from app.reports.exports import table_csv, tables, workbook
from app.reports.html import standalone_html, templates
from app.reports.open_report import open_report
from app.reports.pdf import pdf
from app.reports.recommendations import PastRecommendation
from app.stats.comparison import Estimate, Interval
from app.synthetic.examples import load_example
from app.synthetic.simulation import simulate
from tests.support.reviews import Reviewed, text_of

MARKUP = '#panic("x") $a$ *b* _c_ <d> @e \\ `f` #read("/etc/passwd")'
SCRIPTS = ["頭痛", "头痛", "두통", "Головная", "πονοκέφαλος", "صداع", "כאב", "ปวด", "दर"]


def pages_of(content):
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(content)]


def squeezed(text):
    return re.sub(r"[\s\u200b\ufffe\x02-]", "", text)


def document_of(*blocks, **fields):
    given = {"label": "closed", "title": "A trial", "review": "Review", "cutoff": date(2024, 3, 1), "synthetic": True}
    return Document(**given | fields, sections=numbered({"Summary": [Paragraph(text="First")], "More": blocks}))


def sheets_of(document):
    book = CalamineWorkbook.from_filelike(BytesIO(workbook(document)))
    return [book.get_sheet_by_name(name).to_python() for name in book.sheet_names[1:]]


def csv_rows(document, number, **options):
    return list(csv.reader(StringIO(table_csv(document, number, **options).decode("utf-8-sig"))))


@pytest.fixture(scope="module")
def review():
    example = load_example("survival-promising-zone")
    data = simulate(example, subjects=example.scenario.subjects, seed=example.scenario.seed)
    return Reviewed(example.plan, *data.blinded, data.key, cutoff=data.cutoff)


@pytest.fixture(scope="module")
def printed(review):
    commented = with_commentary(review.closed_document, "The data is complete.\nSite 3 reports late.", "Sam Okafor")
    return pdf(commented, reader="Dr Ana Lima")


@pytest.mark.parametrize("label", ["open", "closed"])
def test_every_form_carries_the_same_numbers(review, printed, label):
    document = getattr(review, f"{label}_document")
    page = squeezed(text_of(standalone_html(document)))
    paper = squeezed("".join(pages_of(printed if label == "closed" else pdf(document))))
    assert len(tables(document)) > 5
    for number, (table, sheet) in enumerate(zip(tables(document), sheets_of(document), strict=True), start=1):
        for line, in_csv, in_sheet in zip(table.rows, csv_rows(document, number)[3:], sheet[3:], strict=False):
            assert line.more or squeezed("".join(line.cells)) in page
            assert squeezed("".join(line.cells[1:])) in page
            assert squeezed("".join(line.cells[1:])) in paper
            assert [cell.removeprefix("'") for cell in in_csv[: len(line.cells)]] == line.cells
            for text, value in zip(line.cells, in_sheet, strict=False):
                plain = text.replace("−", "-").replace(",", "").replace("%", "e-2")
                assert value == (text if isinstance(value, str) else float(plain))
        assert len(sheet) >= 3 + len(table.rows) <= len(csv_rows(document, number))


def test_every_page_bears_label_trial_cut_off_number_and_reader(review, printed):
    pages = pages_of(printed)
    for number, page in enumerate(pages, start=1):
        for stamp in ("Closed report", review.plan.title, "Data cut-off", f"Page {number} of {len(pages)}", "Ana Lima"):
            assert stamp in page


def test_the_summary_is_one_page_and_the_sections_have_bookmarks(review, printed):
    first, second, *_ = pages_of(printed)
    for part in ("promising zone", "Benefit and harm", "Data checks", "Sam Okafor", "Site 3 reports late."):
        assert part in first
    assert "Contents" in first + second
    assert "Figure 2.1" in second
    marks = [mark.get_title() for mark in pypdfium2.PdfDocument(printed).get_toc() if mark.level == 0]
    assert marks == [*(f"{n}. {each.title}" for n, each in enumerate(review.closed_document.sections, 1)), "Appendix"]


def test_no_profile_is_split_across_pages(review, printed):
    pages, profiles = pages_of(printed), review.results.welfare.cases.profiles.rows
    assert profiles
    for each in profiles:
        [page] = [page for page in pages if f"of subject {each.subject}" in page]
        assert f"Subject {each.subject}:" in page
        assert f"Laboratory tests of subject {each.subject}" in page


def test_both_reports_number_their_sections_alike_and_name_each_population(review):
    assert [each.title for each in review.open_document.sections] == [
        each.title for each in review.closed_document.sections
    ]
    unnamed = {
        table.title
        for each in (review.open_document, review.closed_document)
        for table in tables(each)
        if "(" not in table.title
    }
    of_all_hypotheses = {"Every look taken", "Alpha held, spent and left"}
    assert unnamed <= {"Populations", "Provenance", "Findings that did not block the analysis", *of_all_hypotheses}


def test_a_long_table_repeats_its_header_in_the_appendix_and_a_wide_one_loses_no_column():
    columns = [words("Term"), *(Column(name=f"Arm{n:02}") for n in range(13))]
    rows = [row(f"Term {n}", *(f"{n}.{arm:02} (45.6%) [200]" for arm in range(13))) for n in range(70)]
    table = Table(title="Wide", columns=columns, rows=rows, notes=["A note."])
    pages = pages_of(pdf(document_of(Details(summary="Everything", blocks=[table]))))
    assert "table 2.1 in appendix A1, page 2" in pages[1]
    assert all("Arm" in page and "A note." in page for page in pages[-2:])
    assert all("Arm" in page and "Table 2.1" in page for page in pages[1:])
    assert ["Table 2.1, continued. Wide" in page for page in pages[:3]] == [False, False, True]
    assert all(cell in "".join(pages) for line in rows for cell in line.cells)


def test_markup_stays_text_and_any_script_is_drawn_with_the_same_bytes_each_time():
    lines = [Line(word, Estimate(1.0, Interval(0.5, 2.0))) for word in [*SCRIPTS[:-2], "a\x01<b>&"]]
    figure = Figure(title="Figure", description=MARKUP, svg=forest(lines, axis=MARKUP, write=significant))
    document = document_of(Paragraph(text=" ".join([MARKUP, *SCRIPTS])), figure, title=MARKUP)
    content = pdf(document, reader=MARKUP)
    assert content == pdf(document, reader=MARKUP)
    text = pages_of(content)[1]
    assert squeezed(text).count(squeezed(MARKUP)) == 4
    assert all(text.count(word) + text.count(word[::-1]) == 2 for word in SCRIPTS[:-2])
    assert all(word in text for word in SCRIPTS[-2:])
    assert pypdfium2.PdfDocument(content).get_metadata_value("CreationDate").startswith("D:20240301")


def test_exports_run_no_formula_and_keep_identifiers_as_text():
    cells = ["=1+1", "+cmd|' /C calc'!A0", "@SUM(A1)", "http://example.org", "001017"]
    table = Table(
        title="=A1 [x]: 'y'/z", columns=[words("=B1"), Column(name="N")], rows=[row(c, c) for c in cells], notes=["=C1"]
    )
    document = document_of(table, table)
    assert [line[:2] for line in sheets_of(document)[0][3:8]] == [[cell, cell] for cell in cells]
    parts = ZipFile(BytesIO(workbook(document)))
    assert not any(b"<f>" in parts.read(name) or b"External" in parts.read(name) for name in parts.namelist())
    assert not any(cell[0] in "=+@" for line in csv_rows(document, 1) for cell in line)
    assert workbook(document) == workbook(document)
    for number in (0, 3):
        with pytest.raises(IndexError):
            table_csv(document, number)


def test_a_dry_run_and_its_reader_are_marked_in_every_form():
    document = document_of(Table(title="T", columns=[words("A")], rows=[row("x")]), dry_run=True)
    forms = [
        standalone_html(document, reader="Ana"),
        *pages_of(pdf(document, reader="Ana")),
        csv_rows(document, 1, reader="Ana")[0][0],
    ]
    assert all("Dry run on a dummy key" in form and "Copy for Ana" in form for form in forms)
    assert "Dry run on a dummy key" in sheets_of(document)[0][0][0]


def test_a_document_about_no_trial_bears_no_trials_stamps():
    document = document_of(label="none", cutoff=None, synthetic=False)
    for form in (*pages_of(pdf(document)), text_of(standalone_html(document))):
        assert "Review" in form
        assert not re.search("report|blinded|cut-off", form)


def test_the_pages_links_count_tables_as_the_exports_do(review):
    page = templates().get_template("report/document.html").render(document=review.closed_document, downloads="/r")
    links = re.findall(r'href="/r/tables/(\d+).csv" download>Table ([\d.]+)', page)
    assert links == [(str(n), table.number) for n, table in enumerate(tables(review.closed_document), start=1)]
    assert all(f'href="/r.{ending}"' in page for ending in ("pdf", "html", "xlsx", "docx", "pptx"))
    assert "download" not in review.closed_html.partition("</style>")[2]


def test_a_commentary_replaces_the_last_and_never_enters_an_open_report(review):
    twice = with_commentary(with_commentary(review.closed_document, "First", "Sam"), "<b>Second</b>", "Sam")
    assert twice == with_commentary(review.closed_document, "<b>Second</b>", "Sam")
    assert "&lt;b&gt;Second" in standalone_html(twice)
    assert with_commentary(twice, " \n", "Sam") == review.closed_document
    with pytest.raises(ValueError, match="only a closed report"):
        with_commentary(review.open_document, "Text", "Sam")


def test_the_open_report_gives_past_recommendations_with_their_answers(review):
    past = [
        PastRecommendation(
            "First", date(2024, 1, 5), "Continue.", "Chase site 3.", False, date(2024, 1, 9), "Too dear."
        ),
        PastRecommendation("Second", date(2024, 6, 5), "Pause."),
    ]
    text = text_of(standalone_html(open_report(review.plan, review.open, past)))
    assert "First 5 Jan 2024 Continue. Chase site 3. Declined on 9 Jan 2024. Too dear." in text
    assert "Second 5 Jun 2024 Pause. Not yet answered." in text
