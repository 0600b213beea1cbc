"""The few shapes that a plan's fields have, read from the JSON Schema of its models."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any

from app.plan_editing.values import ABSENT
from app.plans.schema import plan_schema

Schema = dict[str, Any]


@dataclass(frozen=True)
class Scalar:
    types: frozenset[str]
    """The JSON types that may be typed freely, beside the `choices`."""
    choices: tuple[Any, ...] = ()
    is_date: bool = False

    @property
    def is_choice(self) -> bool:
        return self.types <= {"null"}

    @property
    def is_code(self) -> bool:
        """Whether it is a value as the data has it."""
        return {"string", "boolean"} <= self.types

    @property
    def is_number(self) -> bool:
        return not self.is_choice and self.types <= {"number", "integer", "null"}


@dataclass(frozen=True)
class Items:
    item: "Shape"
    may_be_single: bool = False


@dataclass(frozen=True)
class Named:
    item: "Shape"


@dataclass(frozen=True)
class Field:
    shape: "Shape"
    is_required: bool = False
    default: Any = None
    description: str = ""


@dataclass(eq=False)
class Group:
    title: str
    description: str
    fields: dict[str, Field] = field(default_factory=dict, repr=False)


@dataclass(eq=False)
class Kinds:
    """Groups of which `type` picks one."""

    kinds: dict[str, Group]

    def group_for(self, value: Any) -> Group:
        """Return the value's own kind, with `type` as a choice among them all."""
        own = self.kinds.get(str(value.get("type"))) if isinstance(value, dict) else None
        choice = Field(Scalar(frozenset(), tuple(self.kinds)), True, None, "Save to see the fields of another kind.")
        others = {name: each for name, each in own.fields.items() if name != "type"} if own else {}
        return Group(own.title if own else "", own.description if own else "", {"type": choice} | others)


@dataclass(frozen=True)
class Either:
    """Ways to write one field, the simplest first."""

    options: tuple["Shape", ...]


Shape = Scalar | Items | Named | Group | Kinds | Either
Settled = Scalar | Items | Named | Group


@cache
def plan_shape() -> Group:
    return shape_of(plan_schema())


def shape_of(schema: Schema) -> Group:
    return _Reader(schema.get("$defs", {})).group("", schema)


def settled(shape: Shape, value: Any) -> Settled | None:
    """Return the shape in which a value is written, or None if it fits none."""
    if isinstance(shape, Either):
        return next(filter(None, (settled(option, value) for option in shape.options)), None)
    found = shape.group_for(value) if isinstance(shape, Kinds) else shape
    if value is ABSENT or value is None:
        return found
    if isinstance(found, Items):
        return found if isinstance(value, list) or (found.may_be_single and settled(found.item, value)) else None
    fits = not isinstance(value, dict | list) if isinstance(found, Scalar) else isinstance(value, dict)
    return found if fits else None


def listed(shape: Items, value: Any) -> list[Any]:
    """Return a list's items. A null alone is an item only among codes, where it stands for a blank cell."""
    is_code = isinstance(shape.item, Scalar) and shape.item.is_code
    return value if isinstance(value, list) else [] if value is ABSENT or (value is None and not is_code) else [value]


class _Reader:
    def __init__(self, definitions: dict[str, Schema]) -> None:
        self.definitions, self.groups = definitions, dict[str, Group]()

    def group(self, name: str, schema: Schema) -> Group:
        if name not in self.groups:
            # It is entered before its fields are read, since a condition holds conditions.
            group = self.groups[name] = Group(schema.get("title", name), schema.get("description", ""))
            for key, each in schema.get("properties", {}).items():
                is_required = key in schema.get("required", ())
                group.fields[key] = Field(
                    self.shape(each), is_required, each.get("default"), each.get("description", "")
                )
        return self.groups[name]

    def shape(self, schema: Schema) -> Shape:
        options = self._options(schema)
        plain = [each for each in options if each.get("type") not in ("array", "object") and "oneOf" not in each]
        others = [self._compound(each) for each in options if each not in plain]
        scalar = _scalar(plain)
        shapes = [scalar, *others] if not others or scalar.choices or not scalar.is_choice else others
        for each in others:
            if isinstance(each, Items) and len(shapes) > 1:
                inner = each.item.options if isinstance(each.item, Either) else (each.item,)
                rest = [one for one in shapes if one is not each and not any(_covers(it, one) for it in inner)]
                if len(rest) < len(shapes) - 1:
                    shapes = [Items(each.item, may_be_single=True), *rest]
        return shapes[0] if len(shapes) == 1 else Either(tuple(shapes))

    def _options(self, schema: Schema) -> list[Schema]:
        if "$ref" in schema:
            name = schema["$ref"].rpartition("/")[2]
            return self._options(self.definitions[name] | {"name": name})
        options = schema.get("anyOf") or ([] if "discriminator" in schema else schema.get("oneOf", []))
        return [each for option in options for each in self._options(option)] or [schema]

    def _compound(self, schema: Schema) -> Shape:
        if "oneOf" in schema:
            kinds = self._options({"anyOf": schema["oneOf"]})
            return Kinds({each["properties"]["type"]["const"]: self.group(each["name"], each) for each in kinds})
        if schema["type"] == "array":
            return Items(self.shape(schema.get("items") or {"anyOf": schema["prefixItems"]}))
        if "properties" in schema:
            return self.group(schema["name"], schema)
        entries = [*schema.get("patternProperties", {}).values()] or [schema["additionalProperties"]]
        return Named(self.shape(entries[0]))


def _scalar(options: list[Schema]) -> Scalar:
    choices = [choice for each in options for choice in each.get("enum", [each["const"]] if "const" in each else [])]
    types = {each["type"] for each in options if "enum" not in each and "const" not in each}
    if types - {"null"} == {"boolean"}:
        choices, types = [*choices, True, False], types - {"boolean"}
    return Scalar(frozenset(types), tuple(choices), any(each.get("format") == "date" for each in options))


def _covers(item: Shape, other: Shape) -> bool:
    if isinstance(item, Scalar) and isinstance(other, Scalar):
        return other.types - {"null"} <= item.types and set(other.choices) <= set(item.choices)
    return item == other
