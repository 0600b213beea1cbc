"""One compressed file: gzip, bzip2 or xz, as R also writes them, and the zlib stream of compressed Dataset-JSON."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Iterator

from app.intake.files.allowance import Allowance
from app.tables.table import UnreadableFile

_PIECE = 1 << 22
_GZIP, _BZIP2 = b"\x1f\x8b", b"BZh"
_ENDING = re.compile(r"\.(?:gz|gzip|bz2|xz)$", re.IGNORECASE)


def is_compressed(content: bytes) -> bool:
    # One of zlib's four headers spells "x^", so the text of a CSV file must not follow it.
    return re.match(rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ\0|x[\x01\x9c\xda]|x\^(?![ -~]{3})", content[:8]) is not None


def unpacked_name(file: str) -> str:
    return _ENDING.sub("", file)


def decompressed(file: str, content: bytes, allowance: Allowance) -> bytes:
    """Unpack a file a piece at a time, since none of these formats states a size that can be trusted."""
    whole = io.BytesIO()
    try:
        for piece in _pieces(content):
            allowance.take_bytes(file, len(piece))
            allowance.check_size(file, whole.tell() + len(piece))
            whole.write(piece)
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        problem = "this compressed file is truncated or damaged"
        raise UnreadableFile(file, problem, "Copy it again as binary, or pack it again") from None
    return whole.getvalue()


def _pieces(content: bytes) -> Iterator[bytes]:
    if content.startswith(b"x"):
        stream = zlib.decompressobj()
        while not stream.eof:
            piece, content = stream.decompress(content, _PIECE), stream.unconsumed_tail
            if not (piece or stream.eof):
                raise EOFError
            yield piece
        if stream.unused_data.strip():
            raise EOFError
        return
    packed = io.BytesIO(content)
    with (
        gzip.GzipFile(fileobj=packed)
        if content.startswith(_GZIP)
        else bz2.BZ2File(packed)
        if content.startswith(_BZIP2)
        else lzma.LZMAFile(packed)
    ) as source:
        while piece := source.read(_PIECE):
            yield piece
