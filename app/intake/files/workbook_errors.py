"""Cells of a workbook that hold no value although they should. Calamine gives them as blank, which would hide them."""

import re
from posixpath import normpath
from zipfile import ZipFile

from defusedxml import ElementTree

_NOT_CALCULATED = "#NOT CALCULATED"
_CELL = rb'<(?:\w+:)?c (?=[^>]*?\br="(?P<column>[A-Z]+)(?P<row>\d+)")'
_FORMULA = rb"<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</(?:\w+:)?f>)"
_ERROR = re.compile(_CELL + rb'[^>]*?\bt="e"[^>]*>\s*(?:' + _FORMULA + rb")?\s*<(?:\w+:)?v>(?P<error>[^<]*)")
# Libraries write formulas without their results. A text formula may well give nothing.
_NO_RESULT = re.compile(
    _CELL + rb'(?![^>]*\bt="str")[^>]*>\s*' + _FORMULA + rb"\s*(?:<v ?/>|<v></v>)?\s*</(?:\w+:)?c>(?P<error>)"
)


def error_cells(archive: ZipFile) -> dict[str, dict[tuple[int, int], str]]:
    """Find a workbook's errors as Excel shows them, such as #REF!, by sheet, and by row and column from 0."""
    return {name: _errors(archive.read(path)) for name, path in _sheet_paths(archive).items()}


def _errors(sheet: bytes) -> dict[tuple[int, int], str]:
    patterns = [pattern for sign, pattern in ((b't="e"', _ERROR), (b"f>", _NO_RESULT)) if sign in sheet]
    return {
        (int(cell["row"]) - 1, _position(cell["column"])): cell["error"].decode(errors="replace") or _NOT_CALCULATED
        for pattern in patterns
        for cell in pattern.finditer(sheet)
    }


def _position(letters: bytes) -> int:
    return sum((letter - 64) * int(26**place) for place, letter in enumerate(reversed(letters))) - 1


def _sheet_paths(archive: ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    paths = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next((targets.get(value, "") for name, value in sheet.items() if name.endswith("}id")), "")
        paths[sheet.get("name", "")] = target[1:] if target.startswith("/") else normpath(f"xl/{target}")
    return {name: path for name, path in paths.items() if path in archive.namelist()}
