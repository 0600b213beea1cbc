"""A hypothesis is known by what it means, and not by its name.

Each definition here has every name resolved, and leaves out labels, methods of analysis and fields at their defaults.
So a release that adds a field changes no hypothesis. The ledger stores these, so their form must not change.
"""

import json
from typing import Any

from app.endpoints.base.fields import AdverseEventEndpoint, Endpoint
from app.endpoints.base.roles import Roles, dealt
from app.language.conditions import Condition
from app.language.reads import ADVERSE_EVENTS, Read, reads_of
from app.language.section import Code, Section
from app.language.tables import Arm
from app.plans.derived import DerivedBase, derivation_of
from app.plans.plan import Plan

Definition = dict[str, Any]

_CODES = {"is", "is_not", "event", "present", "missing", "series", "value", "competing"}
_FLAGS = {"event", "present"}
# These are kept apart from the reader's own list of spellings, which may grow.
_SPELLINGS = {"y": "yes", "true": "yes", "n": "no", "false": "no"}
_WORDS = {"type", "take", "unit", "labels", "missing_as"}
_TABLES = {"table", "in"}
_UNORDERED = {"all", "any", "column", "readers", "add", "subtract", "per", "parts"}


def as_text(definition: Definition) -> str:
    return json.dumps(_without_blanks(definition), sort_keys=True, ensure_ascii=False, separators=(",", ":"))


def question(plan: Plan, endpoint: Endpoint, treatment: Arm | None, restarted_after: int | None) -> Definition:
    """Return what no clerical change can touch."""
    factor, names = plan.factors.get(treatment.name) if treatment else None, [arm.name for arm in plan.arms]
    compared = [*factor.given, *factor.against] if factor else [treatment.name, plan.control.name] if treatment else []
    arms = [names.index(name) for name in compared] or None
    return endpoint.question() | {"arms": arms, "after": restarted_after}


def roles(plan: Plan, endpoint: Endpoint, treatment: Arm | None) -> Roles:
    """Return what a clerical change may rename, but may not otherwise change."""
    found = endpoint.roles() | {"the arm in which a subject counts": plan.population(endpoint.population).arm}
    if treatment is None:
        return found
    compared = treatment.codes, plan.control_against(treatment.name).codes
    others = [code for arm in plan.arms for code in arm.codes if not any(code in each for each in compared)]
    return found | dealt("the meaning of the arms' codes", *compared, others)


def definition(
    plan: Plan, name: str, endpoint: Endpoint, treatment: Arm | None, restarted_after: int | None
) -> Definition:
    """Define a hypothesis. `endpoint` is that of `name`, with any change that a restart or a step makes."""
    population = plan.population(endpoint.population)
    change = plan.arm_changes.get(treatment.name) if treatment else None
    return endpoint.question() | {
        "outcome": _outcome(plan, name, endpoint),
        "subjects": _subjects(plan),
        "population": _condition(plan, None, population.where),
        "as_treated": population.arm == "actual" or None,
        "treatment": _codes(treatment.codes) if treatment else None,
        "control": _codes(plan.control_against(treatment.name).codes) if treatment else None,
        # An arm's closing changes none of the looks that it has had, so only its joining is part of the hypothesis.
        "joined": str(change.joined) if change and change.joined else None,
        "restarted_after": restarted_after,
    }


def _subjects(plan: Plan) -> Definition:
    table = plan.subjects
    return {
        "where": _condition(plan, None, table.where),
        "safety_only": _condition(plan, None, table.safety_only),
        "missing": _codes(list(plan.reading.missing)) or None,
    }


