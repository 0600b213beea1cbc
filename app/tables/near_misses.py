"""Cells that differ from a code, or from one another, only in marks that may or may not mean something."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from app.language.section import Code
from app.tables.findings import quoted
from app.tables.values import comparable
from app.tables.values.codes import FLAG_FORMS, forms_of

if TYPE_CHECKING:
    from app.tables.sheet import Sheet

_MOST_SPELLINGS = 20_000
_MARKS = r"""[ .,;:!?*#•()\[\]'"_]"""


def note_near_codes(sheet: Sheet, column: str, codes: tuple[Code, ...]) -> None:
    """Note the likes of `Rash?` where the plan looks for `Rash`, which would fail the condition in silence."""
    distinct, wanted = sheet.distinct(column), forms_of(codes) - FLAG_FORMS
    if not any(form[:1].isalpha() for form in wanted) or len(distinct.values) > _MOST_SPELLINGS:
        return
    forms, asked = comparable(distinct.values), _letters(pd.Series(sorted(wanted), dtype="str")).dropna()
    is_near = (_letters(forms).isin(asked) & ~forms.isin(forms_of(codes))).to_numpy()
    problem = f"Only punctuation sets this apart from a code of the plan's: {quoted(distinct.values[is_near])}."
    remedy = "It does not count as that code until it is corrected."
    sheet.note(distinct.spread(is_near), column, problem, remedy, prominent=True)


def note_near_categories(sheet: Sheet, column: str, usual: dict[str, str], counts: dict[str, int]) -> None:
    """Note the likes of `(Rash)` beside `Rash`. `usual` gives the category of each spelling, and `counts` its rows."""
    if not 1 < len(usual) <= _MOST_SPELLINGS:
        return
    names = pd.Series(list(dict.fromkeys(usual[each] for each in sorted(usual, key=lambda v: (-counts[v], v)))))
    letters = _letters(names.astype("str").str.lower())
    is_later = letters.duplicated() & letters.notna()
    if not is_later.any():
        return
    distinct, alike = sheet.distinct(column), names[letters.isin(letters[is_later])]
    rarer = distinct.values.map(usual).isin(names[is_later]).to_numpy()
    problem = f"Only punctuation sets these categories apart: {quoted(alike)}."
    sheet.note(distinct.spread(rarer), column, problem, "They count apart until that is corrected.", prominent=True)


def _letters(forms: pd.Series) -> pd.Series:
    """Return the letters of each form that is only words. Beside a digit or a lone letter, as in T2*, a mark counts."""
    bare = forms.str.replace(_MARKS, "", regex=True).str.replace(r"-+([^-])", r"\1", regex=True)
    return bare.where(bare.str.isalpha() & (bare.str.len() > 1))
