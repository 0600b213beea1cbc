from base64 import b64decode
from io import BytesIO

import pytest
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from app.document.pictures import UnusablePicture, picture, size


def saved(image, kind="PNG", **options):
    content = BytesIO()
    image.save(content, kind, **options)
    return content.getvalue()


def figure_of(content):
    return picture(content, title="A title", description="A description")


@pytest.mark.parametrize(
    ("mode", "colour", "shown"),
    [("RGBA", (0, 0, 0, 0), (255, 255, 255)), ("I;16", 128 * 257, (128, 128, 128)), ("1", 0, (0, 0, 0))],
)
def test_only_the_pixels_are_kept_on_white(mode, colour, shown):
    comment = PngInfo()
    comment.add_text("Comment", "A is Placebo")
    figure = figure_of(saved(Image.new(mode, (30, 20), colour), pnginfo=comment) + b"A is Placebo")
    assert b"Placebo" not in b64decode(figure.png)
    assert Image.open(BytesIO(b64decode(figure.png))).getpixel((0, 0)) == shown
    assert size(figure) == (30, 20)


def test_a_large_picture_is_scaled_down():
    assert size(figure_of(saved(Image.new("L", (4800, 20))))) == (2400, 10)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: b"", "not a PNG"),
        (lambda: saved(Image.new("RGB", (9, 9)), "JPEG"), "not a PNG"),
        (lambda: saved(Image.effect_noise((90, 90), 50))[:200], "cut short"),
        (lambda: saved(Image.new("1", (7000, 7000))), "7,000 by 7,000 pixels"),
    ],
)
def test_what_cannot_be_shown_is_refused_with_the_reason(content, message):
    with pytest.raises(UnusablePicture, match=message):
        figure_of(content())
