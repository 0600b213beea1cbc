"""A PNG from elsewhere as a figure, and the size of any figure."""

import re
import struct
from base64 import b64decode, b64encode
from io import BytesIO

from app.document.blocks import Figure

MOST_PIXELS = 40_000_000
LONGEST_SIDE = 2400
"""In pixels. It gives 350 to the inch across a page."""

_VIEW_BOX = re.compile(r'viewBox="0 0 ([0-9.]+) ([0-9.]+)"')
_SIGNATURE = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"
_HEADER_BYTES = 24


class UnusablePicture(ValueError):
    """Its message says what is wrong with the file, and what to do."""


def picture(content: bytes, *, title: str, description: str, note: str = "") -> Figure:
    """Make a figure from a PNG file.

    Only its pixels are kept, on white. What else the file holds, such as a comment that names the arms, is dropped.
    """
    # Pillow is slow to import, and most reports have no picture.
    from PIL import Image

    if not content.startswith(_SIGNATURE) or len(content) < _HEADER_BYTES:
        raise UnusablePicture("It is not a PNG file. Save the figure as PNG.")
    width, height = _pixels(content)
    if width * height > MOST_PIXELS:
        raise UnusablePicture(f"It has {width:,} by {height:,} pixels. Save it with at most {MOST_PIXELS:,} in all.")
    try:
        with Image.open(BytesIO(content), formats=["PNG"]) as opened:
            # Pillow clips 16-bit greys to white, where it should scale them.
            drawn = (opened.point(lambda grey: grey / 257) if opened.mode == "I;16" else opened).convert("RGBA")
    except (OSError, SyntaxError, ValueError):
        raise UnusablePicture("The PNG file is damaged or cut short. Save the figure again.") from None
    drawn.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    flat, saved = Image.new("RGB", drawn.size, "white"), BytesIO()
    flat.paste(drawn, mask=drawn)
    flat.save(saved, "PNG")
    return Figure(title=title, description=description, png=b64encode(saved.getvalue()).decode(), note=note)


def size(figure: Figure) -> tuple[float, float]:
    """Return a figure's width and height: in points if it is drawn, and in pixels if it is a picture."""
    if figure.png:
        return _pixels(b64decode(figure.png[: _HEADER_BYTES * 4 // 3]))
    box = _VIEW_BOX.search(figure.svg)
    return (float(box[1]), max(float(box[2]), 1.0)) if box else (4.0, 3.0)


def fitted(figure: Figure, width: float, height: float) -> tuple[float, float]:
    """Return the largest size of a figure that fits within this width and height."""
    own_width, own_height = size(figure)
    scale = min(width / own_width, height / own_height)
    return own_width * scale, own_height * scale


def _pixels(content: bytes) -> tuple[int, int]:
    width, height = struct.unpack(">II", content[len(_SIGNATURE) : _HEADER_BYTES])
    return width, height
