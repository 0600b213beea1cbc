"""The grade of an adverse event, written as a number, a word or both."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import pandas as pd

from app.tables.values.column import Mask

GRADE_NAMES = ("Mild", "Moderate", "Severe", "Life-threatening", "Fatal")

_MOST_SPELLINGS = 60
_WORDS = (
    "mild",
    "moderate",
    "severe(?: or medically significant)?",
    "(?:potentially )?life ?threatening(?: consequences| or disabling)?",
    "fatal|death(?: related to (?:ae|adverse event))?",
)
_NUMERALS = ("1|i|one", "2|ii|two", "3|iii|three", "4|iv|four", "5|v|five")
_NUMBER = rf"(?P<named>(?:ctcae |ctc )?(?:grade|grad|gr|g) ?)?(?P<number>{'|'.join(_NUMERALS)})"
_WORD = rf"(?P<word>{'|'.join(_WORDS)})"
# After its number and word, a form may go on with the grade's definition, but not with a second grade.
_DEFINED = rf"{_NUMBER} {_WORD}(?: (?!(?:or|to|and) (?!medically)|{'|'.join(_WORDS)}|grade)[a-z].*)?"
_FORMS = [re.compile(form) for form in (_NUMBER, _WORD, _DEFINED, f"{_WORD} {_NUMBER}", f"0 {_WORD}")]
_SCALE = re.compile(r" ?\((?:nci[ -])?(?:ctcae|ctc|daids)\b[^()]*\)$")


@dataclass(frozen=True)
class Grade:
    grade: int
    """From 1 to 5, as in CTCAE."""
    is_numbered: bool
    is_worded: bool


def read_grade(cell: str) -> Grade | None:
    """Read the likes of `3`, `G3`, `Grade III`, `Severe` and `Grade 3 - Severe`, unless number and word disagree."""
    text = " ".join(re.sub(r"[\W_]+", " ", re.sub(r"(?<=\d)[.,]0$", "", _SCALE.sub("", cell.casefold()))).split())
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if match is None or cell.lstrip().startswith(("-", "<", ">", "≤", "≥")) or cell.endswith("+"):
        return None
    parts = match.groupdict()
    number, word = _place(parts.get("number"), _NUMERALS), _place(parts.get("word"), _WORDS)
    if number and word and number != word:
        # In "1 = Moderate" the number is only the form's own code.
        return None if parts["named"] else Grade(word, is_numbered=False, is_worded=True)
    return Grade(number or word, is_numbered=bool(number), is_worded=bool(word))


def grade_numbers(values: pd.Series) -> dict[str, int]:
    """Return the grade of each of a column's distinct values that has a number, if some are more than a number."""
    return {value: each.grade for value, each in _spelt_out(values).items() if each.is_numbered}


def of_grades(values: pd.Series, wanted: Collection[str]) -> Mask:
    """Flag the distinct values, such as `Grade 3 - Severe`, whose number or word is one of these codes."""
    asked = [each for each in map(read_grade, wanted) if each]
    found = [
        value
        for value, held in (_spelt_out(values) if asked else {}).items()
        if any(
            each.grade == held.grade
            and ((each.is_numbered and held.is_numbered) or (each.is_worded and held.is_worded))
            for each in asked
        )
    ]
    return values.isin(found).to_numpy()


def _spelt_out(values: pd.Series) -> dict[str, Grade]:
    """Read a column as grades only if it says that it is: a G1 or a IV alone could be anything."""
    cells = values.tolist() if len(values) <= _MOST_SPELLINGS else []
    grades = {cell: grade for cell in cells if (grade := read_grade(cell))}
    is_plain = any("gr" in cell.lower() or (each.is_numbered and each.is_worded) for cell, each in grades.items())
    return grades if is_plain else {}


def _place(text: str | None, patterns: tuple[str, ...]) -> int:
    return next((place for place, each in enumerate(patterns, start=1) if text and re.fullmatch(each, text)), 0)
