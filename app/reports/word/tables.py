"""A panel of a table in Word's XML. Its header repeats on each page, and a short one stays on one page."""

from collections.abc import Iterator
from html import escape

from app.document.blocks import Row
from app.reports.paged.office import INK, QUIET, ROW_FILLS, RULE
from app.reports.paged.panels import BOLD, INDENT, MOST_UNBROKEN_LINES, Panel
from app.reports.word.markup import border, paragraph, run, shading, twips

_FEW_LINES = 16
_SIDE_PADDING, _TOP_PADDING = 0.45, 0.3
_LONGEST_NAME = 250


def table_markup(panel: Panel, name: str, *, has_notes: bool) -> tuple[str, list[str]]:
    """Return a table with no rows, and its rows."""
    lines = [panel.lines(row) for row in panel.rows]
    rows = [_header(panel)]
    for place, row in enumerate(panel.rows):
        is_last, is_tall = place == len(lines) - 1, lines[place] > MOST_UNBROKEN_LINES
        is_kept = has_notes if is_last else sum(lines) <= _FEW_LINES or row.style == "group"
        rows += _rows(panel, row, is_kept=is_kept and not is_tall, is_tall=is_tall)
    pads = zip(("top", "left", "bottom", "right"), 2 * (_TOP_PADDING, _SIDE_PADDING), strict=True)
    margins = "".join(f'<w:{side} w:w="{twips(ems * panel.size)}" w:type="dxa"/>' for side, ems in pads)
    grid = "".join(f'<w:gridCol w:w="{twips(width)}"/>' for width in panel.widths)
    table = (
        f'<w:tbl><w:tblPr><w:tblW w:w="{sum(map(twips, panel.widths))}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        f'<w:tblCellMar>{margins}</w:tblCellMar><w:tblLook w:val="04A0" w:firstRow="1" w:firstColumn="1"/>'
        f'<w:tblCaption w:val="{escape(name[:_LONGEST_NAME])}"/></w:tblPr><w:tblGrid>{grid}</w:tblGrid>'
        "</w:tbl>"
    )
    return table, rows


def _header(panel: Panel) -> str:
    look = f'<w:tcBorders>{border("bottom", INK, 1)}</w:tcBorders><w:vAlign w:val="bottom"/>'
    cells = []
    for place, column in enumerate(panel.columns):
        note = run(f"\n{column.note}", colour=QUIET, size=panel.size - 0.5) if column.note else ""
        runs = run(column.name, bold=True, size=panel.size) + note
        cells.append(_cell(panel, place, runs, look, is_kept=bool(panel.rows)))
    return f"<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>{''.join(cells)}</w:tr>"


def _rows(panel: Panel, row: Row, *, is_kept: bool, is_tall: bool) -> Iterator[str]:
    """Yield a row, and another for its detail."""
    start = "<w:tr>" if is_tall else "<w:tr><w:trPr><w:cantSplit/></w:trPr>"
    rule = f"<w:tcBorders>{border('bottom', RULE, 0.5)}</w:tcBorders>"
    look = ("" if row.more else rule) + (shading(ROW_FILLS[row.style]) if row.style in ROW_FILLS else "")
    cells = (
        _cell(
            panel,
            None if panel.spans(row) else place,
            run(text, bold=row.style in BOLD, colour=QUIET if row.style == "projected" else "", size=panel.size),
            look,
            is_kept=is_kept or (bool(row.more) and not is_tall),
            indent=INDENT if row.style == "nested" and place == 0 else 0,
        )
        for place, text in enumerate(row.cells)
    )
    yield f"{start}{''.join(cells)}</w:tr>"
    if row.more:
        detail = run(" ".join(row.more), colour=QUIET, size=panel.size - 1)
        yield f"{start}{_cell(panel, None, detail, rule, is_kept=is_kept, indent=2 * INDENT)}</w:tr>"


def _cell(panel: Panel, place: int | None, runs: str, look: str, *, is_kept: bool, indent: float = 0) -> str:
    """Write the cell of one column, or with no `place` a cell that spans them all."""
    if place is None:
        width, span, side = sum(panel.widths), f'<w:gridSpan w:val="{len(panel.columns)}"/>', "left"
    else:
        width, span, side = panel.widths[place], "", "right" if panel.columns[place].numeric else "left"
        indent += panel.gaps[place]
    kept = "<w:keepNext/>" if is_kept else ""
    text = paragraph(runs, "Cell", f'{kept}<w:ind w:left="{twips(indent * panel.size)}"/><w:jc w:val="{side}"/>')
    return f'<w:tc><w:tcPr><w:tcW w:w="{twips(width)}" w:type="dxa"/>{span}{look}</w:tcPr>{text}</w:tc>'
