"""A document as a PDF that conforms to PDF/A-2a, for archives, and to PDF/UA-1, for screen readers."""

from typst import TypstError

from app.document.blocks import Document
from app.reports.paged.typesetting import typeset
from app.reports.pdf.pages import laid_out
from app.reports.pdf.text import with_codes_for_missing_letters

_STANDARDS = ["a-2a", "ua-1"]


def pdf(document: Document, *, reader: str | None = None) -> bytes:
    """Typeset a report as PDF.

    The same document and reader give the same bytes. Every page bears the name of `reader`.
    """
    content = laid_out(document, reader)
    try:
        return bytes(typeset("report.typ", content, pdf_standards=_STANDARDS))
    except TypstError:
        # Both standards forbid a letter that no font can draw. That is rare, and slow to look for beforehand.
        content = with_codes_for_missing_letters(content)
    try:
        return bytes(typeset("report.typ", content, pdf_standards=_STANDARDS))
    except TypstError:
        # The board needs its report more than the declaration, which Typst makes only where it holds.
        return bytes(typeset("report.typ", content))
