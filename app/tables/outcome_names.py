"""Whether a file's column plainly names an outcome of the plan.

A wrong outcome gives a wrong result that no data check can catch, so likeness of spelling or of values is not enough.
Every word of the column's name must be one of the plan's own for the outcome.
"""

import re

from app.tables.likeness import Wanted, fits
from app.tables.table import Table

_FILLER = (
    "a an the of at by in on to within after is was did has had any patient subject participant yes no y n yn flag fl "
    "status score value result outcome date dt day week month year hour kg g mg cm mm ml l dl mmol mmhg point"
)
_ENDING = re.compile(r"(?<=\w{3})(ations?|ions?|ments?|ing|ed|es|e|s)$")
_SYNONYMS = dict.fromkeys(("die", "died", "dead", "deceased", "mortality", "dth"), "death")


def names_the_outcome(wanted: Wanted, table: Table, column: str) -> bool:
    """Say whether a column has the outcome's name or label, in any order and form of the words, and values that fit."""
    ours = [_stems(name) for name in (wanted.name, wanted.label) if name]
    theirs = [_stems(name) for name in (column, table.labels.get(column)) if name]
    known, idle = set().union(*ours), _stems(_FILLER)
    is_named = any(
        words == own or (words - idle <= known and set() < own - idle <= words) for words in theirs for own in ours
    )
    return is_named and fits(wanted, table, column)


def _stems(name: str) -> set[str]:
    # A legend, as in "Died (1 = yes)", is no part of the name.
    name = re.sub(r"\([^()]*=[^()]*\)", "", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))
    return {_SYNONYMS.get(word) or _ENDING.sub("", word) for word in re.findall(r"[^\W\d_]+|\d+", name.casefold())}
