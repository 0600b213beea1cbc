"""A change that an amendment declared to be clerical. Only people can judge that, so the board is told what it was."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from textwrap import shorten
from typing import Any

from app.ledger.terms import PlannedTest

_MOST_LISTED, _LONGEST_VALUE = 6, 80


@dataclass(frozen=True)
class ClericalChange:
    reason: str
    before: PlannedTest
    after: PlannedTest

    def in_words(self) -> str:
        """Give the amendment's reason, and then what differs between the two definitions."""
        old, new = json.loads(self.before.hypothesis), json.loads(self.after.hypothesis)
        reason = f"{self.reason.rstrip('.')}."
        # A hypothesis that was imported from old results has no definition to compare.
        if old.get("type") != new.get("type"):
            return reason
        found = list(_differences((), old, new))
        rest = [f"and {len(found) - _MOST_LISTED} more"] if len(found) > _MOST_LISTED else []
        return f"{reason} What changed: {'; '.join([*found[:_MOST_LISTED], *rest])}."


def _differences(path: tuple[str, ...], old: Any, new: Any) -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict):
        for name in sorted(old | new):
            yield from _differences(path if name == "outcome" else (*path, name), old.get(name), new.get(name))
    elif _are_sections(old) and _are_sections(new) and len(old) == len(new):
        for place, pair in enumerate(zip(old, new, strict=True), start=1):
            yield from _differences((*path, str(place)), *pair)
    elif old != new:
        was, now = (shorten(_written(each), _LONGEST_VALUE, placeholder=" …") for each in (old, new))
        yield f"{' '.join(path)}, from {was} to {now}"


def _are_sections(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(each, dict) for each in value)


def _written(value: Any) -> str:
    return "none" if value is None else json.dumps(value, ensure_ascii=False).replace('"', "")
