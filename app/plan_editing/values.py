"""A plan's plain values, as they are written. They need not make a valid plan."""

from typing import Any

from app.language.problems import InvalidPlan, Problem
from app.plans.loading import parsed

FILE = "plan.yaml"
ABSENT: Any = object()
"""Stands for a field that is not written, which differs from one that is written as null."""

Sections = dict[str, Any]


def sections_of(text: str, file: str = FILE) -> Sections:
    """Return a text's sections, or raise InvalidPlan if it is not YAML that forms could show."""
    values = parsed(file, text).values
    if not isinstance(values, dict | None):
        raise InvalidPlan(file, [Problem((), "A plan is a set of sections, such as `title`, `arms` and `reviews`.", 1)])
    return values or {}


def is_same(one: Any, other: Any) -> bool:
    """Say whether two values are written alike. To Python 1 is true and 2.80 is 2.8, but not to a plan."""
    if isinstance(one, dict) and isinstance(other, dict):
        return list(one) == list(other) and all(is_same(one[name], other[name]) for name in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(is_same, one, other))
    is_alike = type(one) is type(other) or (isinstance(one, float) and isinstance(other, float))
    return is_alike and str(one) == str(other)


def merged(base: Any, mine: Any, theirs: Any) -> tuple[Any, bool]:
    """Join two edits of one base, and say whether they clashed. Where they did, `mine` stands."""
    if is_same(mine, base):
        return theirs, False
    if is_same(theirs, base) or is_same(theirs, mine):
        return mine, False
    if not (isinstance(mine, dict) and isinstance(theirs, dict)):
        return mine, True
    base = base if isinstance(base, dict) else {}
    joined = {name: merged(*(each.get(name, ABSENT) for each in (base, mine, theirs))) for name in mine | theirs}
    kept = {name: value for name, (value, _) in joined.items() if value is not ABSENT}
    return kept, any(has_clashed for _, has_clashed in joined.values())


def counterparts(old: Any, new: Any) -> dict[Any, Any]:
    """Return, for each name or position of a new section or list, that of the old entry which it continues.

    An entry is followed through a move, an edit or a new name, so that its comments can go with it.
    """
    is_named = isinstance(new, dict)
    before, after = (dict(each) if is_named else dict(enumerate(each)) for each in (old, new))
    found = {step: step for step in after if step in before and (is_named or is_same(before[step], after[step]))}
    left = [step for step in before if step not in found]
    pairs = [(_likeness(before[was], after[now]), was, now) for now in after if now not in found for was in left]
    for likeness, was, now in sorted(pairs, key=lambda pair: (-pair[0], pair[1] != pair[2])):
        is_edited_in_place = not is_named and was == now and len(old) == len(new)
        if (likeness or is_edited_in_place) and now not in found and was not in found.values():
            found[now] = was
    return found


def _likeness(one: Any, other: Any) -> float:
    if is_same(one, other):
        return 2
    if isinstance(one, dict) and isinstance(other, dict) and one:
        return sum(is_same(value, other.get(name, ABSENT)) for name, value in one.items()) / len(one)
    return 0
