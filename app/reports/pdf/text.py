"""Text made fit for Typst: no word too long to break, and no letter that it cannot draw."""

import re
from collections.abc import Callable
from typing import Any

from app.document import fonts

_MAY_BREAK = "\u200b"
# Longer than a SHA-256, which should copy whole.
_LONG_WORD = re.compile(r"[^ \n\u200b]{65,}")
_PIECE_EMS = 10
_NOT_ASCII = re.compile(r"[^\n -~]")


def with_breaks(content: Any) -> Any:
    def broken(text: str) -> str:
        return _LONG_WORD.sub(lambda word: breakable(word[0], _PIECE_EMS, 1), text)

    return _each_text(content, broken, but=("svg", "description"))


def breakable(text: str, room: float, size: float, *, bold: bool = False) -> str:
    if fonts.width(text, size, bold=bold) <= room:
        return text
    return " ".join(_MAY_BREAK.join(fonts.pieces(word, room, size, bold=bold)) for word in text.split(" "))


def with_codes_for_missing_letters(content: Any) -> Any:
    """Put its code, such as [U+0F40], in the place of each letter that no font has."""

    def coded(letter: re.Match[str]) -> str:
        return letter[0] if fonts.can_draw(letter[0]) else f"{_MAY_BREAK}[U+{ord(letter[0]):04X}]"

    return _each_text(content, lambda text: _NOT_ASCII.sub(coded, text), but=("description",))


def _each_text(value: Any, change: Callable[[str], str], *, but: tuple[str, ...]) -> Any:
    if isinstance(value, dict):
        return {key: each if key in but else _each_text(each, change, but=but) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_each_text(each, change, but=but) for each in value]
    return change(value) if isinstance(value, str) else value
