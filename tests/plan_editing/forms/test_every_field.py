"""The forms are made from the models, so they reach every kind and every field, and change only what is typed."""

from typing import Annotated, Literal

import pytest
from pydantic import Field

from app.endpoints import open as endpoints
from app.language.conditions import Condition
from app.language.section import OneOrMore, Probability, Section, Text
from app.plan_editing.forms.controls import has_own_page
from app.plan_editing.forms.places import Place
from app.plan_editing.forms.shapes import Either, Group, Items, Kinds, Named, Scalar, plan_shape, shape_of
from app.plan_editing.forms.submitted import submitted
from app.plan_editing.forms.typed import shown
from app.plan_editing.starters import starters
from app.plan_editing.values import is_same, sections_of
from app.plans.plan import Plan
from app.rules import open as rules
from tests.support.plan_forms import edited, fields_at

SCHEMA = Plan.model_json_schema()
PLANS = {name: sections_of(each.source) for name, each in starters().items()}
KINDS = [
    (section, kind.fields)
    for section, registry in (("endpoints", endpoints), ("rules", rules))
    for kind in registry.KINDS
    # The others are written as the plan's `diagnostic` section.
    if kind.fields.__name__ in {each.title for each in plan_shape().fields[section].shape.item.kinds.values()}
]


def test_every_kind_that_a_plan_can_list_has_a_form():
    schema = SCHEMA["properties"]
    listed = [next(iter(schema[each]["patternProperties"].values()))["oneOf"] for each in ("endpoints", "rules")]
    assert len(KINDS) == sum(map(len, listed))


@pytest.mark.parametrize(("section", "model"), KINDS, ids=lambda each: getattr(each, "__name__", each))
def test_a_new_entry_of_each_kind_has_a_control_for_each_field(section, model):
    [kind] = model.model_fields["type"].annotation.__args__
    added = edited({}, section, {f"new:{section}": "mine", f"kind:{section}": kind}, f"add:{section}")
    assert added == {section: {"mine": {"type": kind}}}
    fields = fields_at(added, f"{section}.0")
    reached = {each.split(".")[2] for each in (*fields.sent, *fields.actions) if each.count(".") > 1}
    declared = SCHEMA["$defs"][model.__name__]["properties"]
    assert reached >= {name for name, each in declared.items() if "const" not in each}
    assert edited(added, f"{section}.0") == added


def ways_written(place):
    """Each field that is stated, with the type of its value."""
    yield place.parent.shape if isinstance(place.parent.shape, Group) else None, place.name, type(place.value)
    for each in place.children():
        yield from ways_written(each) if each.is_stated else ()


def test_saving_an_untouched_form_changes_nothing():
    seen = set()
    for name, sections in PLANS.items():
        stated = [each for each in Place.root(sections).children() if each.is_stated]
        for page in (*stated, *(each for section in stated for each in section.children() if has_own_page(each))):
            ways = {(getattr(group, "title", ""), *rest, len(page.path)) for group, *rest in ways_written(page)}
            if not ways <= seen:
                assert is_same(edited(sections, page.address), sections), (name, page.address)
            seen |= ways


def type_in(sections, wanted):
    """Enters the value at a place by boxes and buttons alone, and returns the new sections."""

    def here():
        return Place.root(sections).at_address(wanted.address)

    def send(typed):
        return submitted(Place.root(sections), typed)

    shape, address, declared = wanted.shape, wanted.address, wanted.declared.shape
    if isinstance(declared, Either) and here().shape != shape:
        sections = send({"do": f"as-{declared.options.index(shape)}:{address}"})
    if isinstance(shape, Scalar):
        return send({f"value:{address}": shown(wanted.value, null="(blank)")})
    if isinstance(shape, Group):
        sections = send({"do": f"add:{address}"})
        for each in wanted.children():
            sections = type_in(sections, each) if each.is_stated else sections
        return sections
    values = [shown(each.value, null="(blank)") for each in wanted.children() if isinstance(shape.item, Scalar)]
    if isinstance(shape, Items) and values and shape.item.is_choice:
        ticks = {f"value:{address}.{n}": "true" for n, each in enumerate(shape.item.choices) if shown(each) in values}
        return send({f"value:{address}": ""} | ticks)
    if isinstance(shape, Items) and values and shape.item.is_number:
        return send({f"value:{address}": ", ".join(values) + ("," if isinstance(wanted.value, list) else "")})
    for index, each in enumerate(wanted.children()):
        name = each.path[-1] if isinstance(shape, Named) else ""
        if values:
            sections = send({f"value:{each.address}": values[index], f"name:{each.address}": name})
        else:
            kind = each.value["type"] if isinstance(shape.item, Kinds) else ""
            sections = type_in(send({"do": f"add:{address}", f"new:{address}": name, f"kind:{address}": kind}), each)
    return sections


def unordered_tests(plan):
    dumped = plan.model_dump()
    for review in (*dumped["reviews"], dumped["routine_reviews"] or {"tests": ()}):
        review["tests"] = set(review["tests"])
    return dumped | {"open": set(dumped["open"])}


def test_every_example_and_recipe_can_be_typed_into_empty_forms():
    for name, wanted in PLANS.items():
        wanted, sections = {key: each for key, each in wanted.items() if key != "check"}, {}
        for section in Place.root(wanted).children():
            # One section at a time, since each step reads all that has been typed.
            sections |= type_in({}, section) if section.is_stated else {}
        assert unordered_tests(Plan.model_validate(sections)) == unordered_tests(Plan.model_validate(wanted)), name


class Old(Section):
    type: Literal["old"]


class Unforeseen(Section):
    type: Literal["unforeseen"]
    dose: Probability
    """The share of the full dose."""
    columns: OneOrMore[Text] = ()
    only: Condition | None = None


class LaterPlan(Section):
    rules: dict[Text, Annotated[Old | Unforeseen, Field(discriminator="type")]] = {}


def test_a_kind_that_the_forms_have_never_met_needs_no_page():
    shape = shape_of(LaterPlan.model_json_schema())
    sections = edited({}, "rules", {"new:rules": "mine", "kind:rules": "unforeseen"}, "add:rules", shape)
    typed = {"value:rules.0.dose": "0.5", "value:rules.0.columns.0": "age"}
    sections = edited(sections, "rules.0", typed, "add:rules.0.only", shape)
    typed = {"value:rules.0.only.column": "sex", "value:rules.0.only.is.0": "F"}
    rule = LaterPlan.model_validate(edited(sections, "rules.0", typed, shape=shape)).rules["mine"]
    assert rule == Unforeseen(type="unforeseen", dose=0.5, columns="age", only={"column": "sex", "is": "F"})
