"""Tell a row of words about the columns, such as their units or labels, from a row of data."""

import re

from app.intake.files.footing import may_end_a_table

MOST_ROWS = 3
VALUE = re.compile(r"[<>≤≥=]* ?[-+−]?\d+(?:[.,]\d+)*(?:[eE][-+]?\d+)?|\d+[-/.]\d+[-/.]\d+.*|\d\d?[- ]?\w{3}[- ]?\d{4}")
_RULE = re.compile(r":?[-=]+:?|[-=+ ]{3,}")
_NO_VALUE = re.compile(
    r"\.[a-z_]?|-+|\?+|x|n[./]?[adkr]\.?|na[nt]|null|none|unk\w*|missing|pending|tb[cd]|not .*|#.*|<na>|\\n",
    re.IGNORECASE,
)
UNIT = re.compile(
    r"[(\[].*[)\]]|%|°.|[kmµμunp]?(?:g|m|l|mol)|cm|mm ?hg|bpm|lbs?|in|iu|(?:year|yr|month|week|day|hour|min|sec)s?"
    r"|[ydhs]|\S+/\S+|[ymd]{2,4}[-.][ymd-]{2,}\S*|units?|date|text|number|numeric|integer|string",
    re.IGNORECASE,
)
WORD = re.compile(r"[^\W\d]|%")
_DIGIT = re.compile(r"\d")


def rows_of_words(names: list[str], rows: list[list[str]]) -> int:
    """Count the rows right under the names that describe the columns and hold no data."""
    for count in range(min(MOST_ROWS, len(rows)), 0, -1):
        below = [[cell for cell in column if cell] for column in zip(*filter(_is_data, rows[count:]), strict=True)]
        if all(_describes(names, row, below) for row in rows[:count]):
            return count
    return 0


def _is_data(row: list[str]) -> bool:
    """Tell a row of data from the totals and notes that a short table has among its first rows."""
    first, *others = [cell for cell in row if cell] or [""]
    return not may_end_a_table(first) and (bool(others) or " " not in first)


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
    if not has_identifier and all(_RULE.fullmatch(cell) or UNIT.fullmatch(cell) for cell in own.values()):
        return not any(cell in below[n] for n, cell in own.items() if WORD.search(cell))
    is_grouped = {n for n in own if _is_under_group(names, n)}
    if any(n in is_grouped and not names[n] for n in own) and not has_identifier and own.keys() == is_grouped:
        return True  # such as weeks 0, 4 and 8 under one name
    if any(VALUE.fullmatch(cell) or cell in below[n] for n, cell in own.items()):
        return False
    words = {n: cell for n, cell in own.items() if WORD.search(cell) and not _NO_VALUE.fullmatch(cell)}
    over_values = {cell for n, cell in words.items() if n != lead and _holds_values(below[n]) and not cell[0].isdigit()}
    is_numbered = all(_DIGIT.search(cell) for cell in below[lead])
    if not has_identifier or is_numbered:
        echoes = sum(_is_echo(names[n], cell) for n, cell in words.items())
        return bool(over_values) or echoes * 2 > len(names) or any(not names[n] for n in words)
    return len(over_values) > 1 and (_is_echo(names[lead], own[lead]) or any(map(UNIT.fullmatch, over_values)))


def _holds_values(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not _NO_VALUE.fullmatch(cell)]
    return bool(filled) and all(VALUE.fullmatch(cell) for cell in filled)


def _is_echo(name: str, cell: str) -> bool:
    shorter, longer = sorted((re.sub(r"[\W_]", "", each.casefold()) for each in (name, cell)), key=len)
    return len(shorter) > 1 and shorter in longer


def _is_under_group(names: list[str], n: int) -> bool:
    """Say whether a column shares its cell of the header with a neighbour, by a merge or by repeating it."""
    return not names[n] or (n > 0 and names[n - 1] == names[n]) or names[n + 1 : n + 2] in ([""], [names[n]])
