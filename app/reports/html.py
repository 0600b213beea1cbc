"""The templates, and a document as one self-contained HTML file."""

from base64 import b64encode
from functools import cache
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup

from app import bidi, resources
from app.document import numbers
from app.document.blocks import Document, Figure, caption_parts
from app.reports import stamps


class _Confined(Template):
    """A template in whose pages nobody's text can turn its neighbours round."""

    def render(self, *args: Any, **values: Any) -> str:
        return bidi.confined_in_markup(super().render(*args, **values))


@cache
def templates() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(resources.folder("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        extensions=["jinja2.ext.do"],
    )
    environment.template_class = _Confined
    environment.filters.update(
        caption_parts=caption_parts,
        day=numbers.day,
        moment=numbers.moment,
        occasion=stamps.occasion,
        whole=numbers.whole,
        words=lambda name: str(name).replace("-", " "),
        notices=stamps.notices,
        standing=stamps.standing,
        image_address=_image_address,
    )
    return environment


def _image_address(figure: Figure) -> str:
    if figure.png:
        return f"data:image/png;base64,{figure.png}"
    return f"data:image/svg+xml;base64,{b64encode(bidi.confined_in_markup(figure.svg).encode()).decode()}"


def standalone_html(document: Document, *, reader: str | None = None) -> str:
    sheets = (resources.folder("static") / name for name in ("base.css", "report.css"))
    styles = Markup("\n".join(sheet.read_text(encoding="utf-8") for sheet in sheets))
    return templates().get_template("report/standalone.html").render(document=document, reader=reader, styles=styles)
