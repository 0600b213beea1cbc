"""A place in the plan as the controls of a form, for one template to draw."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from app.language.problems import Path
from app.language.writing import flow
from app.plan_editing.forms.offers import Offers
from app.plan_editing.forms.places import Place
from app.plan_editing.forms.shapes import Either, Group, Items, Kinds, Named, Scalar, Shape
from app.plan_editing.forms.submitted import has_boxes, is_always_drawn, null_in, numbers_shown, ticked
from app.plan_editing.forms.typed import BLANK, shown
from app.plan_editing.forms.wording import choice_in_words, hint_of, is_in_view, one_of
from app.plan_editing.values import ABSENT

# A request may have a thousand fields. A list with more boxes than this gives each entry a page of its own.
_MOST_BOXES = 300
Options = list[tuple[str, str]]


@dataclass(frozen=True)
class Button:
    action: str
    text: str
    about: str = ""
    """What it acts on, for someone who cannot see where it stands."""


@dataclass
class Control:
    address: str
    label: str
    kind: Literal["box", "select", "tick", "ticks", "boxes", "pairs", "group", "list", "link", "stray", "unused"] = (
        "box"
    )
    hint: str = ""
    value: str = ""
    placeholder: str = ""
    is_required: bool = False
    is_date: bool = False
    options: Options = field(default_factory=list)
    chosen: list[str] = field(default_factory=list)
    offers: str | None = None
    """The identifier of the list from which a box offers its text."""
    entry_name: str | None = None
    """The name of a named entry, which can be changed."""
    children: list["Control"] = field(default_factory=list)
    folded: list["Control"] = field(default_factory=list)
    buttons: list[Button] = field(default_factory=list)
    noun: str = ""
    """What a list's button adds."""
    is_named: bool = False
    problems: list[str] = field(default_factory=list)
    remark: str = ""

    def within(self) -> Iterator["Control"]:
        yield self
        for each in (*self.children, *self.folded):
            yield from each.within()


def has_own_page(place: Place) -> bool:
    """Say whether an entry is too large to stand among its fellows, as an endpoint or a rule is."""
    return len(place.path) == 2 and place.declared is not None and isinstance(place.declared.shape, Kinds)


