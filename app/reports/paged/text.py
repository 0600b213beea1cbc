"""How much text each place on a page may take. The HTML file and the CSV keep all of it."""

from app.document.blocks import Document
from app.document.text import abridged, clean, each_text
from app.reports import stamps

_LONGEST_PROSE, _MOST_LINES = 10_000, 60
_LONGEST_READER = 160
# These cannot break across pages, or are repeated on each, so they are set without their own line breaks.
_LONGEST_IN_ONE_PIECE = {
    **dict.fromkeys(["Column.name", "Column.note", "Fact.name", "Fact.value"], 200),
    **dict.fromkeys(["Document.title", "Document.review", "Section.title", "Heading.text", "Fact.note"], 400),
    **dict.fromkeys(["Table.title", "Figure.title", "Details.summary", "Verdict.headline", "Commentary.author"], 500),
    **dict.fromkeys(["Figure.note", "Figure.description", "Row.more", "Table.notes"], 2000),
}
_LONGEST_CELL = 1000


def for_pages(document: Document) -> Document:
    """Return a document whose text can be set on pages, and which opens with any notice of its standing."""
    if (notices := stamps.notices(document)) and document.sections:
        first, *others = document.sections
        first = first.model_copy(update={"blocks": [*notices, *first.blocks]})
        document = document.model_copy(update={"sections": [first, *others]})
    return each_text(document, _fitted)


def copy_stamp(reader: str | None) -> str:
    return clean(abridged(" ".join(stamps.copy_of(reader).split()), _LONGEST_READER))


def _fitted(place: str, text: str) -> str:
    if place in _LONGEST_IN_ONE_PIECE:
        return " ".join(clean(abridged(text, _LONGEST_IN_ONE_PIECE[place])).split())
    text = clean(abridged(text, _LONGEST_CELL if place == "Row.cells" else _LONGEST_PROSE))
    return text.replace("\t", " ").replace("\n", " " if text.count("\n") > _MOST_LINES else "\n")
