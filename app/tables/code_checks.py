"""The findings for a condition whose codes do not fit its column."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from app.language.section import Code
from app.tables.findings import Finding, quoted
from app.tables.values import comparable, forms_for
from app.tables.values.codes import FLAG_FORMS, forms_of, strays_among_digits

if TYPE_CHECKING:
    from app.tables.sheet import Sheet


def note_if_unmatched(sheet: Sheet, column: str, codes: tuple[Code, ...], matched: pd.Series) -> None:
    if matched.any() or None in codes or sheet.distinct(column).is_missing().all():
        return
    if not forms_of(codes) <= {*FLAG_FORMS, "1", "0"} or _neither_yes_nor_no(sheet, column).any():
        problem = f"No row holds {quoted(map(str, codes))}, which the plan looks for."
        remedy = "That counts as none. Check that plan and data spell it alike."
        sheet.add(
            Finding(
                blocking=False, prominent=True, file=sheet.table.file, column=column, problem=problem, remedy=remedy
            )
        )


def _neither_yes_nor_no(sheet: Sheet, column: str) -> pd.Series:
    distinct = sheet.distinct(column)
    forms = comparable(distinct.values)
    is_flag = forms.isin(forms_for(distinct, forms, sheet.forms(column, (True, False)))).to_numpy()
    return distinct.spread(~is_flag & ~distinct.is_missing())


def note_if_not_a_flag(sheet: Sheet, column: str, codes: tuple[Code, ...]) -> None:
    """Note the cells that are neither yes nor no, in a column that the plan reads as a flag.

    A slip such as "Yse" would count as no in silence. A column that is no flag at all is reported apart.
    """
    wanted = forms_of(codes)
    if wanted and wanted <= FLAG_FORMS and sheet.holds(column, (True, False)).any():
        stray = _neither_yes_nor_no(sheet, column)
    elif wanted and wanted <= {"0", "1", "2"}:
        stray = sheet.distinct(column).spread(strays_among_digits(sheet.distinct(column)))
    else:
        return
    problem = f"Neither yes nor no: {quoted(sheet.text(column)[stray])}."
    sheet.note(stray, column, problem, "It counts as neither until it is corrected.", prominent=True)
