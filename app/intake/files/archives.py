"""ZIP archives. Members are unpacked in memory only, so their paths can do no harm."""

import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from lzma import LZMAError
from pathlib import PureWindowsPath
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile, ZipInfo

from app.tables.table import UnreadableFile

_DATA_ENDINGS = {".csv", ".tsv", ".tab", ".psv", ".xlsx", ".xlsm", ".xls", ".xpt", ".v8xpt", ".xport", ".sas7bdat"}
_DATA_ENDINGS |= {".json", ".ndjson", ".jsonl", ".parquet", ".zip", ".gz", ".bz2", ".xz", ".dsjc"}
_DATA_ENDINGS |= {".dta", ".sav", ".zsav", ".por", ".rds", ".rda", ".rdata", ".odm"}
_MAYBE_DATA_ENDINGS = {"", ".txt", ".dat", ".xml"}
_DAMAGE = (BadZipFile, zlib.error, LZMAError, EOFError, OSError, KeyError, ValueError, ParseError)
_CLUTTER = {"thumbs.db", "desktop.ini"}


def is_zip(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


@contextmanager
def opened(file: str, content: bytes) -> Iterator[ZipFile]:
    try:
        with ZipFile(io.BytesIO(content)) as archive:
            _check(file, archive)
            yield archive
    except NotImplementedError:
        problem = "this ZIP archive is packed by a method that Interlock does not read"
        raise UnreadableFile(file, problem, "Pack it again with ordinary (deflate) compression") from None
    except _DAMAGE:
        problem = "this ZIP archive or workbook is truncated or damaged"
        raise UnreadableFile(file, problem, "Save it again, and check that it opens") from None


def contents(archive: ZipFile) -> list[ZipInfo]:
    """List a zip archive's files in order of name, without folders and what macOS, Windows and Excel leave in them."""
    return sorted((member for member in archive.infolist() if not _is_clutter(member)), key=lambda m: m.filename)


def unpacked(archive: ZipFile, member: ZipInfo) -> bytes:
    # No more than the size that the member states, which is the size held against the limit.
    with archive.open(member) as source:
        return source.read(member.file_size + 1)


def is_data(member: ZipInfo) -> bool:
    return _ending(member) in _DATA_ENDINGS


def may_be_data(member: ZipInfo) -> bool:
    return _ending(member) in _DATA_ENDINGS | _MAYBE_DATA_ENDINGS


def _check(file: str, archive: ZipFile) -> None:
    if any(member.flag_bits & 1 for member in archive.infolist()):
        remedy = "Pack it again without one: Interlock encrypts what it stores"
        raise UnreadableFile(file, "this ZIP archive needs a password", remedy)


def _ending(member: ZipInfo) -> str:
    return PureWindowsPath(member.filename).suffix.lower()


def _is_clutter(member: ZipInfo) -> bool:
    path = PureWindowsPath(member.filename)
    is_hidden = path.name.startswith((".", "~$")) or path.name.lower() in _CLUTTER or "__MACOSX" in path.parts
    return is_hidden or member.filename.endswith(("/", "\\"))
