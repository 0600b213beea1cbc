"""The codes that a trial's database writes in place of a value that it does not have."""

from __future__ import annotations

import numpy as np
import numpy.typing as npt

from app.tables.values.column import Distinct, Mask, matches
from app.tables.values.numbers import parse_numbers

# Castor's marks, and those of the null flavours that REDCap offers which can mean nothing else.
_MARKS = r"(?i)##USER_MISSING_9[5-9]##|missing \([a-z ]+\)|NASK|ASKU|NAVU"
_MARKS += r"|(?:0?1[-/.]0?1[-/.]299[5-9]|299[5-9]-01-01)(?:[; T]00:00(?::00)?)?"
# Castor's five reasons, and the runs of digits that are usual elsewhere.
_NEGATIVE = (-95, -96, -97, -98, -99, -666, -777, -888, -997, -998, -999, -7777, -8888, -9999, -99999)
_NEGATIVE_TEXT = rf"(?:{'|'.join(map(str, _NEGATIVE))})(?:[.,]0+)?"
# These are often true values too.
_DOUBTFUL = (-7, -8, -9, -66, -77, -88, 88, 99, 777, 888, 998, 999, 999.9, 7777, 8888, 9998, 9999, 99999, 999999)
_CODES = [*_NEGATIVE, *_DOUBTFUL]
SUSPECTS = frozenset((*_CODES, -1))
_FEWEST_TO_JUDGE = 4
# So many values show their range well enough for a smaller gap to stand out.
_MANY = 20


def system_codes(column: Distinct) -> Mask:
    """Flag the distinct values that surely stand for a missing one.

    A number such as -99 does so only where no other is negative and it lies far below them, since a change may be -99.
    """
    is_negative_code = matches(column.values, _NEGATIVE_TEXT)
    is_mark = matches(column.values, _MARKS)
    if not is_negative_code.any():
        return is_mark
    others = parse_numbers(column.values[~is_negative_code].str.replace(",", "."), decimal=".").values.dropna()
    is_apart = others.empty or (others.min() >= 0 and others.min() - max(_NEGATIVE) > 2 * others.std(ddof=0))
    return is_mark | (is_negative_code & is_apart)


def doubtful_codes(values: npt.NDArray[np.float64]) -> Mask:
    """Flag the numbers that look like a code for a missing one, such as 999 among ages, and yet may be true."""
    is_suspect = np.isin(values, _CODES)
    others = values[~is_suspect & ~np.isnan(values)]
    # Beside a zero or another negative number, −1 is an ordinary value.
    rest = others[others != -1]
    if _MANY <= len(rest) < len(others) and 0 < rest.min() < rest.max():
        is_suspect, others = is_suspect | (values == -1), rest
    if len(others) < _FEWEST_TO_JUDGE:
        return np.zeros(len(values), dtype=bool)
    least, most = others.min(), others.max()
    is_many = len(others) >= _MANY
    reach = most - least if is_many else 2 * max(most - least, abs(most), abs(least))
    is_far = (values > most + reach) | (values < least - (most - least))
    is_only_negative = (values < 0) & (least >= 0) & (is_many | (values < -9) | (least > most - least))
    doubtful: Mask = is_suspect & (is_far | is_only_negative)
    return doubtful
