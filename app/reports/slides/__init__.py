"""A document as slides for the meeting: its summary, its figures and its main tables."""

from app.document.blocks import Document, Figure, Table
from app.reports.paged import office
from app.reports.paged.text import for_pages
from app.reports.paged.typesetting import as_png
from app.reports.slides.choice import choose
from app.reports.slides.deck import Deck
from app.reports.slides.figures import add_figure
from app.reports.slides.tables import add_tables
from app.reports.slides.words import add_words


def slides(document: Document, *, reader: str | None = None) -> bytes:
    """Write a report's main points as a PowerPoint file.

    The same document and reader give the same bytes. Every slide bears the label and the name of `reader`.
    """
    document = for_pages(document)
    deck, chosen = Deck(document, reader), choose(document)
    drawn = as_png([block for _, blocks in chosen for block in blocks if isinstance(block, Figure)])
    deck.add_opening()
    for topic, blocks in chosen:
        add_words(deck, topic, [block for block in blocks if not isinstance(block, Table | Figure)])
        for figure in (block for block in blocks if isinstance(block, Figure)):
            add_figure(deck, topic, figure, drawn[figure])
        add_tables(deck, topic, [block for block in blocks if isinstance(block, Table)])
    return office.saved(deck.file, document)
