"""Keeps one person's text from reordering the numbers that stand beside it.

Unicode's bidirectional algorithm can do that in two ways. A control such as U+202E reverses all that follows it, so
that 55/156 is drawn as 651/55. And a name in Hebrew or Arabic draws the numbers after it into its own direction, so
that "name: −1.7" is drawn with the sign on the right.
"""

import re

LEFT_TO_RIGHT_MARK = "\u200e"

_CONTROLS = "\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069"
_LETTERS = "\u0590-\u061b\u061d-\u08ff\ufb1d-\ufdff\ufe70-\ufefe\U00010800-\U00010fff\U0001e800-\U0001efff"
_CONTROL = re.compile(f"[{_CONTROLS}]")
_EITHER = re.compile(f"[{_CONTROLS}{_LETTERS}]")
# A phrase goes on over spaces, hyphens and quotes, and over a bare number such as a grade.
_PHRASE = re.compile(f"[{_LETTERS}]+(?:(?: [0-9]+ |[ '\"\u200c\u200d-]+)[{_LETTERS}]+)*")
# What a form sends back must stay as it came, so attributes and text areas are left alone.
_TAG_OR_TEXT = re.compile(r"<textarea\b.*?</textarea>|<[^>]*>|([^<]+)", re.DOTALL)


def without_controls(text: str) -> str:
    return _CONTROL.sub("", text)


def confined(text: str) -> str:
    """Drop a text's controls of direction, and end each right-to-left phrase with an invisible mark that closes it."""
    if not _EITHER.search(text):
        return text
    return _PHRASE.sub(rf"\g<0>{LEFT_TO_RIGHT_MARK}", without_controls(text))


def confined_in_markup(markup: str) -> str:
    """Confine each text between the tags of escaped HTML or SVG."""
    if not _EITHER.search(markup):
        return markup
    return _TAG_OR_TEXT.sub(lambda found: confined(found[1]) if found[1] else found[0], markup)