def _outcome(plan: Plan, name: str, endpoint: Endpoint) -> Definition:
    stated = plan.supporting_endpoints.get(name)
    if isinstance(stated, AdverseEventEndpoint):
        where = _condition(plan, ADVERSE_EVENTS, stated.where)
        return {"table": ADVERSE_EVENTS, "where": where, "rows": _rows(plan, ADVERSE_EVENTS)}
    own = [] if endpoint.components else reads_of(endpoint.table, *endpoint.outcome_columns())
    reads = [*own, *reads_of(None, *endpoint.subject_columns())]
    outcome: Definition = _resolved(plan, _stated(endpoint, set(endpoint.outcome_fields)), _derivations(plan, reads))
    if endpoint.components:
        outcome["components"] = [_outcome(plan, name, each) for each in endpoint.components]
    return outcome | endpoint.implied_outcome() | {"table": _table(plan, endpoint.table)}


def _table(plan: Plan, name: str | None, within: tuple[DerivedBase, ...] = ()) -> Definition | str | None:
    if name not in plan.tables:
        return name
    return {"file": (plan.tables[name].file or "").casefold()} | _rows(plan, name, within)


def _rows(plan: Plan, name: str, within: tuple[DerivedBase, ...] = ()) -> Definition:
    """Define how a table's rows are made from its file's."""
    if (table := plan.shape_of(name)) is None:
        return {}
    unpivot = table.unpivot and json.loads(table.unpivot.model_dump_json().casefold())
    return {"where": _condition(plan, name, table.where, within), "unpivot": unpivot}


def _condition(
    plan: Plan, table: str | None, condition: Condition | None, within: tuple[DerivedBase, ...] = ()
) -> Definition | None:
    if condition is None:
        return None
    reads = [Read(table, column) for column in condition.columns()]
    resolved: Definition = _resolved(plan, _stated(condition), _derivations(plan, reads, within), within)
    return resolved


def _derivations(plan: Plan, reads: list[Read], within: tuple[DerivedBase, ...] = ()) -> dict[str, Definition]:
    """Define each derived column among these. `within` ends a circle through a filter on a table's own column."""
    found = {}
    for read in reads:
        each = derivation_of(read, plan.derived)
        if each is not None and each not in within:
            inner = (*within, each)
            sources = _derivations(plan, [*each.inputs(), *each.anchors()], inner)
            found[read.folded] = _resolved(plan, _stated(each), sources, inner)
    return found


def _stated(section: Section, fields: set[str] | None = None) -> Definition:
    return section.model_dump(mode="json", by_alias=True, exclude_defaults=True, include=fields)


def _resolved(
    plan: Plan, value: Any, derived: dict[str, Definition], within: tuple[DerivedBase, ...] = (), key: str = ""
) -> Any:
    """Put each derived column's definition in the place of its name, and even out what makes no difference."""
    # A derived column's `event` names a column, where an endpoint's lists codes.
    if key in _CODES and (isinstance(value, list) or key not in _FLAGS):
        codes = _codes(value if isinstance(value, list) else [value])
        return _flags(codes) if key in _FLAGS else codes
    if key in _WORDS:
        return value
    if key in _TABLES:
        return _table(plan, value, within)
    if isinstance(value, dict):
        return {name: _resolved(plan, each, derived, within, name) for name, each in value.items() if name != "label"}
    if isinstance(value, list):
        items = [_resolved(plan, each, derived, within) for each in value]
        return sorted(items, key=lambda item: json.dumps(item, sort_keys=True)) if key in _UNORDERED else items
    return derived.get(value.casefold(), value.casefold()) if isinstance(value, str) else value


def _codes(codes: tuple[Code, ...] | list[Code]) -> list[str]:
    texts = (f"{code:g}" if type(code) is float else str(code).strip().casefold() for code in codes)
    return sorted({_SPELLINGS.get(text, text) for text in texts})


def _flags(codes: list[str]) -> list[str] | None:
    """Write 1 and 0 as yes and no, and leave out a plain yes, which is the default."""
    flags = sorted({{"1": "yes", "0": "no"}.get(code, code) for code in codes})
    return None if flags == ["yes"] else flags


def _without_blanks(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_blanks(each) for each in value]
    if not isinstance(value, dict):
        return value
    kept = {name: _without_blanks(each) for name, each in value.items()}
    return {name: each for name, each in kept.items() if each is not None and each != {}}
