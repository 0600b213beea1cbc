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


def choose(document: Document) -> list[tuple[str, list[Block]]]:
    """List the topics of the slides, each with its blocks.

    The last topic names what was left out, so that nobody takes an absent table for an empty one.
    """
    topics, omissions = [], []
    for place, section in enumerate(document.sections):
        shown = [] if section.title == _FOR_LOOK_UP else list(_main(section, is_summary=place == 0))
        # The summary's words come together, before its figures.
        shown.sort(key=lambda block: place == 0 and isinstance(block, Table | Figure))
        topics.append((section.title, shown))
        if names := [_name(block) for block in section.blocks if _is_missed(block, shown)]:
            omissions.append(f"{section.title}: {' · '.join(names)}")
    return [*topics, (LEFT_OUT, [Bullets(items=[*omissions, "The explanations, and the methods"])])]


def _main(section: Section, *, is_summary: bool) -> Iterator[Block]:
    """Yield all of the summary, and from another section its verdicts and the first displays under each heading."""
    seen: Counter[str] = Counter()
    # A section that is only a sentence says why it has nothing to show.
    is_whole = is_summary or all(isinstance(block, Paragraph) for block in section.blocks)
    for block in section.blocks:
        if isinstance(block, Heading):
            seen.clear()
        elif isinstance(block, Table | Figure):
            seen[block.type] += 1
            if (is_summary or seen[block.type] <= _MOST_UNDER_A_HEADING) and _is_legible(block):
                yield block
        elif isinstance(block, Verdict) or (is_whole and not isinstance(block, Details)):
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
