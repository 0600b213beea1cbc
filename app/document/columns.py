"""Columns and cells for a table by arm. With no arms, the same code gives the pooled table."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from app.document.blocks import Block, Column, Details, Figure, Table
from app.document.counts import in_words
from app.document.numbers import out_of, share
from app.document.selections import Selection
from app.language.tables import Arm
from app.tables.groups import ByArm

T = TypeVar("T")


def in_order(values: ByArm[T]) -> list[T]:
    return [*values.arms.values(), values.total]


def arm_columns(values: ByArm[T], note: Callable[[T], str] = lambda _: "") -> list[Column]:
    names = [*values.arms, "Total" if values.arms else "All subjects"]
    return [Column(name=name, note=note(value)) for name, value in zip(names, in_order(values), strict=True)]


def sized_columns(sizes: ByArm[int], who: Selection | None = None) -> list[Column]:
    """Head a column for each arm with its size. `who` selects the subjects whom the sizes count."""
    columns = arm_columns(sizes, lambda n: f"N = {n:,}")
    return sized_by(columns, sizes, who) if who else columns


def sized_by(columns: list[Column], sizes: ByArm[int], who: Selection) -> list[Column]:
    """Declare the size in the note of each arm's column."""
    return [in_words(each, each.note, who.on(arm)) for each, arm in zip(columns, [*sizes.arms, None], strict=True)]


def each_arm(counts: ByArm[int], sizes: ByArm[int], arms: Sequence[Arm]) -> dict[str | None, str]:
    """Write a count out of its size for each arm, or for everyone where there are no arms.

    Control comes last, as in every sentence, so that the numbers do not change sides from one verdict to the next.
    """
    controls = {arm.name for arm in arms if arm.control}
    names = sorted(counts.arms, key=lambda name: name in controls)
    each: dict[str | None, str] = {name: f"{out_of(counts.arms[name], sizes.arms[name])} on {name}" for name in names}
    return each or {None: out_of(counts.total, sizes.total)}


def cells(values: ByArm[T], write: Callable[[T], str]) -> list[str]:
    return [write(value) for value in in_order(values)]


def shares(counts: ByArm[int], sizes: ByArm[int]) -> list[str]:
    return [share(count, size) for count, size in zip(in_order(counts), in_order(sizes), strict=True)]


def with_events(subjects: ByArm[int], events: ByArm[int], sizes: ByArm[int]) -> list[str]:
    return [f"{each} [{n:,}]" if n else each for each, n in zip(shares(subjects, sizes), in_order(events), strict=True)]


def among(who: str, blocks: Iterable[Block]) -> Iterator[Block]:
    """Yield the blocks, with the title of each table and figure saying whom it is about."""
    for block in blocks:
        if isinstance(block, Details):
            yield block.model_copy(update={"blocks": list(among(who, block.blocks))})
        else:
            yield (
                block.model_copy(update={"title": f"{block.title} ({who})"})
                if isinstance(block, Table | Figure)
                else block
            )
