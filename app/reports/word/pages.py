"""An empty Word file with a report's page, styles, header and footer."""

from typing import Any

import docx
from docx.shared import Mm, Pt

from app.document import fonts
from app.document.blocks import Document
from app.reports import stamps
from app.reports.paged import office
from app.reports.paged.office import FONT, INK, QUIET, RULE
from app.reports.paged.panels import A4
from app.reports.paged.text import copy_stamp
from app.reports.word.markup import border, field, paragraph, parsed, run, shading, twips

_MARGIN_SIZE = 7.5
_HEADING_SIZES = (13, 11, 10, 9.5, 9.5, 9.5)


def blank_file(document: Document, reader: str | None) -> Any:
    file: Any = docx.Document()
    page = file.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = (Mm(210) - Pt(A4.width)) // 2
    page.top_margin, page.bottom_margin = Pt(72), Pt(56)
    page.header_distance = page.footer_distance = Pt(26)
    _set_styles(file)
    # The library's template would open in the mode for Word 2010.
    for setting in file.settings.element.xpath('.//w:compatSetting[@w:name="compatibilityMode"]'):
        setting.set(f"{{{setting.nsmap['w']}}}val", "15")
    band = run(" · ".join([stamps.label(document), *stamps.warnings(document)]), bold=True, colour=office.WHITE)
    colour, title = office.label_colour(document), fonts.clipped(document.title, A4.width, _MARGIN_SIZE)
    edges = "".join(border(side, colour, 0.5, space=3) for side in ("top", "left", "bottom", "right"))
    heading = paragraph(band, "Header", f"<w:pBdr>{edges}</w:pBdr>{shading(colour)}")
    _fill(page.header, heading, paragraph(run(title), "Header"))
    number = run(" · Page ") + field("PAGE") + run(" of ") + field("NUMPAGES")
    copy = [paragraph(run(copy_stamp(reader), bold=True, colour=colour), "Footer")] if reader else []
    _fill(page.footer, *copy, paragraph(run(stamps.occasion(document)) + number, "Footer"))
    return file


def _fill(margin: Any, *paragraphs: str) -> None:
    margin.is_linked_to_previous = False
    margin._element[:] = map(parsed, paragraphs)


def _set_styles(file: Any) -> None:
    """Put the report's styles in the place of the template's. Word knows the built-in ones by their names."""
    kept = "<w:keepNext/><w:keepLines/>"
    headings = [
        _style(
            f"heading {level}",
            size,
            bold=True,
            first=kept + (f"<w:pBdr>{border('bottom', RULE, 0.6, space=3)}</w:pBdr>" if level == 1 else ""),
            space=(size + 2, 6),
            last=f'<w:outlineLvl w:val="{level - 1}"/>',
        )
        for level, size in enumerate(_HEADING_SIZES, start=1)
    ]
    verdicts = [
        _style(
            f"Verdict {tone}",
            9.5,
            first=f"<w:pBdr>{border('top', fill, 0.5, space=3)}{border('left', edge, 3, space=6)}"
            f"{border('bottom', fill, 0.5, space=3)}</w:pBdr>{shading(fill)}",
            space=(0, 3),
            last='<w:ind w:left="180"/>',
        )
        for tone, (edge, fill) in office.TONES.items()
    ]
    others = [
        _style("Normal", 9.5),
        _style("Title", 16, bold=True),
        _style("Subtitle", 10, colour=QUIET),
        _style("caption", 9.5, bold=True, first=kept, space=(10, 4)),
        _style("Note", 8, colour=QUIET, space=(0, 3)),
        _style("Cell", A4.sizes[0], space=(0, 0)),
        _style("Gap", 4, space=(0, 0)),
        _style("header", _MARGIN_SIZE, colour=QUIET, space=(0, 4)),
        _style("footer", _MARGIN_SIZE, colour=QUIET, space=(0, 0)),
    ]
    styles = file.styles.element
    for style in map(parsed, [*headings, *verdicts, *others]):
        for old in styles.xpath(f'w:style[@w:styleId="{style.styleId}"]'):
            styles.remove(old)
        styles.append(style)


def _style(
    name: str,
    size: float,
    *,
    bold: bool = False,
    colour: str = INK,
    first: str = "",
    space: tuple[float, float] = (0, 6),
    last: str = "",
) -> str:
    """Define a paragraph's style. Word wants its properties in order: `first`, the space around it, and `last`."""
    default, parent = (' w:default="1"', "") if name == "Normal" else ("", '<w:basedOn w:val="Normal"/>')
    spacing = f'<w:spacing w:before="{twips(space[0])}" w:after="{twips(space[1])}" w:line="250" w:lineRule="auto"/>'
    return (
        f'<w:style w:type="paragraph"{default} w:styleId="{name.title().replace(" ", "")}"><w:name w:val="{name}"/>'
        f"{parent}<w:qFormat/><w:pPr>{first}{spacing}{last}</w:pPr>"
        f'<w:rPr><w:rFonts w:ascii="{FONT}" w:hAnsi="{FONT}" w:cs="{FONT}"/>{"<w:b/>" if bold else ""}'
        f'<w:color w:val="{colour}"/><w:sz w:val="{round(2 * size)}"/><w:lang w:val="en-GB"/></w:rPr></w:style>'
    )
