"""The templates, and a document as one self-contained HTML file."""

from base64 import b64encode
from functools import cache

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from app import resources
from app.document import numbers
from app.document.blocks import Document, caption_parts
from app.reports import stamps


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
    environment.filters.update(
        caption_parts=caption_parts,
        day=numbers.day,
        moment=numbers.moment,
        occasion=stamps.occasion,
        whole=numbers.whole,
        words=lambda name: str(name).replace("-", " "),
        base64=lambda text: b64encode(text.encode()).decode(),
    )
    return environment


def standalone_html(document: Document, *, reader: str | None = None) -> str:
    sheets = (resources.folder("static") / name for name in ("base.css", "report.css"))
    styles = Markup("\n".join(sheet.read_text(encoding="utf-8") for sheet in sheets))
    return templates().get_template("report/standalone.html").render(document=document, reader=reader, styles=styles)
