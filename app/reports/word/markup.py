"""Word's XML, for what python-docx lacks or does a cell at a time. People's text enters it only through `run`."""

from html import escape
from typing import Any

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls


def parsed(element: str) -> Any:
    return parse_xml(f"<w:body {nsdecls('w')}>{element}</w:body>")[0]


def run(text: str, *, bold: bool = False, colour: str = "", size: float | None = None) -> str:
    look = "<w:b/>" if bold else ""
    look += f'<w:color w:val="{colour}"/>' if colour else ""
    look += f'<w:sz w:val="{round(2 * size)}"/>' if size else ""
    lines = "<w:br/>".join(f'<w:t xml:space="preserve">{escape(line)}</w:t>' for line in text.split("\n"))
    return f"<w:r><w:rPr>{look}</w:rPr>{lines}</w:r>"


def paragraph(runs: str, style: str, properties: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{runs}</w:p>'


def field(instruction: str) -> str:
    """Write a value that Word works out, such as the page's number."""
    return f'<w:fldSimple w:instr="{instruction}">{run("1")}</w:fldSimple>'


def bookmark(appendix: int, runs: str) -> str:
    return f'<w:bookmarkStart w:id="{appendix}" w:name="appendix{appendix}"/>{runs}<w:bookmarkEnd w:id="{appendix}"/>'


def link(appendix: int, runs: str) -> str:
    return f'<w:hyperlink w:anchor="appendix{appendix}">{runs}</w:hyperlink>'


def shading(fill: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>'


def border(side: str, colour: str, points: float, *, space: int = 0) -> str:
    return f'<w:{side} w:val="single" w:sz="{round(8 * points)}" w:space="{space}" w:color="{colour}"/>'


def twips(points: float) -> int:
    return round(20 * points)
