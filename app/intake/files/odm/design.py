"""What an ODM file says about its study: the items' names, types and code lists, and what repeats."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

import pyarrow as pa

from app.intake.files.odm.elements import attributes, children, local, translated
from app.intake.files.stored import Stored
from app.intake.files.typed import arrow_text

_VARIABLE = re.compile(r"[^\W\d][\w.$#@]*")
_GENERATED = re.compile(r"[0-9a-f]{8}-[0-9a-f]{4}-|^(?:[a-z]+[._])?\d+$", re.IGNORECASE)
_KIND_OF_OID = re.compile(r"^(?:IT|I|ID|IG|IGD|Item|ItemGroup)\.|^IG_")


@dataclass(frozen=True)
class Item:
    name: str = ""
    type: str = ""
    question: str = ""
    code_list: str = ""


@dataclass
class Design:
    items: dict[str, Item] = field(default_factory=dict)
    code_lists: dict[str, dict[str, str]] = field(default_factory=dict)
    group_names: dict[str, str] = field(default_factory=dict)
    group_items: dict[str, list[str]] = field(default_factory=dict)
    # Whether an event, form or item group repeats, by its level and OID.
    repeats: dict[tuple[str, str], bool] = field(default_factory=dict)
    record_field: str = ""
    """The name of REDCap's identifier, which only its files give."""
    redcap_repeats: set[tuple[str, str]] = field(default_factory=set)
    """Each event and instrument that repeats. The instrument is blank where the whole event does."""

    def add(self, study: Element) -> None:
        """Take in a `Study`. A later version of a definition overrules an earlier one."""
        for element in study.iter():
            kind, own = local(element.tag), attributes(element)
            oid = own.get("OID", "")
            if kind == "ItemDef":
                codes = next((each.get("CodeListOID", "") for each in children(element, "CodeListRef")), "")
                question = translated(element, "Question", "Description")
                self.items[oid] = Item(own.get("Name", ""), own.get("DataType", ""), question, codes)
            elif kind == "CodeList":
                entries = children(element, "CodeListItem")
                decoded = {each.get("CodedValue", "").strip(): translated(each, "Decode") for each in entries}
                self.code_lists[oid] = self.code_lists.get(oid, {}) | {c: text for c, text in decoded.items() if text}
            elif kind in ("StudyEventDef", "FormDef", "ItemGroupDef") and "Repeating" in own:
                self.repeats[kind.removesuffix("Def"), oid] = own["Repeating"] != "No"
            elif kind in ("RepeatingInstrument", "RepeatingEvent"):
                self.redcap_repeats.add((own.get("UniqueEventName", ""), own.get("RepeatInstrument", "")))
            if kind == "ItemGroupDef":
                self.group_names[oid] = own.get("Name", "")
                listed = (each.get("ItemOID", "") for each in children(element, "ItemRef"))
                self.group_items[oid] = list(dict.fromkeys([*self.group_items.get(oid, ()), *listed]))
            self.record_field = own.get("RecordIdField", self.record_field)

    def group_name(self, oid: str) -> str:
        return _plainest(self.group_names.get(oid, ""), _KIND_OF_OID.sub("", oid)).removesuffix("_LOG_LINE")

    def item_name(self, oid: str, owners: Sequence[str]) -> str:
        """Name an item as its database does. `owners` is the OIDs of its forms and group, which may start its own."""
        bare = _KIND_OF_OID.sub("", oid)
        first, _, rest = bare.partition(".")
        is_owned = rest and any(first in re.split(r"\.|_LOG_LINE", owner) for owner in owners)
        name = self.items.get(oid, Item()).name
        return _plainest("" if name == oid else name, rest if is_owned else bare)

    def column(self, name: str, oid: str, cells: list[str | None]) -> Stored:
        item, text = self.items.get(oid, Item()), as_cells(cells)
        label = item.question or (item.name if item.name not in (name, oid) else "")
        is_number = item.type in ("integer", "float", "double", "decimal") and _are_numbers(text)
        return Stored(name, text, "number" if is_number else None, label, self.code_lists.get(item.code_list, {}))


def as_cells(cells: Sequence[str | None]) -> pa.ChunkedArray:
    return arrow_text(pa.chunked_array([cells], pa.large_string()))


def _plainest(name: str, oid: str) -> str:
    """Choose a definition's name if it is a variable's, or if its OID means nothing."""
    return name if name and (_VARIABLE.fullmatch(name) or _GENERATED.search(oid)) else oid


def _are_numbers(text: pa.ChunkedArray) -> bool:
    try:
        text.cast(pa.float64())
    except pa.ArrowInvalid:
        return False
    return True
