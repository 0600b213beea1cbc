"""CSV that a spreadsheet opens without running any of it."""

import csv
import io
import re
from collections.abc import Iterable

from app import bidi

_STARTS_A_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?%?")


def inert(text: str) -> str:
    return f"'{text}" if _STARTS_A_FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def csv_file(rows: Iterable[Iterable[object]]) -> bytes:
    """Write rows as CSV in which no cell can be run as a formula.

    It has a byte-order mark, without which Excel guesses the encoding.
    """
    text = io.StringIO()
    # All quoted, since a spreadsheet that splits on semicolons would find new cells inside bare text.
    writer = csv.writer(text, quoting=csv.QUOTE_ALL)
    writer.writerows([inert("" if cell is None else bidi.without_controls(str(cell))) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")
