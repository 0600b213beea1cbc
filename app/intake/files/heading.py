"""Headers of several rows: names under groups of columns, and rows of units or labels under the names."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import groupby

from app.intake.files.notes import Note
from app.intake.files.records import Record
from app.intake.files.row_of_words import MOST_ROWS, UNIT, VALUE, WORD, rows_of_words

_SAMPLE_ROWS = 30


@dataclass(frozen=True)
class Heading:
    """The names of a table's columns, as one record that ends where the data starts."""

    names: Record
    labels: list[str] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def heading_at(head: list[Record], position: int) -> Heading:
    """Read the heading around the row of names at `position`. `head` is the first rows that hold anything."""
    width = len(head[position].cells)
    rows = [(record.cells + [""] * width)[:width] for record in head[: position + MOST_ROWS + _SAMPLE_ROWS]]
    first, last = position, position + rows_of_words(rows[position], rows[position + 1 :])
    while first > max(0, position - 2) and _completes(head[first - 1], head[first], rows[first - 1], rows[position]):
        first -= 1
    if first == last or any(record.width > width for record in head[first : last + 1]):
        return Heading(head[position])
    tiers, described = [rows[first]], list[int]()
    for at in range(first + 1, last + 1):
        if not described and (at <= position or _has_names_for(tiers, rows[at])):
            tiers.append(rows[at])
        else:
            described.append(at)
    names, labels = _joined(tiers)
    notes = []
    if len(tiers) > 1:
        numbers = tuple(record.row for record in head[first : first + len(tiers)])
        notes.append(Note("The header has several rows, which were read as one row of names.", rows=numbers))
    if described and len(tiers) == 1 and _are_names_under_labels(names, rows[described[0]]):
        names, rows[first], described[0] = rows[described[0]], names, first
    if described:
        problem = "Set aside as part of the header: units, labels or a rule, not data."
        remedy = "If it is a subject's row, give it an identifier and values like those below it."
        notes.append(Note(problem, remedy, tuple(head[at].row for at in described)))
        said = [[rows[at][n] for at in described if WORD.search(rows[at][n])] for n in range(width)]
        labels = [_label(label or name, words) or label for name, label, words in zip(names, labels, said, strict=True)]
    return Heading(replace(head[last], cells=names), labels, notes)


def _completes(above: Record, record: Record, upper: list[str], names: list[str]) -> bool:
    """Say whether a row that could be a title is needed to name the columns under it."""
    if above.row + 1 != record.row or above.cells[0].startswith("#") or above.cells[0].endswith(":"):
        return False
    filled = [name.casefold() for name in names if name]
    if len(set(filled)) < len(filled):
        return any(upper[1:])
    return any(cell and not name for cell, name in zip(upper, names, strict=True)) and any(upper[1:])


def _has_names_for(tiers: list[list[str]], row: list[str]) -> bool:
    names = [" ".join(filter(None, parts)) for parts in zip(*_spread([*tiers, row])[:-1], strict=True)]
    counts = Counter(names)
    return any(
        cell and WORD.search(cell + names[n]) and (not names[n] or counts[names[n]] > 1) for n, cell in enumerate(row)
    )


def _spread(tiers: list[list[str]]) -> list[list[str]]:
    """Give each group's name to all of its columns. A group ends where one in a higher row begins."""
    spread = [list(tier) for tier in tiers]
    for level, tier in enumerate(spread):
        for n in range(1, len(tier)):
            is_open = any(lower[n] for lower in tiers[level + 1 :])
            if not tier[n] and is_open and not any(higher[n] for higher in tiers[:level]):
                tier[n] = tier[n - 1]
    return spread


def _joined(tiers: list[list[str]]) -> tuple[list[str], list[str]]:
    """Name each column by its lowest cell, and by its groups too where that is not enough. Its label has them all."""
    if len(tiers) == 1:
        return tiers[0], [""] * len(tiers[0])
    parts = [list(dict.fromkeys(filter(None, column))) for column in zip(*_spread(tiers), strict=True)]
    labels = [" ".join(each) for each in parts]
    lowest = Counter(each[-1].casefold() for each in parts if each)
    names = []
    for _, members in groupby(parts, key=lambda each: each[:-1]):
        group = list(members)
        # "day" is a name beside "weight", but a unit alone or beside "weeks".
        are_units = all(len(each) > 1 and UNIT.fullmatch(each[-1]) for each in group)
        for each in group:
            if are_units and len(group) == 1:
                names.append(" ".join(each[:-1]))
            elif each and not are_units and lowest[each[-1].casefold()] == 1 and not VALUE.fullmatch(each[-1]):
                names.append(each[-1])
            else:
                names.append(" ".join(each))
    return names, [label if label != name else "" for name, label in zip(names, labels, strict=True)]


def _are_names_under_labels(upper: list[str], lower: list[str]) -> bool:
    named = [cell for cell, label in zip(lower, upper, strict=True) if label]
    are_names = all(re.fullmatch(r"[^\W\d][\w.]*", cell) and not UNIT.fullmatch(cell) for cell in named)
    return are_names and len(set(named)) == len(named) and any(" " in label for label in upper)


def _label(name: str, words: list[str]) -> str:
    units = [word.strip("()[]") for word in words if UNIT.fullmatch(word)]
    label = next((word for word in words if not UNIT.fullmatch(word)), name if units else "")
    return f"{label} ({units[0]})" if units else label
