"""The files in which a report can be had."""

from typing import Literal, assert_never

from app.document.blocks import Document
from app.reports.exports import workbook
from app.reports.html import standalone_html
from app.reports.pdf import pdf

Ending = Literal["pdf", "html", "xlsx", "docx", "pptx"]


def written(document: Document, ending: Ending, *, reader: str | None = None) -> bytes:
    # The libraries for Word and slides are slow to import, and most processes never need them.
    match ending:
        case "pdf":
            return pdf(document, reader=reader)
        case "html":
            return standalone_html(document, reader=reader).encode(errors="replace")
        case "xlsx":
            return workbook(document, reader=reader)
        case "docx":
            from app.reports.word import word

            return word(document, reader=reader)
        case "pptx":
            from app.reports.slides import slides

            return slides(document, reader=reader)
    assert_never(ending)
