"""What stands around a delimited table in its text: a Markdown fence, and last lines that have too few cells."""

import re

from app.intake.files.footing import LAST_ROWS, may_end_a_table
from app.intake.files.notes import Note
from app.tables.table import UnreadableFile

_FENCE = re.compile(rb"^ {0,3}(?:```|~~~)[\w-]*[ \t,;]*$", re.MULTILINE)
_MOST_BEFORE = 2_000
_TAIL = 1 << 16


def unfenced(file: str, text: bytes) -> tuple[bytes, list[Note]]:
    """Keep only what is inside a code fence. Empty lines stand in for those above, so that rows keep their numbers."""
    opening = _FENCE.search(text, 0, _MOST_BEFORE)
    if not opening or text.count(b'"', 0, opening.start()) % 2:
        return text, []
    closing = _FENCE.search(text, opening.end())
    above = text.count(b"\n", 0, opening.start())
    inside = text[opening.end() : closing.start() if closing else None]
    outside = text[: opening.start()] + (text[closing.end() :] if closing else b"")
    if not closing and not inside.strip():
        inside, outside, above, rows = outside, b"", 0, [above + 1]
    else:
        rows = [above + 1, *([above + 1 + inside.count(b"\n")] if closing else [])]
    if _FENCE.search(outside) or _has_rows_like(inside, outside):
        problem = "there are rows both inside this Markdown code fence and outside it"
        raise UnreadableFile(file, problem, "Remove the fence, and send each table as a file of its own", rows[0])
    return b"\n" * above + inside, [
        Note("Set aside as a Markdown code fence, with any text outside it.", rows=tuple(rows))
    ]


def _has_rows_like(inside: bytes, outside: bytes) -> bool:
    header = inside.lstrip(b"\n").partition(b"\n")[0]
    mark = max((b",", b";", b"\t", b"|"), key=header.count)
    # In a sentence, a space follows each comma.
    lines = (line for line in outside.split(b"\n") if line.count(mark) > line.count(mark + b" "))
    return any(line.count(mark) >= header.count(mark) for line in lines)


def with_full_last_rows(text: bytes, separator: str, start: int, width: int) -> tuple[bytes, int]:
    """Give blank cells to the short last lines that may be totals or an end marker, and count back to the first.

    Other short rows stay as they are, to be refused: the file may have been cut short.
    """
    mark, cut = separator.encode(), max(start, len(text) - _TAIL)
    lines = text[cut:].rstrip(b"\n").split(b"\n")
    padded = filled = 0
    for at in range(len(lines) - 1, max(-1 if cut == start else 0, len(lines) - 1 - LAST_ROWS), -1):
        cells = [cell.strip(b' "') for cell in lines[at].split(mark)]
        if not any(cells):
            continue
        if not may_end_a_table(next(filter(None, cells)).decode()) or lines[at].count(b'"') % 2:
            break
        filled += 1
        if len(cells) < width:
            lines[at], padded = lines[at] + mark * (width - len(cells)), filled
    return (b"".join([memoryview(text)[:cut], b"\n".join(lines), b"\n"]) if padded else text), padded
