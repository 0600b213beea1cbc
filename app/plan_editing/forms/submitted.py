"""A submitted form to the plan's new values. It refuses nothing: what is wrong is kept, and the plan's check names it.

A box that was not sent, or was sent as it was shown, leaves its field exactly as it is written.
"""

from collections.abc import Collection, Mapping
from itertools import count
from typing import Any

from app.plan_editing.forms.places import Place
from app.plan_editing.forms.shapes import Either, Group, Items, Kinds, Named, Scalar, Shape, listed
from app.plan_editing.forms.typed import BLANK, cleaned, numbers_in, shown, value_of
from app.plan_editing.forms.wording import is_in_view, one_of
from app.plan_editing.values import ABSENT, Sections, is_same


def submitted(root: Place, sent: Mapping[str, str]) -> Sections:
    """Return the plan's sections as a form leaves them.

    Its boxes are `value:ADDRESS` and `name:ADDRESS`, and those for a new entry `new:ADDRESS` and `kind:ADDRESS`. The
    button that was pressed is `do`, such as `remove:arms.2`.
    """
    sections = _Form(sent).read(root)
    return sections if isinstance(sections, dict) else {}


def is_always_drawn(place: Place) -> bool:
    """Say whether a group's boxes are drawn even if it is not stated. Left empty, such a group is not written."""
    owner = place.parent.shape if place.parent else None
    if place.declared is None or not isinstance(owner, Group) or isinstance(place.declared.shape, Either):
        return False
    is_section = len(place.path) == 1
    return is_section or place.declared.is_required or is_in_view(owner.title, place.name)


def null_in(place: Place) -> str:
    """Return what a box shows for null, which in most fields is the same as nothing."""
    shape = place.shape
    return BLANK if isinstance(shape, Scalar) and "null" in shape.types and (shape.is_code or place.is_entry) else ""


def ticked(place: Place, shape: Items) -> list[Any]:
    return listed(shape, place.value if place.is_stated or not place.declared else place.declared.default)


def numbers_shown(place: Place, shape: Items) -> str:
    return ", ".join(shown(each, null=BLANK) for each in listed(shape, place.value))


def has_boxes(shape: Items | Named) -> bool:
    """Say whether each entry is one box. There is then a spare box in the place of a button that adds one."""
    return isinstance(shape.item, Scalar)


