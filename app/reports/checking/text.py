"""Blocks as plain text, for a terminal."""

from collections.abc import Iterator, Sequence
from textwrap import fill, wrap

from app.document.blocks import Block, Details, Heading, Paragraph, Table, Verdict

_WIDTH = 110
_NARROWEST = 12


def as_text(blocks: Sequence[Block]) -> str:
    return "\n\n".join(filter(None, map(_block, blocks)))


def _block(block: Block) -> str:
    match block:
        case Heading():
            return f"{block.text}\n{'=' * len(block.text)}"
        case Paragraph():
            return fill(block.text, _WIDTH)
        case Verdict():
            mark = "! " if block.tone == "alert" else ""
            return "\n".join([f"{mark}{block.headline}.", *map(_indented, block.sentences)])
        case Details():
            return as_text(block.blocks)
        case Table():
            return "\n".join(
                [block.title, "", *_table(block), *([""] if block.notes else []), *map(_indented, block.notes)]
            )
    return ""


def _indented(text: str) -> str:
    return fill(text, _WIDTH, initial_indent="  ", subsequent_indent="  ")


def _table(table: Table) -> Iterator[str]:
    full = [row.cells for row in table.rows if len(row.cells) > 1]
    longest = [max((len(cells[index]) for cells in full), default=0) for index in range(len(table.columns))]
    heads = [
        [
            line
            for text in (column.name, column.note)
            for line in wrap(text, max(width, _NARROWEST), break_long_words=False)
        ]
        for column, width in zip(table.columns, longest, strict=True)
    ]
    widths = [max([width, *map(len, head)]) for width, head in zip(longest, heads, strict=True)]

    def line(cells: Sequence[str]) -> str:
        aligned = zip(cells, widths, table.columns, strict=True)
        return (
            "  " + "  ".join(cell.rjust(n) if column.numeric else cell.ljust(n) for cell, n, column in aligned).rstrip()
        )

    for depth in range(max(map(len, heads))):
        yield line([head[depth] if depth < len(head) else "" for head in heads])
    yield line(["-" * width for width in widths])
    for row in table.rows:
        yield line(row.cells) if len(row.cells) > 1 else f"  {row.cells[0]}:"
