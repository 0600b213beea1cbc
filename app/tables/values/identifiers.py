"""One spelling for a subject's identifier, whichever program last saved it."""

from __future__ import annotations

from decimal import Decimal

import pandas as pd

from app.tables.values.column import among, as_arrow, matches, may_hold

# pandas writes 1001.0 once a column has a blank, and R writes 100000 as 1e+05.
_POWER = r"[1-9](?:\.[0-9]+)?e\+(?:0[5-9]|1[0-4])"
_WHOLE = rf"(?:0|[1-9][0-9]*)(?:[.,]0{{1,2}})?|{_POWER}|"


def as_whole_numbers(cells: pd.Series[str]) -> pd.Series[str]:
    """Write identifiers such as 1.0 as whole numbers, but only where every cell is one.

    Beside 1.1 and 1.10, a 1.0 is a site and a subject.
    """
    if not may_hold(as_arrow(cells), b".,+"):
        return cells
    if not all(matches(part.fillna(""), _WHOLE).all() for part in (cells.head(100), cells)):
        return cells
    is_power = cells.str.contains("e", regex=False)
    powers = cells[is_power].map(lambda cell: f"{Decimal(cell):f}").astype("str")
    return cells.str.replace(r"[.,]0+$", "", regex=True).mask(is_power, powers)


def respellings(strangers: pd.Series[str], known: pd.Series[str]) -> dict[str, str]:
    """Map each identifier that is not known to the one known identifier that it equals but for letter case."""
    if strangers.empty:
        return {}
    wanted, forms = strangers.str.upper(), known.str.upper()
    found = among(forms, wanted)
    spelling = pd.Series(known[found].array, index=forms[found].array).drop_duplicates()
    spelling = spelling[~spelling.index.duplicated(keep=False)]
    pairs = zip(strangers.tolist(), spelling.reindex(wanted.array).tolist(), strict=True)
    return {theirs: ours for theirs, ours in pairs if isinstance(ours, str)}
