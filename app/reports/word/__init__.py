"""A document as a Word file. It has what the PDF has, in Word's own styles, so that it can be quoted in minutes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from io import BytesIO
from typing import Any, assert_never

from docx.shared import Pt

from app.document import pictures
from app.document.blocks import (
    Block,
    Bullets,
    Commentary,
    Details,
    Document,
    Facts,
    Figure,
    Heading,
    Paragraph,
    Table,
    Verdict,
    caption,
    every_block,
)
from app.reports import stamps
from app.reports.paged import office
from app.reports.paged.appendix import Pointer, arranged
from app.reports.paged.panels import A4, panels
from app.reports.paged.text import for_pages
from app.reports.paged.typesetting import as_png
from app.reports.word import markup
from app.reports.word.pages import blank_file
from app.reports.word.tables import table_markup

_TALLEST_FIGURE = 560.0
_DEEPEST_HEADING = 6


def word(document: Document, *, reader: str | None = None) -> bytes:
    """Write a report as a Word file.

    The same document and reader give the same bytes. Every page bears the label and the name of `reader`.
    """
    document = for_pages(document)
    blocks = every_block(block for section in document.sections for block in section.blocks)
    body = _Body(blank_file(document, reader), as_png([block for block in blocks if isinstance(block, Figure)]))
    parts = arranged(document)
    body.say(document.title, "Title")
    body.say(stamps.occasion(document), "Subtitle")
    for number, (title, placed) in enumerate(parts.sections, start=1):
        body.say(f"{number}. {title}", "Heading1", starts_page=number == 2 and document.label == "closed")
        body.write(placed, level=2)
    if parts.appendix:
        body.say("Appendix", "Heading1", starts_page=True)
    for number, details in enumerate(parts.appendix, start=1):
        body.add(markup.paragraph(markup.bookmark(number, markup.run(f"A{number}. {details.summary}")), "Heading2"))
        body.write(details.blocks, level=3)
    return office.saved(body.file, document)


@dataclass(frozen=True)
class _Body:
    file: Any
    drawn: Mapping[Figure, bytes]

    def add(self, text: str, rows: Iterable[str] = ()) -> None:
        element = markup.parsed(text)
        # The last element of the body describes the page.
        self.file.element.body[-1].addprevious(element)
        # One at a time, since lxml's time to move a tree into a document grows as the square of its size.
        for row in rows:
            element.append(markup.parsed(row))

    def say(self, text: str, style: str, *, starts_page: bool = False) -> None:
        self.add(markup.paragraph(markup.run(text), style, "<w:pageBreakBefore/>" if starts_page else ""))

    def write(self, blocks: Iterable[Block | Pointer], *, level: int) -> None:
        inner = level
        for block in blocks:
            if isinstance(block, Heading):
                self.say(block.text, f"Heading{min(level, _DEEPEST_HEADING)}", starts_page=block.starts_page)
                inner = level + 1
            elif isinstance(block, Details):
                self.say(block.summary, f"Heading{min(inner, _DEEPEST_HEADING)}")
                self.write(block.blocks, level=inner + 1)
            else:
                self._block(block)

    def _block(self, block: Paragraph | Bullets | Verdict | Commentary | Facts | Table | Figure | Pointer) -> None:
        match block:
            case Paragraph():
                self.say(block.text, "Note" if block.quiet else "Normal")
            case Bullets():
                for item in block.items:
                    self.say(item, "ListBullet")
            case Verdict() | Commentary():
                self._verdict(office.as_verdict(block))
            case Facts():
                for fact in block.facts:
                    note = markup.run(f" ({fact.note})", colour=office.QUIET) if fact.note else ""
                    runs = markup.run(f"{fact.name}: ") + markup.run(fact.value, bold=True) + note
                    self.add(markup.paragraph(runs, "ListBullet"))
            case Table():
                self._table(block)
            case Figure():
                self._figure(block)
            case Pointer():
                words = markup.run(f"{block.summary}: {block.holds}appendix A{block.number}", colour=office.ACCENT)
                self.add(markup.paragraph(markup.link(block.number, words), "Normal"))
            case _:
                assert_never(block)

    def _verdict(self, verdict: Verdict) -> None:
        style, kept = f"Verdict{verdict.tone.capitalize()}", "<w:keepNext/>" if verdict.sentences else ""
        self.add(markup.paragraph(markup.run(verdict.headline, bold=True), style, kept))
        for sentence in verdict.sentences:
            self.say(sentence, style)
        # Word joins neighbours with the same borders into one box.
        self.say("", "Gap")

    def _table(self, table: Table) -> None:
        for place, panel in enumerate(panels(table, replace(A4, slack=office.SLACK))):
            self.say(caption(table) + (" (further columns)" if place else ""), "Caption")
            self.add(*table_markup(panel, caption(table), has_notes=bool(table.notes)))
            self.say("", "Gap")
        for note in table.notes:
            self.say(note, "Note")

    def _figure(self, figure: Figure) -> None:
        self.say(caption(figure), "Caption")
        width, height = pictures.fitted(figure, A4.width, _TALLEST_FIGURE)
        line = self.file.add_paragraph()
        line.paragraph_format.keep_with_next = bool(figure.note)
        shape = line.add_run().add_picture(BytesIO(self.drawn[figure]), Pt(width), Pt(height))
        shape._inline.docPr.set("descr", figure.description)
        if figure.note:
            self.say(figure.note, "Note")
