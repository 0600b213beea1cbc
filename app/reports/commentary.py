"""The statistician's own words, added to the first page of a closed report or an addendum."""

from app.document.blocks import Commentary, Document


def with_commentary(closed_document: Document, text: str, author: str) -> Document:
    """Return a closed report with this commentary, in the place of any that it has.

    Each line of the text is a paragraph; blank text leaves none.
    """
    if closed_document.label != "closed":
        raise ValueError("a commentary is written by someone unblinded, so only a closed report may carry one")
    summary, *others = closed_document.sections
    blocks = [block for block in summary.blocks if not isinstance(block, Commentary)]
    paragraphs = [line.strip() for line in text.splitlines() if line.strip()]
    added = [Commentary(author=author, paragraphs=paragraphs)] if paragraphs else []
    summary = summary.model_copy(update={"blocks": [*blocks, *added]})
    return closed_document.model_copy(update={"sections": [summary, *others]})
