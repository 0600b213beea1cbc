"""Paper has no click, so long detail moves to an appendix, and leaves a pointer."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from app.document.blocks import Block, Details, Document, Figure, Table, every_block

_MOST_LINES_IN_PLACE = 7
_LINES_IN_A_FIGURE = 15


@dataclass(frozen=True)
class Pointer:
    summary: str
    number: int
    """It is 1 for appendix A1."""
    holds: str
    """Such as "tables 5.2 and 5.3 in ". They keep the numbers that they have on screen, so this fills the gap."""


@dataclass(frozen=True)
class Arranged:
    sections: list[tuple[str, list[Block | Pointer]]]
    appendix: list[Details]


def arranged(document: Document) -> Arranged:
    appendix: list[Details] = []
    sections = [
        (section.title, list(_placed(section.blocks, appendix, is_summary=place == 0)))
        for place, section in enumerate(document.sections)
    ]
    return Arranged(sections, appendix)


def _placed(blocks: Iterable[Block], appendix: list[Details], *, is_summary: bool) -> Iterator[Block | Pointer]:
    for block in blocks:
        if isinstance(block, Details) and (is_summary or _lines(block) > _MOST_LINES_IN_PLACE):
            appendix.append(block)
            yield Pointer(block.summary, len(appendix), _holds(block))
        elif isinstance(block, Details) and len(block.blocks) == 1 and isinstance(block.blocks[0], Table):
            yield block.blocks[0]
        else:
            yield block


def _holds(details: Details) -> str:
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
