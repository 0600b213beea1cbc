"""What Word files and slides share: their colours, their properties, and bytes that do not depend on the clock."""

from io import BytesIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from app.document.blocks import Commentary, Document, Verdict
from app.document.text import abridged
from app.reports import stamps

FONT = "Arial"
SLACK = 1.16
"""A computer with no Arial may use DejaVu Sans, which is this much wider than the font in which text is measured."""
INK, QUIET, RULE, WASH, ACCENT, WHITE = "1B2730", "55636E", "D9E0E5", "F4F7F9", "14577A", "FFFFFF"
TONES = {
    "plain": (ACCENT, WASH),
    "good": ("1B7458", "EDF7F2"),
    "notice": ("B36B00", "FDF5E6"),
    "alert": ("B3261E", "FCEFEE"),
}
"""The edge and the fill of a verdict."""
ROW_FILLS = {"group": WASH, "current": "E8F1F6", "flagged": "FCEFEE"}

_LONGEST_PROPERTY = 240


def label_colour(document: Document) -> str:
    return stamps.COLOURS[document.label].removeprefix("#").upper()


def as_verdict(block: Verdict | Commentary) -> Verdict:
    if isinstance(block, Verdict):
        return block
    headline = f"The statistician's commentary, by {block.author}"
    return Verdict(tone="plain", headline=headline, sentences=block.paragraphs)


def saved(file: Any, document: Document) -> bytes:
    """Return the bytes of a Word file or a presentation, with nothing in them of the library's template or the time."""
    properties = file.core_properties
    properties.title = abridged(stamps.in_one_line(document, None), _LONGEST_PROPERTY)
    properties.author = properties.last_modified_by = "Interlock"
    properties.comments, properties.language = "", "en-GB"
    properties.created = properties.modified = stamps.dated(document)
    package = file.part.package
    relationships = package.rels if hasattr(package, "rels") else package._rels
    for key in [key for key, each in relationships.items() if each.reltype.endswith("/thumbnail")]:
        relationships.pop(key)
    dated, undated = BytesIO(), BytesIO()
    file.save(dated)
    with ZipFile(dated) as source, ZipFile(undated, "w") as copy:
        for name in source.namelist():
            copy.writestr(ZipInfo(name), source.read(name), ZIP_DEFLATED)
    return undated.getvalue()
