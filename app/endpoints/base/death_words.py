"""Whether a label in a plan, or a code in the data, speaks of death."""

import re

_ABOUT_DEATH = re.compile(r"\b(deaths?|dead|died|deceased|mortality|survival|alive)\b", re.IGNORECASE)
# Any other word may change the meaning, as in "graft survival", "death or stroke" and "alive and at home".
_QUALIFIERS = re.compile(
    r"[0-9]+[dhmy]?|all|any|causes?|overall|total|os|from|of|to|the|in|at|by|within|through|until|before|after|during|"
    r"time|due|subject|patient|study|trial|follow|up|randomi[sz]ation|enroll?ment|hospital|icu|discharge|"
    r"cardiovascular|cv|cardiac|(hour|day|week|month|year)s?|one|two|three|five|six|twelve|thirty|ninety"
)
_NARROWS_NOTHING = re.compile(r"all|any|causes?|overall|total|os|from|of|to|time")


def mentions_death(text: str) -> bool:
    return _ABOUT_DEATH.search(text) is not None


def means_death(text: str) -> bool:
    """Say whether these words are about the subject's death, or survival, and about no other outcome.

    >>> [means_death(each) for each in ("28-day mortality", "Overall survival", "Progression-free survival")]
    [True, True, False]
    """
    return mentions_death(text) and all(map(_QUALIFIERS.fullmatch, _other_words(text)))


def means_any_death(text: str) -> bool:
    """Say whether these words are about death from any cause, in any place and at any time.

    >>> [means_any_death(each) for each in ("Overall survival", "Cardiovascular death", "28-day mortality")]
    [True, False, False]
    """
    return mentions_death(text) and all(map(_NARROWS_NOTHING.fullmatch, _other_words(text)))


def _other_words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", _ABOUT_DEATH.sub(" ", text).casefold())
