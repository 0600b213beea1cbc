"""What goes where in the PDF. Paper has no click, so long detail moves to an appendix, and leaves a pointer."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from app.document import fonts
from app.document.blocks import Block, Details, Document, Figure, Table, caption_parts, every_block
from app.reports import stamps
from app.reports.pdf.tables import PAGE_WIDTH, panels
from app.reports.pdf.text import printable

_MOST_LINES_IN_PLACE = 7
_LINES_IN_A_FIGURE = 15
_MARGIN_SIZE, _TALLEST_FIGURE = 7.5, 590.0
# The PDF has the very font that was measured, so its text needs no stretching.
_FITTING = re.compile(r' textLength="[0-9.]+" lengthAdjust="spacingAndGlyphs"(?=>)')
_VIEW_BOX = re.compile(r'viewBox="0 0 ([0-9.]+) ([0-9.]+)"')


def laid_out(document: Document, reader: str | None) -> dict[str, Any]:
    appendix: list[dict[str, Any]] = []
    sections = [
        {"title": section.title, "blocks": list(_placed(section.blocks, appendix, is_summary=place == 0))}
        for place, section in enumerate(document.sections)
    ]
    laid: dict[str, Any] = printable(
        {
            "closed": document.label == "closed",
            "label": stamps.label(document),
            "title": document.title,
            "short_title": _shortened(document.title, 1.0),
            "review": document.review,
            "occasion": stamps.occasion(document),
            "short_occasion": stamps.occasion(document.model_copy(update={"review": _shortened(document.review, 0.4)})),
            "warnings": stamps.warnings(document),
            "copy": stamps.copy_of(reader),
            "sections": sections,
            "appendix": appendix,
        }
    )
    return laid


def _placed(blocks: Iterable[Block], appendix: list[dict[str, Any]], *, is_summary: bool) -> Iterator[dict[str, Any]]:
    for block in blocks:
        if isinstance(block, Details) and (is_summary or _lines(block) > _MOST_LINES_IN_PLACE):
            appendix.append(_data(block))
            yield {"type": "pointer", "summary": block.summary, "number": len(appendix), "holds": _holds(block)}
        elif isinstance(block, Details) and len(block.blocks) == 1 and isinstance(block.blocks[0], Table):
            yield _data(block.blocks[0])
        else:
            yield _data(block)


def _holds(details: Details) -> str:
    """Name the tables within a block of details, for the pointer that stands in its place.

    The tables keep the numbers that they have on screen, so the pointer fills the gap that they leave.
    """
    numbers = [block.number for block in every_block(details.blocks) if isinstance(block, Table) and block.number]
    if len(numbers) > 1:
        return f"tables {numbers[0]} {'and' if len(numbers) == 2 else 'to'} {numbers[-1]} in "
    return f"table {numbers[0]} in " if numbers else ""


def _lines(details: Details) -> int:
    return sum(
        len(block.rows) + len(block.notes) + 2
        if isinstance(block, Table)
        else _LINES_IN_A_FIGURE
        if isinstance(block, Figure)
        else 1
        for block in every_block(details.blocks)
    )


def _data(block: Block) -> dict[str, Any]:
    if isinstance(block, Details):
        return block.model_dump(exclude={"blocks"}) | {"blocks": [_data(each) for each in block.blocks]}
    if isinstance(block, Table):
        opening = f"Table {block.number}, continued" if block.number else "Continued"
        return block.model_dump(exclude={"columns", "rows"}) | {
            "panels": panels(block),
            "title": caption_parts(block.title),
            "continued": _shortened(f"{opening}. {block.title}", 1.0),
        }
    if isinstance(block, Figure):
        return block.model_dump() | {
            "svg": _FITTING.sub("", block.svg),
            "title": caption_parts(block.title),
            "share": _share_of_width(block.svg),
        }
    return block.model_dump()


def _share_of_width(svg: str) -> float:
    """Return the share of the page's width at which to set a figure.

    It is less than all for a figure that would otherwise be taller than a page, and lose its ends.
    """
    box = _VIEW_BOX.search(svg)
    return min(1.0, _TALLEST_FIGURE / PAGE_WIDTH * float(box[1]) / float(box[2])) if box else 1.0


def _shortened(text: str, share: float) -> str:
    return fonts.clipped(" ".join(text.split()), share * PAGE_WIDTH, _MARGIN_SIZE)
