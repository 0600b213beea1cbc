"""Bytes to text: what the file marks comes first, then what the caller says, then the evidence."""

import codecs
import re
from dataclasses import dataclass
from itertools import islice

import charset_normalizer
import pyarrow as pa

from app.intake.files.cells import as_one_value
from app.tables.table import UnreadableFile

_REMEDY = "Save the file as UTF-8, or name its encoding"
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_SINGLE_BYTE = re.compile(r"cp125\d|cp(?:437|85\d)|iso8859-\d+|mac-\w+")
_SAMPLE_LINES = 5_000
# A long run beyond ASCII, a short word with no ASCII letter, or the byte pairs of Shift JIS.
_OTHER_SCRIPT_WORD = re.compile(
    rb"[\x80-\xff]{4,}|(?<![A-Za-z])[\xc0-\xff]{2,3}(?![A-Za-z])|(?:[\x81-\x84\x88-\x90\x98-\x9f][\x40-\xfc]){3,}"
)
# Letters in Windows-1250 that would be signs such as ³ or £ inside a word in Windows-1252.
_CENTRAL_EUROPEAN = re.compile(rb"[A-Za-z][\xa3\xa5\xaf\xb3\xb9\xbe\xbf][A-Za-z\xc0-\xff]|[\xa3\xaf][a-z\xe0-\xff]{2}")


@dataclass(frozen=True)
class Encoding:
    name: str
    is_guess: bool = False

    @property
    def guess(self) -> str | None:
        return self.name if self.is_guess else None


def to_utf8(file: str, content: bytes, named: str | None) -> tuple[bytes, Encoding]:
    """Return a whole file as valid UTF-8 without a byte-order mark, and the encoding that it had."""
    encoding = _marked(content) or (None if named else _unmarked_wide(content))
    if encoding is None:
        if not named and _is_binary(content):
            raise _not_text(file)
        encoding = choose_encoding(file, content, named)
    if encoding.name != "utf-8" or not _is_utf8(content):
        content = _recoded(file, content, encoding)
    if _is_binary(content):
        raise _not_text(file)
    if b"\0" in content:
        row = len(content[: content.index(b"\0") + 1].splitlines())
        raise UnreadableFile(file, "the text holds a zero byte, a sign of damage", "Export the file again", row)
    return content.removeprefix(codecs.BOM_UTF8), encoding


def choose_encoding(file: str, content: bytes, named: str | None) -> Encoding:
    """Choose the encoding of unmarked text in which ASCII stands for itself."""
    if named:
        known = _known(file, named)
        # One setting serves all of a snapshot's files, and text in a Western code page is never valid UTF-8.
        is_mistaken = _SINGLE_BYTE.fullmatch(known.name) and not content.isascii() and _is_utf8(content)
        return Encoding("utf-8") if is_mistaken else known
    if _is_utf8(content):
        return Encoding("utf-8")
    sample = b"\n".join(islice((line for line in content.splitlines() if not line.isascii()), _SAMPLE_LINES))
    if _is_partly_utf8(sample):
        # Decoding then fails at the damaged place, where a code page would garble all the rest in silence.
        return Encoding("utf-8")
    if _is_other_script(sample):
        return _other_script(file, sample)
    return Encoding("cp1250" if _CENTRAL_EUROPEAN.search(sample) else "cp1252", is_guess=True)


def undecodable(file: str, encoding: Encoding, *, row: int | None, column: str | None = None) -> UnreadableFile:
    problem = f"the text is not valid {encoding.name}, so the file is damaged or holds text in another encoding"
    return UnreadableFile(file, problem, _REMEDY, row, column)


def _recoded(file: str, content: bytes, encoding: Encoding) -> bytes:
    try:
        return content.decode(encoding.name).encode()
    except UnicodeDecodeError as error:
        before = content[: error.start].decode(encoding.name, errors="replace")
        raise undecodable(file, encoding, row=len(re.findall(r"\r\n?|\n", before)) + 1) from None
    except UnicodeError:
        raise undecodable(file, encoding, row=None) from None


def _is_binary(content: bytes) -> bool:
    head = content[:4096]
    return len(_CONTROL.findall(head)) > 1 + len(head) // 50


def _not_text(file: str) -> UnreadableFile:
    problem = "the file holds binary data, so it is damaged or in a format that Interlock does not read"
    return UnreadableFile(file, problem, "Send the table as CSV, XLSX or XPT")


def _marked(content: bytes) -> Encoding | None:
    return next((Encoding(name) for mark, name in _MARKS.items() if content.startswith(mark)), None)


def _unmarked_wide(content: bytes) -> Encoding | None:
    """Recognise UTF-16 or UTF-32 without a byte-order mark, by where the zero bytes of digits and separators fall."""
    head = content[:4096]
    zeros = tuple(head[offset::4].count(0) > len(head) / 12 for offset in range(4))
    name = {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }.get((zeros[0], zeros[1], zeros[2], zeros[3]))
    return Encoding(name) if name else None


def _known(file: str, named: str) -> Encoding:
    name = {"wlatin1": "cp1252", "wlatin2": "cp1250", "ansi": "cp1252"}.get(named.strip().lower(), named)
    try:
        b"text".decode(name, errors="replace")
    except (LookupError, ValueError):
        remedy = "Name one such as utf-8, windows-1252 or shift_jis"
        raise UnreadableFile(file, f"there is no text encoding called {named!r}", remedy) from None
    return Encoding(codecs.lookup(name).name)


def _is_utf8(content: bytes) -> bool:
    if content.isascii():
        return True
    try:
        as_one_value(content).cast(pa.large_string())
    except pa.ArrowInvalid:
        return False
    return True


def _is_partly_utf8(sample: bytes) -> bool:
    """Say whether text that is not valid UTF-8 is most likely damaged UTF-8.

    Whole lines of valid UTF-8 beyond ASCII hardly ever arise by chance, except in double-byte code pages.
    """
    lines = sample.splitlines()
    whole = sum("\ufffd" not in line.decode(errors="replace") for line in lines)
    if whole > 0 and (whole * 4 >= len(lines) or not _is_other_script(sample)):
        return True
    # Nor do several valid characters for each stray byte.
    text = sample.decode(errors="replace")
    strays = text.count("\ufffd")
    return len(re.findall(r"[^\0-\x7f]", text)) - strays >= 3 * strays


def _is_other_script(sample: bytes) -> bool:
    """Say whether these bytes seem to be in a script other than Latin.

    Western words have an accent here and there. Greek, Cyrillic or Japanese ones are accents throughout.
    """
    high = len(re.findall(rb"[\x80-\xff]", sample))
    return sum(len(word) for word in _OTHER_SCRIPT_WORD.findall(sample) if len(set(word)) > 1) * 2 > high


def _other_script(file: str, sample: bytes) -> Encoding:
    words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", sample))
    matches = list(charset_normalizer.from_bytes(words, cp_isolation=_OTHER_SCRIPTS))
    if matches and (len(matches) == 1 or matches[0].coherence > max(match.coherence for match in matches[1:]) + 0.1):
        return Encoding(matches[0].encoding, is_guess=True)
    raise UnreadableFile(file, "the text is not Unicode, and its code page cannot be told", _REMEDY)
