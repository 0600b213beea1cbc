"""A document as a PDF. Its text reaches Typst as JSON, which the template only ever prints."""

import json
from functools import cache

import typst

from app import resources
from app.document import fonts
from app.document.blocks import Document
from app.reports.pdf.pages import laid_out


def pdf(document: Document, *, reader: str | None = None) -> bytes:
    """Typeset a report as PDF.

    The same document and reader give the same bytes. Every page bears the name of `reader`.
    """
    folder = resources.folder("templates") / "report" / "pdf"
    content = typst.compile(
        folder / "report.typ",
        root=folder,
        font_paths=_fonts(),
        ignore_system_fonts=True,
        sys_inputs={"report": json.dumps(laid_out(document, reader))},
    )
    assert isinstance(content, bytes)
    return content


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=fonts.FOLDERS)
