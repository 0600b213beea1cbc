"""The text of any file, as far as it can be had, for the check on unblinded content."""

import html
import re
import zipfile
from dataclasses import dataclass, field
from io import BytesIO

import pypdfium2
from charset_normalizer import from_bytes

_MOST_BYTES = 200_000_000
_MOST_CHARACTERS = 20_000_000
_DEEPEST = 3
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\x00", b"MM\x00*", b"RIFF", b"\x01\x00\x00\x00")
# Word and PowerPoint split a word over several runs, so only these tags part words.
_BREAK = re.compile(r"</(?:\w+:)?(?:p|tr|row|si|tc|td|th|c|v|div|li|h\d|text|table-cell)>|<br\b[^<>]*>")
_TAG = re.compile(r"<[^<>]*>")


@dataclass
class Extract:
    texts: list[str] = field(default_factory=list)
    has_pictures: bool = False
    is_partial: bool = False
    bytes_left: int = _MOST_BYTES

    @property
    def text(self) -> str:
        return "\n".join(self.texts)[:_MOST_CHARACTERS]


def extract(content: bytes) -> Extract:
    found = Extract()
    _read(content, found, depth=0)
    found.is_partial |= sum(map(len, found.texts)) > _MOST_CHARACTERS
    return found


def _read(content: bytes, found: Extract, depth: int) -> None:
    try:
        if content.startswith(b"PK\x03\x04"):
            _read_archive(content, found, depth)
        elif b"%PDF-" in content[:1024]:
            _read_pdf(content, found)
        elif content.startswith(_PICTURES):
            found.has_pictures = True
        else:
            _read_text(content, found)
    # Damaged or encrypted, in any of the many ways in which these formats can be.
    except Exception:
        found.is_partial = True


def _read_archive(content: bytes, found: Extract, depth: int) -> None:
    with zipfile.ZipFile(BytesIO(content)) as archive:
        for entry in archive.infolist():
            found.bytes_left -= entry.file_size + 10_000
            if found.bytes_left < 0 or depth >= _DEEPEST:
                found.is_partial = True
                return
            _read(archive.read(entry), found, depth + 1)


def _read_pdf(content: bytes, found: Extract) -> None:
    with pypdfium2.PdfDocument(content) as document:
        found.is_partial |= document.count_attachments() > 0
        for page in document:
            found.texts.append(page.get_textpage().get_text_bounded())
            found.has_pictures |= any(isinstance(each, pypdfium2.PdfImage) for each in page.get_objects())


def _read_text(content: bytes, found: Extract) -> None:
    try:
        text = content.decode("utf-8") if b"\x00" not in content else None
    except UnicodeDecodeError:
        text = None
    if text is None and (guess := from_bytes(content[:_MOST_CHARACTERS]).best()):
        text = str(guess)
    if text is None:
        # SAS files and old Office files keep their words as plain or two-byte letters between other bytes.
        found.is_partial = True
        text = b" ".join(re.findall(rb"[ -~]{3,}", content.replace(b"\x00", b""))).decode()
    if text.lstrip("\ufeff \r\n").startswith("<"):
        found.has_pictures |= "<img" in text or "<svg" in text
        text = html.unescape(_TAG.sub("", _BREAK.sub(" ", text)))
    found.texts.append(text)