@dataclass(frozen=True)
class Drawing:
    offers: Offers
    problems: Sequence[tuple[Path, str]] = ()
    remarks: Mapping[Path, str] = field(default_factory=dict)

    def control(self, place: Place) -> Control:
        control = self._bare(place)
        match shape := place.shape:
            case None:
                control.kind, control.value = "stray", flow(place.value)
                control.buttons = [Button(f"remove:{place.address}", "Remove", place.label)]
            case Scalar():
                self._scalar(control, place, shape)
            case Group():
                self._group(control, place, shape)
            case Items() | Named():
                self._entries(control, place, shape)
        if place.declared and isinstance(either := place.declared.shape, Either) and shape:
            others = [(index, each) for index, each in enumerate(either.options) if each != shape]
            control.buttons += [Button(f"as-{n}:{place.address}", _way(each), place.label) for n, each in others]
        return control

    def _bare(self, place: Place) -> Control:
        owner, declared = place.parent.shape if place.parent else None, place.declared
        hint = hint_of(owner.title, place.name, declared.description) if isinstance(owner, Group) and declared else ""
        return Control(
            place.address,
            place.label,
            hint=hint,
            is_required=_is_needed(place),
            entry_name=shown(place.path[-1]) if isinstance(owner, Named) else None,
            problems=[text for path, text in self.problems if path == place.path],
            remark=self.remarks.get(place.path, ""),
        )

    def _scalar(self, control: Control, place: Place, shape: Scalar) -> None:
        control.value, default = shown(place.value, null=null_in(place)), place.declared and place.declared.default
        if isinstance(default, bool) and (isinstance(place.value, bool) or not place.is_stated) and shape.is_choice:
            control.kind, control.value = "tick", control.value or shown(default)
            return
        options = [(shown(each), choice_in_words(each)) for each in shape.choices]
        if shape.is_choice or (options := self.offers.choices_for(place, shape)):
            unstated = "Choose…" if control.is_required else "None"
            unknown = [(control.value, control.value)] if control.value not in ("", *dict(options)) else []
            control.kind = "select"
            control.options = [("", unstated if default is None else f"Default: {choice_in_words(default)}")]
            control.options += [*options, *unknown]
            return
        control.offers, control.is_date = self.offers.list_for(place, shape), shape.is_date
        control.placeholder = "YYYY-MM-DD" if shape.is_date else "" if default is None else f"Default: {shown(default)}"

    def _group(self, control: Control, place: Place, shape: Group) -> None:
        control.hint = control.hint or " ".join(shape.description.split("\n\n")[0].split())
        if not (isinstance(place.value, dict) or is_always_drawn(place) or place.is_entry):
            control.kind, control.buttons = "unused", [Button(f"add:{place.address}", "Add", place.label)]
            return
        control.kind = "group"
        for each in sorted(place.children(), key=_order):
            is_needed = each.is_stated or (each.declared is not None and each.declared.is_required)
            has_problem = any(path == each.path for path, _ in self.problems)
            if is_needed or has_problem or is_in_view(shape.title, each.name):
                control.children.append(self.control(each))
            elif not _is_fixed(each):
                control.folded.append(self.control(each))
        if not control.children:
            control.children, control.folded = control.folded, []
        if isinstance(place.value, dict) and not (control.is_required or place.is_entry):
            control.buttons.append(Button(f"remove:{place.address}", "Remove", place.label))

    def _entries(self, control: Control, place: Place, shape: Items | Named) -> None:
        entries, item = place.children(), shape.item
        if isinstance(shape, Items) and isinstance(item, Scalar) and (item.is_choice or item.is_number):
            self._in_one_control(control, place, shape, item)
            return
        control.is_named, control.noun = isinstance(shape, Named), one_of(place.name)
        control.kind = "list" if not has_boxes(shape) else "pairs" if control.is_named else "boxes"
        control.children = [self._link(each) if has_own_page(each) else self.control(each) for each in entries]
        if len(list(control.within())) > _MOST_BOXES:
            control.children = [self._link(each) for each in entries]
        if has_boxes(shape):
            spare = self.control(place.entry(len(entries), "" if control.is_named else len(entries), ABSENT))
            default = place.declared.default if place.declared and not entries else None
            usual = f"Default: {', '.join(shown(each, null=BLANK) for each in default)}" if default else ""
            control.children.append(replace(spare, placeholder="Another…" if entries else usual))
            return
        control.options = [(name, choice_in_words(name)) for name in item.kinds] if isinstance(item, Kinds) else []
        for index, each in enumerate(control.children):
            up = [Button(f"up:{each.address}", "Move up", each.label)] if index and not control.is_named else []
            remove = [] if each.kind == "stray" else [Button(f"remove:{each.address}", "Remove", each.label)]
            each.buttons += [*up, *remove]

    def _in_one_control(self, control: Control, place: Place, shape: Items, item: Scalar) -> None:
        control.problems = self._problems_under(place)
        if item.is_number:
            control.value, control.placeholder = numbers_shown(place, shape), "Numbers, with commas between"
            return
        chosen = ticked(place, shape)
        offered = [*item.choices, *(each for each in chosen if each not in item.choices)]
        control.kind, control.chosen = "ticks", [shown(each) for each in chosen]
        control.options = [(shown(each), choice_in_words(each)) for each in offered]

    def _link(self, place: Place) -> Control:
        fields = place.value if isinstance(place.value, dict) else {}
        kind = choice_in_words(fields["type"]) if "type" in fields else ""
        said = [kind, *(shown(fields.get(name)) for name in ("label", "title", "name", "endpoint"))]
        value = " · ".join(filter(None, said)) if fields else shown(place.value)
        return Control(place.address, place.label, "link", value=value, problems=self._problems_under(place))

    def _problems_under(self, place: Place) -> list[str]:
        return list(dict.fromkeys(text for path, text in self.problems if path[: len(place.path)] == place.path))


def _is_needed(place: Place) -> bool:
    """Say whether a field must be filled in. None must in an optional group that is left empty."""
    if place.declared is None or not place.declared.is_required or place.parent is None:
        return False
    return place.parent.is_stated or _is_needed(place.parent)


def _order(place: Place) -> tuple[bool, bool]:
    """Put the kind first, and then what is needed, since a model lists the fields that it inherits before its own."""
    is_needed = place.declared is not None and place.declared.is_required
    return not (
        place.name == "type"
        and isinstance(place.parent and place.parent.declared and place.parent.declared.shape, Kinds)
    ), not (is_needed or place.name == "label")


def _is_fixed(place: Place) -> bool:
    """Say whether a field can be nothing but its default, as where a kind narrows a field that it inherits."""
    shape, default = place.shape, place.declared and place.declared.default
    return isinstance(shape, Scalar) and shape.is_choice and set(shape.choices) <= {default}


def _way(option: Shape) -> str:
    if isinstance(option, Items):
        return "Give it in short" if option.may_be_single else "Give a list"
    if isinstance(option, Scalar):
        return "Give one value"
    return "Give a value for each name" if isinstance(option, Named) else "Give it in full"
