"""Headers of several rows: names under groups of columns, and rows of units or labels under the names."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from app.intake.files.file_table import Note
from app.intake.files.records import Record

_MOST_ROWS = 3
_SAMPLE_ROWS = 30
_VALUE = re.compile(r"[<>≤≥=]* ?[-+−]?\d+(?:[.,]\d+)*(?:[eE][-+]?\d+)?|\d+[-/.]\d+[-/.]\d+.*|\d\d?[- ]?\w{3}[- ]?\d{4}")
_RULE = re.compile(r":?[-=]+:?|[-=+ ]{3,}")
_NO_VALUE = re.compile(
    r"\.[a-z_]?|-+|\?+|x|n[./]?[adkr]\.?|na[nt]|null|none|unk\w*|missing|pending|tb[cd]|not .*|#.*|<na>|\\n",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|%|°.|[kmµμunp]?(?:g|m|l|mol)|cm|mm ?hg|bpm|lbs?|in|iu|(?:year|yr|month|week|day|hour|min|sec)s?"
    r"|[ydhs]|\S+/\S+|[ymd]{2,4}[-.][ymd-]{2,}\S*|units?|date|text|number|numeric|integer|string",
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W\d]|%")
_DIGIT = re.compile(r"\d")


@dataclass(frozen=True)
class Heading:
    """The names of a table's columns, as one record that ends where the data starts."""

    names: Record
    labels: list[str] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def heading_at(head: list[Record], position: int) -> Heading:
    """Read the heading around the row of names at `position`. `head` is the first rows that hold anything."""
    width = len(head[position].cells)
    rows = [(record.cells + [""] * width)[:width] for record in head[: position + _MOST_ROWS + _SAMPLE_ROWS]]
    first, last = position, position + _rows_of_words(rows[position], rows[position + 1 :])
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
        said = [[rows[at][n] for at in described if _WORD.search(rows[at][n])] for n in range(width)]
        labels = [_label(label or name, words) or label for name, label, words in zip(names, labels, said, strict=True)]
    return Heading(replace(head[last], cells=names), labels, notes)


def _rows_of_words(names: list[str], rows: list[list[str]]) -> int:
    """Count the rows right under the names that describe the columns and hold no data."""
    for count in range(min(_MOST_ROWS, len(rows)), 0, -1):
        below = [[cell for cell in column if cell] for column in zip(*rows[count:], strict=True)]
        if all(_describes(names, row, below) for row in rows[:count]):
            return count
    return 0


def _describes(names: list[str], row: list[str], below: list[list[str]]) -> bool:
    """Say whether a row holds words about the columns. `below` is the filled cells of each column under it.

    To be wrong would lose a subject, so one cell that looks like the data below it is enough to say no.
    """
    own = {n: cell for n, cell in enumerate(row) if cell and cell != names[n]}
    if not own or len(names) < 2:
        return False
    if len(own) == sum(map(bool, names)) and all(_RULE.fullmatch(cell) for cell in own.values()):
        return True
    lead = next((n for n, column in enumerate(below) if column), None)
    if lead is None:
        return False
    has_identifier = lead in own
    if has_identifier and (_DIGIT.search(own[lead]) or own[lead] in below[lead]):
        return False
    is_grouped = {n for n in own if _is_under_group(names, n)}
    if any(n in is_grouped and not names[n] for n in own) and not has_identifier and own.keys() == is_grouped:
        return True  # such as weeks 0, 4 and 8 under one name
    if any(_VALUE.fullmatch(cell) or cell in below[n] for n, cell in own.items()):
        return False
    words = {n: cell for n, cell in own.items() if _WORD.search(cell) and not _NO_VALUE.fullmatch(cell)}
    over_values = {cell for n, cell in words.items() if n != lead and _holds_values(below[n]) and not cell[0].isdigit()}
    is_numbered = all(_DIGIT.search(cell) for cell in below[lead])
    if not has_identifier or is_numbered:
        echoes = sum(_is_echo(names[n], cell) for n, cell in words.items())
        return bool(over_values) or echoes * 2 > len(names) or any(not names[n] for n in words)
    return len(over_values) > 1 and (_is_echo(names[lead], own[lead]) or any(map(_UNIT.fullmatch, over_values)))


def _holds_values(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not _NO_VALUE.fullmatch(cell)]
    return bool(filled) and all(_VALUE.fullmatch(cell) for cell in filled)


def _is_echo(name: str, cell: str) -> bool:
    shorter, longer = sorted((re.sub(r"[\W_]", "", each.casefold()) for each in (name, cell)), key=len)
    return len(shorter) > 1 and shorter in longer


def _is_under_group(names: list[str], n: int) -> bool:
    """Say whether a column shares its cell of the header with a neighbour, by a merge or by repeating it."""
    return not names[n] or (n > 0 and names[n - 1] == names[n]) or names[n + 1 : n + 2] in ([""], [names[n]])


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
        cell and _WORD.search(cell + names[n]) and (not names[n] or counts[names[n]] > 1) for n, cell in enumerate(row)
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
    for n, each in enumerate(parts):
        is_alone = sum(other[:-1] == each[:-1] for other in parts[max(0, n - 1) : n + 2]) == 1
        if len(each) > 1 and _UNIT.fullmatch(each[-1]) and is_alone:
            each.pop()
    lowest = Counter(each[-1].casefold() for each in parts if each)
    names = [
        each[-1] if each and lowest[each[-1].casefold()] == 1 and _is_a_name(each[-1]) else " ".join(each)
        for each in parts
    ]
    return names, [label if label != name else "" for name, label in zip(names, labels, strict=True)]


def _is_a_name(cell: str) -> bool:
    return not _VALUE.fullmatch(cell) and ((cell.isalpha() and len(cell) > 3) or not _UNIT.fullmatch(cell))


def _are_names_under_labels(upper: list[str], lower: list[str]) -> bool:
    named = [cell for cell, label in zip(lower, upper, strict=True) if label]
    are_names = all(re.fullmatch(r"[^\W\d][\w.]*", cell) and not _UNIT.fullmatch(cell) for cell in named)
    return are_names and len(set(named)) == len(named) and any(" " in label for label in upper)


def _label(name: str, words: list[str]) -> str:
    units = [word.strip("()[]") for word in words if _UNIT.fullmatch(word)]
    label = next((word for word in words if not _UNIT.fullmatch(word)), name if units else "")
    return f"{label} ({units[0]})" if units else label
