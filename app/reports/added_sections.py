"""Adding a section to a finished closed document."""

from collections.abc import Iterable, Iterator

from app.document.blocks import Block, Details, Document, Figure, Paragraph, Table, numbered


def with_section(document: Document, title: str, blocks: Iterable[Block]) -> Document:
    """Return the document with a further section, to which its first page points. Nothing else is renumbered."""
    if document.label != "closed":
        raise ValueError("an addition comes from someone unblinded, so only a closed document may carry one")
    first, *others = document.sections
    added = numbered({section.title: () for section in document.sections} | {title: blocks})[-1]
    pointer = Paragraph(text=f"See also section {len(document.sections) + 1}: {title}.", quiet=True)
    first = first.model_copy(update={"blocks": [*first.blocks, pointer]})
    return document.model_copy(update={"sections": [first, *others, added]})


def marked(blocks: Iterable[Block], mark: str) -> Iterator[Block]:
    """Begin each table's and figure's title with a mark, which then goes with it to a slide, a sheet or a CSV."""
    for block in blocks:
        if isinstance(block, Table | Figure):
            yield block.model_copy(update={"title": f"{mark}: {block.title}"})
        elif isinstance(block, Details):
            yield block.model_copy(update={"blocks": list(marked(block.blocks, mark))})
        else:
            yield block
