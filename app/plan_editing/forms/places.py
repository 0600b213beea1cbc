"""Where a field is: by its path in the YAML, by its address in a form, and in words."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

from app.language.problems import Path
from app.plan_editing.forms.shapes import Field, Group, Items, Named, Settled, listed, plan_shape, settled
from app.plan_editing.forms.wording import label_of, one_of
from app.plan_editing.values import ABSENT, Sections


@dataclass(frozen=True)
class Place:
    declared: Field | None
    """None for a field that the plan's language does not have."""
    value: Any
    path: Path = ()
    address: str = ""
    """Such as `rules.0.alpha`. Entries go by position, so that no name of the user's is in a link or a field's name."""
    name: str = ""
    """That of the field, which an entry shares with its list."""
    label: str = ""
    parent: "Place | None" = field(default=None, repr=False)

    @classmethod
    def root(cls, sections: Sections, shape: Group | None = None) -> Self:
        return cls(Field(shape or plan_shape()), sections)

    @cached_property
    def shape(self) -> Settled | None:
        """The shape of its value, or None if that is not what the language expects here."""
        return settled(self.declared.shape, self.value) if self.declared else None

    @property
    def is_stated(self) -> bool:
        return self.value is not ABSENT

    @property
    def is_entry(self) -> bool:
        return self.parent is not None and isinstance(self.parent.shape, Items | Named)

    @property
    def lineage(self) -> list["Place"]:
        """The places from the plan's section down to this one."""
        return [*self.parent.lineage, self] if self.parent else []

    @property
    def in_words(self) -> str:
        return " › ".join(each.label for each in self.lineage)

    def children(self) -> list["Place"]:
        shape, stated = self.shape, self.value if isinstance(self.value, dict) else {}
        if isinstance(shape, Items):
            return [self.entry(index, index, each) for index, each in enumerate(listed(shape, self.value))]
        if isinstance(shape, Named):
            return [self.entry(index, name, each) for index, (name, each) in enumerate(stated.items())]
        if not isinstance(shape, Group):
            return []
        unknown = [name for name in stated if name not in shape.fields]
        steps = {name: name for name in shape.fields} | {name: str(index) for index, name in enumerate(unknown)}
        return [
            Place(
                shape.fields.get(name),
                stated.get(name, ABSENT),
                (*self.path, name),
                f"{self.address}.{step}".lstrip("."),
                name,
                label_of(shape.title, name),
                self,
            )
            for name, step in steps.items()
        ]

    def entry(self, index: int, key: str | int, value: Any) -> "Place":
        shape = self.shape
        assert isinstance(shape, Items | Named)
        label = key if isinstance(key, str) else f"{one_of(self.name).capitalize()} {index + 1}"
        return Place(Field(shape.item), value, (*self.path, key), f"{self.address}.{index}", self.name, label, self)

    def at_address(self, address: str) -> "Place | None":
        if address == self.address:
            return self
        inner = next((each for each in self.children() if f"{address}.".startswith(f"{each.address}.")), None)
        return inner.at_address(address) if inner else None

    def nearest(self, path: Path) -> "Place":
        """Return the place at a path, or else the last one on the way to it."""
        inner = next((each for each in self.children() if path[: len(each.path)] == each.path), None)
        return inner.nearest(path) if inner else self
