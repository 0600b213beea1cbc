"""Text made fit for a page: no control characters, and no word too long to break."""

import re
from typing import Any

from app.document import fonts

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_MAY_BREAK = "\u200b"
# Longer than a SHA-256, which should copy whole.
_LONG_WORD = re.compile(r"[^\s\u200b]{65,}")
_PIECE_EMS = 10


def printable(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: each if key == "svg" else printable(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [printable(each) for each in value]
    if isinstance(value, str):
        return _LONG_WORD.sub(lambda word: breakable(word[0], _PIECE_EMS, 1), _CONTROL.sub(" ", value))
    return value


def breakable(text: str, room: float, size: float, *, bold: bool = False) -> str:
    if fonts.width(text, size, bold=bold) <= room:
        return text
    return " ".join(_MAY_BREAK.join(fonts.pieces(word, room, size, bold=bold)) for word in text.split(" "))
