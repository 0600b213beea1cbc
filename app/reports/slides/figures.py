"""A figure on a slide of its own, as large as will fit."""

from io import BytesIO

from pptx.util import Pt

from app.document import pictures
from app.document.blocks import Figure, caption, caption_parts
from app.document.figures.drawing import SIZE
from app.reports.slides.deck import BOTTOM, MARGIN, ROOM, TOP, Box, Deck, add_text, notes

_SMALLEST_TYPE = 7.0
_GAP, _NARROWEST_NOTE = 12.0, 180.0


def is_legible(figure: Figure) -> bool:
    """Say whether a figure's text stays large enough on a slide. That of a picture is not known."""
    (_, _, width, _), _ = _places(figure)
    return bool(figure.png) or SIZE * width / pictures.size(figure)[0] >= _SMALLEST_TYPE


def add_figure(deck: Deck, topic: str, figure: Figure, png: bytes) -> None:
    (title, who), (own, of_note) = caption_parts(caption(figure)), _places(figure)
    slide = deck.add_slide(title, f"{topic} {who}")
    shape = slide.shapes.add_picture(BytesIO(png), *map(Pt, own))
    shape._element.nvPicPr.cNvPr.set("descr", figure.description)
    if figure.note:
        add_text(slide, of_note, notes([figure.note]))


def _places(figure: Figure) -> tuple[Box, Box]:
    """Place a figure and its note, which goes beside a tall figure and below a wide one."""
    note = notes([figure.note])
    width, height = pictures.fitted(figure, ROOM, BOTTOM - TOP)
    beside = ROOM - width - _GAP
    if note and beside >= _NARROWEST_NOTE:
        return (MARGIN, TOP, width, height), (MARGIN + width + _GAP, TOP, beside, BOTTOM - TOP)
    below = sum(each.height(ROOM) + _GAP for each in note)
    width, height = pictures.fitted(figure, ROOM, BOTTOM - TOP - below)
    return (MARGIN + (ROOM - width) / 2, TOP, width, height), (MARGIN, TOP + height + _GAP, ROOM, below - _GAP)
