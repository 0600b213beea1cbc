"""The check's tables, with their numbers written out."""

from collections.abc import Iterable, Sequence

from app.checking.results import ComparedFigure
from app.document.blocks import Column, Table, row, words
from app.document.numbers import NOT_ESTIMABLE, chance, fixed, p_value, percent, reasons, significant, whole
from app.rules.base.characteristics.results import Cell, CheckTable, Computed, Method, NumberForm
from app.stats.estimable import NotEstimable

_ABOUT = "≈"
_METHODS: dict[Method, str] = {
    "exact summation": "By exact summation over the possible counts, with no simulation.",
    "quadrature": "By quadrature, with no simulation.",
    "formula": "Directly from the rule, with no simulation.",
    "simulation": "By simulation. After each ± is the standard error.",
}


def written_table(table: CheckTable) -> Table:
    cells = [cell for each in table.rows for cell in each.cells]
    forms = [column.unit for column in table.columns]
    return Table(
        title=table.title,
        columns=[words(table.rows_are), *(Column(name=column.name, note=column.note) for column in table.columns)],
        rows=[row(each.label, *map(_cell, each.cells, forms)) for each in table.rows],
        notes=[_METHODS[table.method], *table.notes, *_approximations(cells), *reasons(cells)],
    )


def stated_table(title: str, figures: Sequence[ComparedFigure]) -> Table:
    rows, source = [], None
    for each in figures:
        if each.source != source:
            rows.append(row(_opening(source := each.source), style="group"))
        rows.append(row(_opening(each.subject), each.stated, _mark(each.computed) + each.written, _allowed(each)))
    return Table(
        title=title,
        columns=[words("Figure"), Column(name="Stated"), Column(name="Computed"), Column(name="Allowed difference")],
        rows=rows,
        notes=[
            "A figure may differ by half its last digit, or by the plan's tolerance, and by any simulation noise.",
            *_approximations(each.computed for each in figures),
            *reasons(each.computed for each in figures),
        ],
    )


def _opening(text: str) -> str:
    return text[:1].upper() + text[1:]


def _allowed(figure: ComparedFigure) -> str:
    if figure.agrees is None or figure.allowance == 0 or (figure.unit == "count" and figure.allowance < 1):
        return ""
    if figure.stated.endswith("%"):
        return f"{significant(100 * figure.allowance, 2)} points"
    return significant(figure.allowance, 2)


def _cell(cell: Cell, form: NumberForm) -> str:
    if cell is None or isinstance(cell, NotEstimable):
        return "" if cell is None else NOT_ESTIMABLE
    return _mark(cell) + _number(cell.value, form) + _error(cell, form)


def _mark(cell: Cell) -> str:
    return _ABOUT if isinstance(cell, Computed) and cell.approximation else ""


def _approximations(cells: Iterable[Cell]) -> list[str]:
    why = dict.fromkeys(cell.approximation for cell in cells if isinstance(cell, Computed) and cell.approximation)
    return [f"{_ABOUT} marks a figure that is approximate, because {each}." for each in why]


def _error(cell: Computed, form: NumberForm) -> str:
    if cell.standard_error is None:
        return ""
    is_share = form in ("chance", "rate")
    return f" ± {fixed(cell.standard_error * (100 if is_share else 1), 2)}"


def _number(value: float, form: NumberForm) -> str:
    match form:
        case "chance":
            return chance(value, 2)
        case "rate":
            return percent(value)
        case "size":
            return fixed(value, 1)
        case "count":
            return whole(value)
        case "z":
            return fixed(value, 4)
        case "p":
            return p_value(value) if value else "0"
        case "effect":
            return significant(value)
