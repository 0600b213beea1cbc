"""Where the data sets of a SAS transport file lie, and whether they are whole.

pyreadstat reads the values, but it takes a cut-off file for a whole one and a second data set for rows of
the first. A transport file is a run of 80-byte records: a library header, then for each data set a
description, its variables, and its observations packed end to end and padded with blanks.

Reference: SAS technical paper TS-140, and its counterpart for version 8.
"""

import re
import struct
from dataclasses import dataclass

from app.intake.files.repeats import check_distinct
from app.tables.table import UnreadableFile

_RECORD = 80
_LIBRARY_SIZE = 3 * _RECORD
_START = b"HEADER RECORD*******"
_BOUNDARY = re.compile(rb"HEADER RECORD\*{7}(LIBRARY|LIBV8  |MEMBER |MEMBV8 ) HEADER RECORD!{7}")
_OBSERVATIONS = re.compile(rb"HEADER RECORD\*{7}OBS(?:V8|  )   HEADER RECORD!{7}(.{32})", re.DOTALL)
_SEND_AGAIN = "Export it again, and transfer it as binary, not as text"


@dataclass(frozen=True)
class Member:
    name: str
    observations: int
    content: bytes  # a transport file that holds this data set alone


@dataclass(frozen=True)
class _Variable:
    name: str
    size: int


@dataclass(frozen=True)
class _Count:
    at_most: int
    filled: int  # without the blank rows at the end, which cannot be told from padding


def is_xpt(content: bytes) -> bool:
    return content.startswith(_START)


def members(file: str, content: bytes) -> list[Member]:
    if len(content) % _RECORD:
        raise _truncated(file, "it does not end on a whole record")
    boundaries = [match for match in _BOUNDARY.finditer(content) if match.start() % _RECORD == 0]
    ends = [match.start() for match in boundaries[1:]] + [len(content)]
    found, library = [], b""
    for match, end in zip(boundaries, ends, strict=False):
        if match[1].startswith(b"LIB"):
            library = content[match.start() : end]
        elif len(library) != _LIBRARY_SIZE:
            raise damaged(file)
        else:
            found.append(_member(file, library, content[match.start() : end]))
    if not found or boundaries[-1][1].startswith(b"LIB"):
        raise _truncated(file, "it ends before a data set begins")
    return found


def damaged(file: str) -> UnreadableFile:
    return UnreadableFile(file, "the headers of this SAS transport file are damaged", _SEND_AGAIN)


def _truncated(file: str, sign: str, row: int | None = None) -> UnreadableFile:
    return UnreadableFile(file, f"this SAS transport file is truncated or damaged: {sign}", _SEND_AGAIN, row)


def _member(file: str, library: bytes, content: bytes) -> Member:
    heading = next((match for match in _OBSERVATIONS.finditer(content) if match.start() % _RECORD == 0), None)
    if heading is None:
        raise _truncated(file, "it ends before the observations begin")
    is_version_8 = content.startswith(_START + b"MEMBV8")
    name = content[168 : 200 if is_version_8 else 176]
    variables = _variables(file, content[: heading.start()], is_version_8=is_version_8)
    # pyreadstat would rename a second variable of the same name, and carry on.
    check_distinct(file, [variable.name for variable in variables])
    count = _count(file, memoryview(content)[heading.end() :], sum(variable.size for variable in variables))
    # Only version 8 can state the count, and not every writer does.
    stated = heading[1][:15].strip()
    if is_version_8 and stated.isdigit() and int(stated) > count.at_most:
        raise _truncated(file, f"it should hold {int(stated)} observations", count.at_most + 1)
    return Member(_name(name).lower(), count.filled, library + content)


def _variables(file: str, description: bytes, *, is_version_8: bool) -> list[_Variable]:
    entry_size, variables = description[74:78], description[4 * _RECORD + 48 : 4 * _RECORD + 58].strip()
    if entry_size != b"0140" or not variables.isdigit() or int(variables) == 0:
        raise damaged(file)
    starts = range(5 * _RECORD, 5 * _RECORD + 140 * int(variables), 140)
    if starts.stop > len(description):
        raise damaged(file)
    found = []
    for start in starts:
        kind, length = struct.unpack_from(">h2xh", description, start)
        if not ((kind == 1 and 2 <= length <= 8) or (kind == 2 and length > 0)):
            raise damaged(file)
        long_name = _name(description[start + 88 : start + 120]) if is_version_8 else ""
        found.append(_Variable(long_name or _name(description[start + 8 : start + 16]), length))
    return found


def _name(field: bytes) -> str:
    return field.decode("latin-1").strip(" \0")


def _count(file: str, data: memoryview, row_size: int) -> _Count:
    at_most, left_over = divmod(len(data), row_size)
    if left_over >= _RECORD or bytes(data[len(data) - left_over :]).strip(b" \0"):
        raise _truncated(file, "it ends in the middle of this observation", at_most + 1)
    filled = at_most
    while filled and not bytes(data[(filled - 1) * row_size : filled * row_size]).strip(b" "):
        filled -= 1
    return _Count(at_most, filled)
