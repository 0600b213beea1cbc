"""A plan's values as a form's boxes show them, and what is typed there as values."""

import re
import unicodedata
from typing import Any

from app import bidi
from app.plan_editing.forms.shapes import Scalar
from app.plan_editing.values import ABSENT
from app.plans.document import parse

BLANK = "(blank)"
"""Stands for null, since an empty box means that a field is not stated."""
_TYPED = re.compile(r"-?[0-9]*\.?[0-9]+([eE][-+]?[0-9]+)?|[Tt]rue|[Ff]alse")
_BETWEEN_NUMBERS = re.compile(r"[,;]\s+|[,;]$|;|\s+|,(?=\d*\.|-)|(?<=\.\d),|(?<=\.\d\d),")


def shown(value: Any, *, null: str = "") -> str:
    if value is ABSENT or value is None:
        return null if value is None else ""
    return str(value).lower() if isinstance(value, bool) else cleaned(str(value))


def cleaned(text: str) -> str:
    """Return typed text as one line, without the characters that YAML cannot hold or that nobody can see."""
    spaced = (" " if each.isspace() else each for each in bidi.without_controls(text))
    return "".join(each for each in spaced if unicodedata.category(each) not in ("Cc", "Cs", "Cn")).strip()


def value_of(shape: Scalar, text: str) -> Any:
    """Return what a box holds. What is not the number that it should be stays text, for the plan's check to name."""
    if not text:
        return ABSENT
    for choice in shape.choices:
        if shown(choice) == text:
            return choice
    if text == BLANK and "null" in shape.types:
        return None
    number = text.replace("−", "-") if shape.is_number else text
    return parse(number).values if shape.types - {"string", "null"} and _TYPED.fullmatch(number) else text


def numbers_in(text: str) -> list[str]:
    """Split a box of several numbers. 0,5 and 1,200 stay whole, and so are refused and not misread."""
    return [each for each in _BETWEEN_NUMBERS.split(text) if each]
