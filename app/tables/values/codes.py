"""Flags, and the form in which cells are compared with the codes of a plan."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from app.tables.values.column import Distinct, Mask, matches

# T and F are left out: as codes they are as often "test", "female" or "fatal", beside an N that means something else.
_YES = "y true checked ja wahr oui vrai sí si sì sim verdadero vero waar"
_NO = "n false unchecked nein falsch non faux não falso nee onwaar"
_YES_OR_NO = dict.fromkeys(_YES.split(), "yes") | dict.fromkeys(_NO.split(), "no")
_WORDS, _DIGITS, _LETTERS = ("yes", "no"), ("1", "0"), ("t", "f")
FLAG_FORMS = frozenset(_WORDS)
_FEW = 200
_LONGEST_CODE = 300
_PLAIN_CODE = r"[A-Za-z0-9][A-Za-z0-9_/-]*"
_NUMBER = re.compile(r"([-+]?)(0|[1-9][0-9]*|)(?:[.,]([0-9]+))?")
# Quotes around a code, and marks that end it. A star counts only after a word, since A* and T2* are codes of their own.
_PUNCTUATED = re.compile(
    r"""(?:[,;](?![0-9])|['"“”‘`])* ?(\w(?:.*?[^ .,;:!'"“”`])??) ?(?:[.,;:!'"“”`]|(?<=[a-z]{3})\*)*"""
)
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")


@dataclass(frozen=True)
class ParsedFlags:
    values: pd.Series[bool]
    unreadable: pd.Series[bool]


def parse_flags(text: pd.Series[str]) -> ParsedFlags:
    column = Distinct.of(text)
    forms = pd.Series([comparable_value(value) for value in column.values], dtype="str")
    is_yes, is_no = forms.isin(["yes", "t", "1"]).to_numpy(), forms.isin(["no", "f", "0"]).to_numpy()
    values = column.spread(is_yes).astype("boolean").where(column.spread(is_yes | is_no))
    return ParsedFlags(values, column.spread(~(is_yes | is_no | column.is_missing())))


def forms_for(column: Distinct, forms: pd.Series[str], wanted: Collection[str]) -> set[str]:
    """Return the wanted forms, with their twins where the column is a flag that is written unlike the plan's."""
    if not {"yes", "no", "1", "0"} & set(wanted):
        return set(wanted)
    held, twins = set(forms[~column.is_missing()].tolist()), []
    # Beside a 2 and no 0, a 1 is as often "no" as "yes".
    if "2" not in held or "0" in held:
        twins.append((_WORDS, _DIGITS))
    if held <= set(_WORDS):
        twins.append((_DIGITS, _WORDS))
    if held <= set(_LETTERS):
        twins += [(_WORDS, _LETTERS), (_DIGITS, _LETTERS)]
    return {*wanted, *(twin for pair in twins for form, twin in zip(*pair, strict=True) if form in wanted)}


def comparable(text: pd.Series[str]) -> pd.Series[str]:
    """Apply `comparable_value` to every cell. Blank cells stay missing, and NA is a code like any other."""
    column = Distinct.of(text)
    if len(column.values) <= _FEW:
        few = pd.array([comparable_value(value) or None for value in column.values.tolist()], dtype="str")
        return pd.Series(few.take(column.codes), index=text.index, name=text.name)
    forms = column.values.str.lower()
    # Identifiers can be millions, and most need nothing but lower case.
    needs_more = ~matches(column.values, _PLAIN_CODE) | forms.isin(list(_YES_OR_NO)).to_numpy()
    forms[needs_more] = pd.array([comparable_value(value) for value in column.values[needs_more].tolist()], dtype="str")
    return pd.Series(forms.where(forms != "").array.take(column.codes), index=text.index, name=text.name)


def comparable_value(value: str | int | float | bool) -> str:
    """Give one spelling to all the ways to write the same code: 1.0 is 1 and "Y." is yes, but 001 is not 1."""
    if isinstance(value, float):
        value = np.format_float_positional(value, trim="-")
    text = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", str(value)).casefold())
    text = " ".join(text.replace("−", "-").replace("’", "'").split())
    text = without_stray_marks(text)
    return _YES_OR_NO.get(text) or _plain_number(text) or text


def forms_as_coded(forms: set[str], choices: Mapping[str, str]) -> set[str]:
    """Put the code in the place of each form that is a label of a data dictionary.

    A label that is a number is passed over, since it could be another choice's code. Where yes or no is a label,
    the 1 or 0 that is listed beside it is only another way to write it, and not a code of its own.
    """
    pairs = [(comparable_value(code), comparable_value(label)) for code, label in choices.items()]
    named = forms - {code for code, _ in pairs}
    found = [(code, label) for code, label in pairs if label in named and not _plain_number(label)]
    labels = {label for _, label in found}
    twins = {digit for word, digit in zip(_WORDS, _DIGITS, strict=True) if word in labels}
    return (forms - labels - twins) | {code for code, _ in found}


def strays_among_digits(column: Distinct) -> Mask:
    """Flag the likes of UNK and 9 in a column that otherwise has only 0 and 1, or 1 and 2."""
    forms = comparable(column.values).fillna("")
    is_known = forms.isin(["0", "1", "2"]).to_numpy()
    is_stray: Mask = ~is_known & ~column.is_missing()
    held = set(forms[is_known].tolist())
    is_scale = len(held) > 2 or matches(forms[is_stray], r"(?:[3-6]|[1-5][0-9]|[0-9]+\.[0-9]+)(?: .*)?").any()
    return is_stray & (bool(held) and not is_scale)


def without_stray_marks(text: str) -> str:
    """Take off the quotes around a code, and the likes of a full stop or a comma after it."""
    match = _PUNCTUATED.fullmatch(text) if len(text) <= _LONGEST_CODE else None
    return match[1] if match else text


def forms_of(codes: Iterable[str | int | float | bool | None]) -> set[str]:
    """Return the comparable forms of a plan's codes, but for the blank."""
    return {comparable_value(code) for code in codes if code is not None}


def _plain_number(text: str) -> str | None:
    match = _NUMBER.fullmatch(text)
    if not match or not (match[2] or match[3]) or _MAYBE_THOUSANDS.fullmatch(text):
        return None
    size = f"{match[2] or 0}.{match[3] or ''}".rstrip("0").removesuffix(".")
    return f"-{size}" if match[1] == "-" and size != "0" else size
