"""A plan's settings in words, and the differences between two plans' settings."""

from collections.abc import Iterator
from typing import Any

from app.document.blocks import Block, Paragraph, Row, Table, row, words
from app.plan_editing.forms.places import Place
from app.plan_editing.forms.shapes import Items, Scalar
from app.plan_editing.forms.typed import BLANK, shown
from app.plan_editing.forms.wording import choice_in_words
from app.plan_editing.values import ABSENT, Sections, counterparts, is_same

_UNSTATED = "Not stated"


def settings(place: Place) -> Iterator[tuple[list[Place], str]]:
    """Yield each value that is stated at or under a place, in words, with the places that lead to it."""
    if _is_one_setting(place):
        yield place.lineage, _in_words(place)
        return
    for each in place.children():
        if each.is_stated:
            yield from settings(each)


def differences(before: Sections, after: Sections) -> Block:
    rows = list(_changes(Place.root(before), Place.root(after)))
    if not rows:
        return Paragraph(text="No setting that you may read differs from the plan in force.")
    return Table(title="What changes", columns=[words("Setting"), words("In force"), words("Amended")], rows=rows)


def _changes(old: Place, new: Place) -> Iterator[Row]:
    if is_same(old.value, new.value):
        return
    if _is_one_setting(old) or _is_one_setting(new) or type(old.value) is not type(new.value):
        was, now = (
            {tuple(each.in_words for each in way[len(new.path) :]): (way[-1], text) for way, text in settings(place)}
            if place.is_stated
            else {}
            for place in (old, new)
        )
        for key, (place, _) in (was | now).items():
            yield row(place.in_words, *(side[key][1] if key in side else _UNSTATED for side in (was, now)))
        return
    olds, news = ({each.path[-1]: each for each in place.children() if each.is_stated} for place in (old, new))
    earlier = counterparts(old.value, new.value)
    if isinstance(new.value, dict) and not any(each.is_entry for each in news.values()):
        earlier = {step: step for step in news if step in olds}
    if not (olds.keys() >= set(earlier.values()) and news.keys() >= earlier.keys()):
        # One entry that is written alone, where a list could stand.
        earlier = {step: step for step in news if step in olds}
    for step, place in news.items():
        if step not in earlier:
            yield from (row(way[-1].in_words, _UNSTATED, text) for way, text in settings(place))
            continue
        if earlier[step] != step:
            yield row(place.in_words, olds[earlier[step]].label, place.label)
        yield from _changes(olds[earlier[step]], place)
    for step, place in olds.items():
        if step not in earlier.values():
            yield from (row(way[-1].in_words, text, _UNSTATED) for way, text in settings(place))


def _is_one_setting(place: Place) -> bool:
    shape = place.shape
    is_plain_list = isinstance(shape, Items) and isinstance(shape.item, Scalar)
    return shape is None or is_plain_list or not (isinstance(place.value, dict | list) and place.value)


def _in_words(place: Place) -> str:
    shape = place.shape
    scalar = shape.item if isinstance(shape, Items) else shape
    choices = scalar.choices if isinstance(scalar, Scalar) else ()

    def one(value: Any) -> str:
        return choice_in_words(value) if value in choices else shown(value, null=BLANK)

    if place.value is ABSENT or place.value in ([], {}):
        return "None" if place.value == [] else "With its defaults"
    return ", ".join(map(one, place.value)) if isinstance(place.value, list) else one(place.value)
