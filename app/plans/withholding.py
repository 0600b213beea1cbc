"""A plan as the blinded side may read it: without whatever of a rule its kind has not opened."""

import json
from collections.abc import Iterator, Set
from functools import reduce
from operator import getitem
from typing import Any

import yaml

from app.language.problems import Path
from app.plans.document import parse
from app.plans.plan import Plan
from app.rules.open import blinded_parts, designs_of

_WITHHELD = "withheld from the blinded side"


def is_partly_closed(plan: Plan) -> bool:
    return plan.board.closed_adaptation_rule or any(closed_places(plan))


def closed_part(plan: Plan) -> str:
    """Name what a partly closed plan withholds, for the notice that blinded readers get in its place."""
    return "its adaptation rule" if plan.board.closed_adaptation_rule else "part of its rules"


def closed_places(plan: Plan) -> Iterator[Path]:
    """Yield the place of each stated field of a rule that is not on its kind's allow-list."""
    paths = {design.name: design.path for design in designs_of(plan)}
    for part in blinded_parts(plan):
        for name, rule in part.rules.items():
            stated = rule.model_dump(mode="json", by_alias=True, exclude_unset=True)
            yield from _closed(stated, paths[name], part.open_fields())


def for_the_blinded(plan: Plan, text: str) -> str:
    """Return the plan's text for blinded readers, with its closed fields withheld.

    It is written out anew, since a comment or a stated figure could give a closed field away too.
    """
    values = json.loads(json.dumps(parse(text).values))
    values.pop("check", None)
    for *within, last in closed_places(plan):
        reduce(getitem, within, values)[last] = _WITHHELD
    return yaml.safe_dump(values, sort_keys=False, allow_unicode=True, default_flow_style=None, width=120)


def _closed(value: Any, path: Path, allowed: Set[str]) -> Iterator[Path]:
    """Yield the path of each part of this value that the allow-list does not open.

    `allowed` has the names from this value down. An empty one opens a plain value, and `*` opens a section.
    """
    if not allowed:
        yield path
    elif "*" in allowed:
        return
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _closed(item, (*path, index), allowed)
    elif isinstance(value, dict):
        steps = [name.partition(".") for name in allowed]
        for name, each in value.items():
            yield from _closed(each, (*path, name), {rest for first, _, rest in steps if first == name})
