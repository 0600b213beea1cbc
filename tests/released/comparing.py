"""How today's reviews differ from the frozen ones. A new field is no difference."""

import reprlib
from difflib import unified_diff
from math import isclose

from tests.released import fixtures
from tests.released.chains import CHAINS
from tests.released.running import hold, outputs

# Processors differ in the last digits of a sum, and a search for a root carries that further.
_RELATIVE, _NEAR_ZERO = 1e-7, 1e-12
_RECORD = "The record of looks"
_SHORT = reprlib.Repr()
_SHORT.maxstring = 240


def chain_differences(name):
    chain, frozen = CHAINS[name], fixtures.read(name)
    if len(frozen) != len(chain.reviews):
        yield f"{name}: {len(frozen)} reviews are frozen, and the chain has {len(chain.reviews)}"
        return
    today = outputs(chain)
    for place, review in enumerate(chain.reviews):
        title = f"{name}, step {place + 1} ({frozen[place]['results']['open']['occasion']['name']})"
        found = list(review_differences(frozen[place], today[place]))
        yield from _under(title, found)
        # A trial that is under way at an upgrade builds on results that lack the new fields.
        if place and list(value_differences(today[place - 1]["results"], frozen[place - 1]["results"])):
            upgraded = list(review_differences(frozen[place], hold(chain, review, frozen[place - 1]["results"])))
            yield from _under(f"{title}, built on the frozen step {place}", upgraded if upgraded != found else [])


def review_differences(frozen, today):
    yield from value_differences(frozen["results"], today["results"])
    for report in ("open report", "closed report"):
        changes = list(unified_diff(frozen[report], _as_frozen(today[report], frozen[report]), n=0, lineterm=""))[2:]
        yield from (f"{report}: {line[0]} {line[1:]}" for line in changes if not line.startswith("@@"))


def _as_frozen(lines, frozen):
    """Leave out the record of looks, which ends a report, if the frozen report is from before there was one."""
    if _RECORD in frozen or _RECORD not in lines:
        return lines
    return lines[: lines.index(_RECORD)]


def value_differences(frozen, today, path="results"):
    if isinstance(frozen, dict) and isinstance(today, dict):
        for name, value in frozen.items():
            if name in today:
                yield from value_differences(value, today[name], f"{path}.{name}")
            else:
                yield f"{path}.{name}: {_SHORT.repr(value)} is gone"
    elif isinstance(frozen, list) and isinstance(today, list):
        if len(frozen) != len(today):
            yield f"{path}: had {len(frozen)} items, has {len(today)}"
        for place, (old, new) in enumerate(zip(frozen, today, strict=False)):
            yield from value_differences(old, new, f"{path}[{place}]")
    elif not _is_same(frozen, today):
        yield f"{path}: was {_SHORT.repr(frozen)}, is {_SHORT.repr(today)}"


def _is_same(frozen, today):
    if {type(frozen), type(today)} in ({float}, {int, float}):
        return isclose(frozen, today, rel_tol=_RELATIVE, abs_tol=_NEAR_ZERO)
    return type(frozen) is type(today) and frozen == today


def _under(title, lines):
    return [title, *(f"  {line}" for line in lines)] if lines else []
