"""Extra analyses: what the statistician adds, in the plan's language, without amending the plan.

The extended plan serves only to read and run them. The open analysis and the ledger never see it.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from app.language.analyses import EVERY
from app.language.problems import InvalidPlan, Problem
from app.language.reads import Read
from app.plans.analyses import AnyAnalysis
from app.plans.consistency import inconsistencies
from app.plans.loading import parsed, refuse_if_any, validated
from app.plans.plan import Plan
from app.record import Record

_NAMED_SECTIONS = ("supporting_endpoints", "derived", "tables", "populations")
_NO_DISPLAY = "This only adds rows to a table of the plan's own. Use `type: {}`."
_REFUSED_TYPES = {
    "testing-order": "A testing order spends alpha, so it needs an amendment. Use `type: comparison`.",
    "overview": _NO_DISPLAY.format("event-groups"),
    "exclusions": _NO_DISPLAY.format("description"),
}


class Extra(Record):
    name: str
    text: str
    """YAML or JSON, with `analyses` and whatever supporting endpoints, columns, tables and populations they need."""


@dataclass(frozen=True)
class Extended:
    plan: Plan
    """Its analyses are the extra ones, and then the plan's own."""
    analyses: tuple[AnyAnalysis, ...]
    definition: str
    """The extra's text as JSON, without its comments."""


def extended(plan: Plan, extra: Extra) -> Extended:
    """Add an extra analysis to a copy of the plan, or raise InvalidPlan with each problem at its line in the extra."""
    document = parsed(extra.name, extra.text)
    values = document.values
    if not (isinstance(values, dict) and isinstance(values.get("analyses"), list) and values["analyses"]):
        text = "Write `analyses:`, and under it a list with a dash before each analysis, as in a plan."
        raise InvalidPlan(extra.name, [Problem((), text, 1)])
    refuse_if_any(extra.name, document, list(_overreaching(plan, values)))
    sections = {name: getattr(plan, name) for name in plan.model_fields_set}
    sections |= {name: getattr(plan, name) | values[name] for name in _NAMED_SECTIONS if name in values}
    sections["analyses"] = [{"at": EVERY} | each if isinstance(each, dict) else each for each in values["analyses"]]
    alone = validated(extra.name, document, sections)
    whole = alone.model_copy(update={"analyses": (*alone.analyses, *plan.analyses)})
    refuse_if_any(extra.name, document, list(_shadowing(plan, whole)) or _new_problems(plan, alone))
    return Extended(whole, alone.analyses, json.dumps(values, ensure_ascii=False))


def _overreaching(plan: Plan, values: dict[str, Any]) -> Iterator[Problem]:
    for section, entries in values.items():
        if section == "analyses":
            yield from _not_allowed(entries)
        elif section not in _NAMED_SECTIONS:
            allowed = ", ".join(f"`{name}`" for name in ("analyses", *_NAMED_SECTIONS))
            yield Problem((section,), f"An extra analysis may have only {allowed}. Anything else needs an amendment.")
        elif not isinstance(entries, dict):
            yield Problem((section,), "This should be a section of `name: value` lines.")
        else:
            taken = {name.strip().casefold() for name in getattr(plan, section)}
            for name in (each for each in entries if each.strip().casefold() in taken):
                yield Problem((section, name), "The plan already defines this. Use the plan's, or choose another name.")


def _not_allowed(analyses: list[Any]) -> Iterator[Problem]:
    for index, each in enumerate(analyses):
        if isinstance(each, dict) and (why := _REFUSED_TYPES.get(str(each.get("type")).strip())):
            yield Problem(("analyses", index, "type"), why)
        if isinstance(each, dict) and each.get("shown_masked"):
            yield Problem(("analyses", index, "shown_masked"), "Only the plan can show more under a mask. Remove this.")


def _shadowing(plan: Plan, whole: Plan) -> Iterator[Problem]:
    """Refuse a derived column that would stand in for one that the plan reads, and so change what an endpoint means."""
    for name, each in whole.derived.items():
        is_known_table = each.target is None or plan.shape_of(each.target) is not None
        if name not in plan.derived and is_known_table and Read(each.target, name) in plan.named_in(each.target):
            yield Problem(("derived", name), "The plan reads a column of this name. Choose another name.")


def _new_problems(plan: Plan, alone: Plan) -> list[Problem]:
    """List the inconsistencies that the extra brings.

    No open report reads its populations, so they may rest on outcomes, as if the plan had opened those.
    """
    opened = {"open": (*plan.open, "pooled-outcomes")}
    known = set(inconsistencies(plan.model_copy(update=opened | {"analyses": ()})))
    return [each for each in inconsistencies(alone.model_copy(update=opened)) if each not in known]
