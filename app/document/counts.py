"""Declaring the counts in a row or a sentence. Nothing here changes a report's words."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TypeVar

from app.document.blocks import Counting, Row
from app.document.selections import Count, Offer, Role, Selection

C = TypeVar("C", bound=Counting)

_WHOLE = r"[0-9]+(?:,[0-9]{3})*"
_LEADING = re.compile(rf"({_WHOLE})(?:(?:/| of )({_WHOLE}))?(?![0-9]|[.,][0-9])")
_BRACKETED = re.compile(rf"\[({_WHOLE})\]")
_NUMBER = re.compile(rf"(?<![0-9.,]){_WHOLE}")


def by_arm(
    row: Row,
    arms: Iterable[str],
    counted: Selection | None,
    *,
    of: Selection | None = None,
    records: Selection | None = None,
) -> Row:
    """Declare the counts of a row whose first cells are those of the arms and then the total.

    `counted` is the number that starts a cell, `of` its denominator as in 3/20, and `records` one in square brackets.
    """
    return in_cells(row, dict(enumerate([*arms, None], start=1)), counted, of=of, records=records)


def in_cells(
    row: Row,
    arms: Mapping[int, str | None],
    counted: Selection | None,
    *,
    of: Selection | None = None,
    records: Selection | None = None,
) -> Row:
    """Do the same for the cells at these places, each of which has an arm, or None for all."""
    found: list[Count] = []
    for place, arm in arms.items():
        text = row.cells[place]
        found += _leading(text, place, 0, counted and counted.on(arm), of and of.on(arm))
        if records and (match := _BRACKETED.search(text)):
            found.append(Count(place, *match.span(1), records.on(arm), "records"))
    return _with(row, found)


def in_words(block: C, phrase: str, counted: Selection, *, of: Selection | None = None) -> C:
    """Declare the first number of a phrase, where the block's texts first have it, and any denominator."""
    number = _NUMBER.search(phrase)
    pattern = re.compile(rf"(?<![0-9.,/]){re.escape(phrase)}(?!\w)")
    taken = {(each.place, each.start) for each in block.counts}
    for place, text in enumerate(block.texts if number else ()):
        for match in pattern.finditer(text):
            if number and (place, start := match.start() + number.start()) not in taken:
                return at(block, place, start, counted, of)
    return block


def at(block: C, place: int, start: int, counted: Selection, of: Selection | None = None) -> C:
    """Declare the number at `start` in one of a block's texts, and any denominator."""
    return _with(block, _leading(block.texts[place], place, start, counted, of))


def on_arms(block: C, phrases: Mapping[str | None, str], counted: Selection, *, of: Selection | None = None) -> C:
    """Declare a phrase for each arm, or for None, which is all of them."""
    for arm, phrase in phrases.items():
        block = in_words(block, phrase, counted.on(arm), of=of and of.on(arm))
    return block


def in_sheet(block: C, sheet: Selection) -> C:
    """Give a sheet to counts that were declared without one."""
    counts = (replace(each, selection=replace(each.selection, sheet=sheet.sheet)) for each in block.counts)
    return block.model_copy(update={"counts": tuple(counts)})


def offering(block: C, *offers: Offer) -> C:
    return block.model_copy(update={"offers": (*block.offers, *offers)})


def _leading(text: str, place: int, start: int, counted: Selection | None, of: Selection | None) -> Iterator[Count]:
    parts: tuple[tuple[Selection | None, Role], ...] = ((counted, "count"), (of, "denominator"))
    if match := _LEADING.match(text, start):
        for group, (selection, role) in enumerate(parts, start=1):
            if selection and match[group]:
                yield Count(place, *match.span(group), selection, role)


def _with(block: C, counts: Iterable[Count]) -> C:
    return block.model_copy(update={"counts": (*block.counts, *counts)})
