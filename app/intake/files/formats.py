"""Tell a file's format from its content, and hand it to that format's reader."""

import re

from app.intake.files.delimited import read_delimited
from app.intake.files.table import Table, UnreadableFile
from app.intake.files.xpt import read_xpt
from app.intake.files.xpt_layout import is_xpt

_AS_CSV = "Save each table as a CSV or SAS transport (XPT) file and send those"
_UNPACK = "Unpack it and send the CSV or XPT files inside"
_TEXT_START = rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*"

# What the file starts with, what that makes it, and what to send instead. The first match wins.
_NOT_READ = [
    (rb"PK\x03\x04.*?(?:\[Content_Types\]\.xml|xl/|opendocument)", "a workbook or office document", _AS_CSV),
    (rb"PK(?:\x03\x04|\x05\x06)", "a ZIP archive", _UNPACK),
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "a compressed file", _UNPACK),
    (rb"\xd0\xcf\x11\xe0", "an older or password-protected office document", _AS_CSV),
    (rb"PAR1[\x00-\x08\x15]", "a Parquet file", _AS_CSV),
    (rb"\0{12}\xc2\xea\x81\x60", "a SAS data set (sas7bdat)", _AS_CSV),
    (
        rb"\*\*COMPRESSED\*\*|LIB CONTROL ",
        "a SAS CPORT file",
        "Write it again with LIBNAME XPORT or %LOC2XPT instead of PROC CPORT, or send CSV",
    ),
    (rb"\$FL[23]@|<stata_dta>|RD[XA][23]\n", "an SPSS, Stata or R data file", _AS_CSV),
    (rb"%PDF-", "a PDF document", _AS_CSV),
    (rb"\{\\rtf", "an RTF document", _AS_CSV),
    (_TEXT_START + rb'(?:\{[\s\0]*["}]|\[[\s\0]*[\[{\]])', "a JSON file", _AS_CSV),
    (_TEXT_START + rb"<(?i:\?xml|!doctype|html|table)", "an XML or HTML document", _AS_CSV),
    (
        rb"version https://git-lfs",
        "a Git LFS pointer",
        "Fetch the data file that it points to and send that",
    ),
]


def read_tables(file: str, content: bytes, *, encoding: str | None = None) -> list[Table]:
    """Read every table in a file. `encoding` is for text that has no byte-order mark."""
    if not content:
        raise UnreadableFile(file, "the file is empty", "Export it again, with a row of column names")
    if is_xpt(content):
        return read_xpt(file, content, encoding=encoding)
    for signature, kind, remedy in _NOT_READ:
        if re.match(signature, content[:4096], re.DOTALL):
            raise UnreadableFile(file, f"this is {kind}, which Interlock does not read", remedy)
    return [read_delimited(file, content, encoding=encoding)]
