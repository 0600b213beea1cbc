"""What goes on the slides. It is chosen by its place in the report, and never by what it shows of the arms."""

from collections import Counter
from collections.abc import Iterator

from app.document.blocks import (
    Block,
    Bullets,
    Details,
    Document,
    Figure,
    Heading,
    Paragraph,
    Section,
    Table,
    Verdict,
    caption,
    caption_parts,
)
from app.reports.slides import figures, tables

LEFT_OUT = "In the report, and not on these slides"

_FOR_LOOK_UP = "Checks and methods"
_MOST_UNDER_A_HEADING = 3
_MOST_SLIDES_FOR_A_TABLE = 2

Topic = tuple[str, list[Block]]


def choose(document: Document) -> list[Topic]:
    """List the topics of the slides, each with its words, then its figures, and then its tables.

    The last topic names what was left out, so that nobody takes an absent table for an empty one.
    """
    topics: list[Topic] = []
    omissions = []
    for place, section in enumerate(document.sections):
        own = [] if section.title == _FOR_LOOK_UP else list(_topics(section, is_summary=place == 0))
        topics += own
        shown = [block for _, blocks in own for block in blocks]
        if names := [_name(block) for block in section.blocks if _is_missed(block, shown)]:
            omissions.append(f"{section.title}: {' · '.join(names)}")
    return [*topics, (LEFT_OUT, [Bullets(items=[*omissions, "The explanations, and the methods"])])]


def _topics(section: Section, *, is_summary: bool) -> Iterator[Topic]:
    """Yield a topic for each heading. A display's own title may not say which endpoint it is about."""
    topics: list[Topic] = [(section.title, [])]
    for block in section.blocks:
        if isinstance(block, Heading):
            topics.append((f"{section.title}: {block.text}", []))
        elif not isinstance(block, Details) and (not isinstance(block, Table | Figure) or _is_legible(block)):
            topics[-1][1].append(block)
    # A section that is only a sentence says why it has nothing to show.
    is_whole = is_summary or all(isinstance(block, Paragraph) for block in section.blocks)
    for name, blocks in topics:
        kept = blocks if is_whole else _main(blocks)
        yield name, sorted(kept, key=lambda block: (isinstance(block, Table | Figure), isinstance(block, Table)))


def _main(blocks: list[Block]) -> Iterator[Block]:
    seen: Counter[str] = Counter()
    for block in blocks:
        seen[block.type] += 1
        is_early = isinstance(block, Table | Figure) and seen[block.type] <= _MOST_UNDER_A_HEADING
        if is_early or isinstance(block, Verdict):
            yield block


def _is_legible(display: Table | Figure) -> bool:
    if isinstance(display, Figure):
        return figures.is_legible(display)
    return tables.fits(display, _MOST_SLIDES_FOR_A_TABLE)


def _is_missed(block: Block, shown: list[Block]) -> bool:
    return isinstance(block, Table | Figure | Details) and not any(block is each for each in shown)


def _name(block: Block) -> str:
    if isinstance(block, Table | Figure):
        return caption_parts(caption(block))[0]
    return block.summary if isinstance(block, Details) else ""
