"""What a box offers: the plan's own names, or the files' columns and values. Any other text may be typed too."""

from dataclasses import dataclass, field

from app.plan_editing.catalogue import Catalogue
from app.plan_editing.forms.places import Place
from app.plan_editing.forms.shapes import Named, Scalar
from app.plan_editing.forms.typed import BLANK
from app.plan_editing.values import Sections

_NAMED_IN = {
    name: sections
    for names, sections in {
        ("endpoint",): ("endpoints", "supporting_endpoints"),
        ("population", "also_in"): ("populations",),
        ("table", "in"): ("tables",),
        ("treatment", "arm", "arms", "given", "against"): ("arms",),
        ("rule", "boundaries", "after", "order", "holm", "shared_control"): ("rules",),
        ("at", "review"): ("reviews",),
    }.items()
    for name in names
}
_PROSE = {"label", "labels", "title", "name", "source", "estimand", "effect", "unit", "control", "encoding", "figure"}
# The fields that name the column in which a neighbour's codes are found.
_CODED_IN = ("status", "column", "reference", "visit", "reason", "category")


@dataclass
class Offers:
    sections: Sections
    catalogue: Catalogue
    lists: dict[tuple[tuple[str, str], ...], str] = field(default_factory=dict)
    """Each list of texts and their notes that has been asked for, with its identifier in the page."""

    def choices_for(self, place: Place, shape: Scalar) -> list[tuple[str, str]]:
        """Return the only texts that a field can have, if the plan settles them."""
        is_endpoint = place.name == "endpoint" and "string" in shape.types and not place.is_entry
        return [(name, name) for name in self._names("endpoint")] if is_endpoint else []

    def list_for(self, place: Place, shape: Scalar) -> str | None:
        offered = tuple(self._offered(place, shape))
        return self.lists.setdefault(offered, f"offers-{len(self.lists)}") if offered else None

    def _offered(self, place: Place, shape: Scalar) -> list[tuple[str, str]]:
        if shape.is_code or place.name in ("open_reasons", "open_categories"):
            values = [(value, "") for column in self._coded_in(place) for value in self.catalogue.values_of(column)]
            return [*dict.fromkeys(values), *([(BLANK, "An empty cell")] if "null" in shape.types else [])]
        is_readable_name = place.parent is not None and isinstance(place.parent.shape, Named) and len(place.path) < 5
        if "string" not in shape.types or shape.is_date or place.name in _PROSE or is_readable_name:
            return [(str(choice), "") for choice in shape.choices]
        if names := self._names(place.name):
            return [(name, "") for name in names]
        if place.name == "file":
            return [(table.name, table.file) for table in self.catalogue.tables]
        if place.name in _NAMED_IN and place.name != "order":
            return []
        return [*self.catalogue.columns(), *((name, "Derived") for name in self._entries("derived"))]

    def _names(self, name: str) -> list[str]:
        return [each for section in _NAMED_IN.get(name, ()) for each in self._entries(section)]

    def _entries(self, section: str) -> list[str]:
        entries = self.sections.get(section)
        if isinstance(entries, list):
            return [str(each["name"]) for each in entries if isinstance(each, dict) and each.get("name")]
        return list(entries) if isinstance(entries, dict) else []

    def _coded_in(self, place: Place) -> list[str]:
        if place.path[0] == "arms":
            key = self.sections.get("key")
            return [str(key.get("assigned", "arm")) if isinstance(key, dict) else "arm"]
        for around in reversed(place.lineage):
            fields = around.value if isinstance(around.value, dict) else {}
            if named := next((fields[name] for name in _CODED_IN if fields.get(name)), None):
                return list(map(str, named if isinstance(named, list) else [named]))
        return []