class _Form:
    def __init__(self, sent: Mapping[str, str]) -> None:
        self.sent = {name: cleaned(text) for name, text in sent.items()}
        self.verb, _, self.target = sent.get("do", "").partition(":")
        steps = [address.split(".") for address in (self.target, *(name.partition(":")[2] for name in sent))]
        self.reached = {".".join(each[:length]) for each in steps for length in range(min(len(each), 40) + 1)}

    def read(self, place: Place) -> Any:
        if place.address not in self.reached:
            return place.value
        if self._is_pressed("remove", place) and place.parent:
            return ABSENT
        value = self._typed(place)
        options = place.declared.shape.options if place.declared and isinstance(place.declared.shape, Either) else ()
        for index, option in enumerate(options):
            if self._is_pressed(f"as-{index}", place):
                return _recast(value, option, place)
        is_written_empty = place.value in (None, "", [], {}) and not null_in(place)
        return place.value if value is ABSENT and is_written_empty else value

    def _is_pressed(self, verb: str, place: Place) -> bool:
        return (self.verb, self.target) == (verb, place.address)

    def _typed(self, place: Place) -> Any:
        match shape := place.shape:
            case Scalar():
                return self._scalar(place, shape)
            case Group():
                return self._group(place)
            case Named():
                return self._named(place, shape)
            case Items():
                return self._items(place, shape)
        return place.value

    def _scalar(self, place: Place, shape: Scalar) -> Any:
        text = self.sent.get(f"value:{place.address}")
        if text is None or text == shown(place.value, null=null_in(place)):
            return place.value
        value, default = value_of(shape, text), place.declared.default if place.declared else None
        # A tick box has no way to say "not stated".
        return ABSENT if isinstance(value, bool) and value is default else value

    def _group(self, place: Place) -> Any:
        fields = {str(each.path[-1]): self.read(each) for each in place.children()}
        written = place.value if isinstance(place.value, dict) else {}
        kept = {name: fields[name] for name in (*written, *fields) if fields[name] is not ABSENT}
        stays = self._is_pressed("add", place) or (isinstance(place.value, dict) and not is_always_drawn(place))
        return kept if kept or stays else ABSENT

    def _named(self, place: Place, shape: Named) -> Any:
        entries, kept = place.children(), dict[str, Any]()
        spare = [place.entry(len(entries), "", ABSENT)] if has_boxes(shape) else []
        names = {str(each.path[-1]) for each in entries}
        for each in (*entries, *spare):
            old, value = str(each.path[-1]), self.read(each)
            typed = self.sent.get(f"name:{each.address}")
            is_emptied = value is ABSENT and (typed == "" or (typed is None and not each.is_stated))
            if not (is_emptied or self._is_pressed("remove", each)):
                is_renamed = not each.is_stated or typed not in (None, "", shown(old))
                name = _free(typed or "unnamed", {*kept, *names} - {old}) if is_renamed else old
                kept[name] = None if value is ABSENT else value
        if (name := self.sent.get(f"new:{place.address}", "")) or self._is_pressed("add", place):
            kept[_free(name or one_of(place.name).replace(" ", "-"), kept)] = self._new(place, shape.item)
        return kept or ABSENT

    def _items(self, place: Place, shape: Items) -> Any:
        item, text = shape.item, self.sent.get(f"value:{place.address}")
        if isinstance(item, Scalar) and item.is_choice:
            return place.value if text is None else self._ticks(place, shape, item)
        if isinstance(item, Scalar) and item.is_number:
            if text is None or text == numbers_shown(place, shape):
                return place.value
            items = [value_of(item, each) for each in numbers_in(text)]
            return _as_written(place, shape, items, is_list=text.endswith(","))
        entries = place.children()
        spare = [place.entry(len(entries), len(entries), ABSENT)] if has_boxes(shape) else []
        items = [self.read(each) for each in (*entries, *spare)]
        for index, each in enumerate(entries):
            if index and self._is_pressed("up", each):
                items[index - 1 : index + 1] = items[index], items[index - 1]
        items += [self._new(place, item)] if self._is_pressed("add", place) else []
        return _as_written(place, shape, [each for each in items if each is not ABSENT], is_list=not has_boxes(shape))

    def _ticks(self, place: Place, shape: Items, item: Scalar) -> Any:
        before = ticked(place, shape)
        offered = [*item.choices, *(each for each in before if each not in item.choices)]
        chosen = [each for index, each in enumerate(offered) if self.sent.get(f"value:{place.address}.{index}")]
        if sorted(map(str, chosen)) == sorted(map(str, before)):
            return place.value
        return chosen if chosen or (place.declared and place.declared.default) else ABSENT

    def _new(self, place: Place, item: Shape) -> Any:
        if isinstance(item, Kinds):
            return {"type": self.sent.get(f"kind:{place.address}") or next(iter(item.kinds))}
        return _empty(item)


def _as_written(place: Place, shape: Items, items: list[Any], *, is_list: bool) -> Any:
    """Write one item alone where the language allows it, unless it was written as a list."""
    if items and is_same(items, listed(shape, place.value)):
        return place.value if isinstance(place.value, list) or not is_list or not has_boxes(shape) else items
    is_alone = len(items) == 1 and shape.may_be_single and not (is_list or isinstance(place.value, list))
    return items[0] if is_alone else items or ABSENT


def _empty(shape: Shape) -> Any:
    if isinstance(shape, Either):
        return _empty(shape.options[0])
    return None if isinstance(shape, Scalar) else [] if isinstance(shape, Items) else {}


def _recast(value: Any, option: Shape, place: Place) -> Any:
    """Write a field in another of its ways. A short way states the first field of the full one, which is kept."""
    if isinstance(option, Group) and value is not ABSENT and value is not None and not isinstance(value, dict):
        is_number_list = isinstance(value, list) and not place.is_entry
        return {} if is_number_list else {next(iter(option.fields)): value}
    if isinstance(shape := place.shape, Group) and isinstance(value, dict) and not isinstance(option, Group | Named):
        first = value.get(next(iter(shape.fields)))
        if first is not None and (isinstance(option, Scalar) or place.is_entry):
            return first
    return ABSENT if isinstance(option, Scalar) and not place.is_entry else _empty(option)


def _free(name: str, taken: Collection[str]) -> str:
    return name if name not in taken else next(each for n in count(2) if (each := f"{name}-{n}") not in taken)
