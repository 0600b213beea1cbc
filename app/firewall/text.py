"""Checks on the text that people type."""

import re
import unicodedata

from app.firewall.refusals import Refused


def typed_text(text: str, what: str, *, longest: int, lines: bool = False, required: bool = True) -> str:
    """Check a text that someone typed, and return it trimmed.

    Control characters are refused: PostgreSQL cannot store some, and headers break.
    """
    text = text.replace("\r\n", "\n").strip()
    if required and not text:
        raise Refused(f"Enter {what}.")
    if len(text) > longest:
        raise Refused(f"Shorten {what} to at most {longest:,} characters.")
    allowed = "\n\t" if lines else ""
    if any(unicodedata.category(character) in ("Cc", "Cs") and character not in allowed for character in text):
        raise Refused(f"Remove the control characters from {what}.")
    return text


def typed_address(email: str) -> str:
    address = typed_text(email, "the e-mail address", longest=254).lower()
    if not re.fullmatch(r'[^@\s<>,;:"()]+@[^@\s<>,;:"()]+', address):
        raise Refused("Enter an e-mail address such as name@example.org.")
    return address
