"""An ODM file's clinical data as it stands after all of the file's transactions."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree.ElementTree import Element

from app.intake.files.odm.elements import attributes, children, local

_LEVELS = {"StudyEventData": "StudyEvent", "FormData": "Form", "ItemGroupData": "ItemGroup"}
# OpenClinica and Rave show another identifier than the key, and OpenClinica keeps some data as attributes.
_SHOWN_AS = ("StudySubjectID", "StudySubjectId", "SubjectName")
_FACTS = {"Subject": ("Status", "Sex", "DateOfBirth", "YearOfBirth", "EnrollmentDate"), "StudyEvent": ("StartDate",)}
_WITHDRAWN = {"Status": ("removed", "auto-removed"), "Removed": ("Yes",), "Deleted": ("Yes",)}
_WITHDRAWN |= dict.fromkeys(("Active", "SubjectActive"), ("No",))


class Step(NamedTuple):
    level: str
    oid: str
    repeat: str
    copy: int = 0
    """Tells apart the records that a file gives the same keys."""


@dataclass(slots=True)
class Node:
    """A subject, an event, a form or one record of an item group."""

    parts: dict[Step, "Node"] = field(default_factory=dict)
    values: dict[str, str | None] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    facts: dict[str, str] = field(default_factory=dict)
    is_withdrawn: bool = False

    def records(self, path: tuple[Step, ...] = ()) -> Iterator[tuple[tuple[Step, ...], dict[str, str], "Node"]]:
        """Yield each record below that has items, with the steps to it and the facts of those above it."""
        for step, part in self.parts.items():
            if part.is_withdrawn:
                continue
            if part.values:
                yield (*path, step), self.facts, part
            yield from ((steps, self.facts | facts, each) for steps, facts, each in part.records((*path, step)))


@dataclass
class Clinical:
    is_transactional: bool
    count_record: Callable[[], None]
    subjects: dict[tuple[str, str], Node] = field(default_factory=dict)
    """By study and key. Records that belong to no subject have a blank key."""
    has_withdrawn: bool = False

    def add_subject(self, study: str, element: Element) -> None:
        own = attributes(element)
        key = own["SubjectKey"]
        if own.get("TransactionType") == "Remove":
            self.subjects.pop((study, key), None)
            return
        subject = self.subjects.setdefault((study, key), Node(facts={"SubjectKey": key}))
        subject.facts["SubjectKey"] = next(filter(None, map(own.get, _SHOWN_AS)), subject.facts["SubjectKey"])
        for site in children(element, "SiteRef"):
            subject.facts["LocationOID"] = site.get("LocationOID", "")
        for group in map(attributes, children(element, "SubjectGroupData")):
            subject.facts[group.get("StudyGroupClassName", "StudyGroupName")] = group.get("StudyGroupName", "")
        self._fill(subject, "Subject", element, own)

    def add_record(self, study: str, element: Element) -> None:
        self._add(self.subjects.setdefault((study, ""), Node()), "ItemGroup", element)

    def _add(self, parent: Node, level: str, element: Element) -> None:
        own = attributes(element)
        repeat = own.get(f"{level}RepeatKey") or own.get("ItemGroupDataSeq", "")
        step, action = Step(level, own[f"{level}OID"], repeat), own.get("TransactionType")
        if action == "Remove":
            parent.parts.pop(step, None)
            return
        known = parent.parts.get(step)
        is_new = action == "Insert" or not self.is_transactional
        if known and is_new and any(each.get("ItemOID") in known.values for each in element):
            # Nothing says that this record replaces the other, and to merge them would lose one.
            step, known = step._replace(copy=len(parent.parts)), None
        if known is None:
            known = parent.parts[step] = Node()
            if level == "ItemGroup":
                self.count_record()
        self._fill(known, level, element, own)

    def _fill(self, node: Node, level: str, element: Element, own: dict[str, str]) -> None:
        node.facts |= {name: own[name] for name in _FACTS.get(level, ()) if name in own}
        if own.keys() & _WITHDRAWN.keys():
            node.is_withdrawn = any(own.get(name) in marks for name, marks in _WITHDRAWN.items())
            self.has_withdrawn |= node.is_withdrawn
        for child in element:
            kind = local(child.tag)
            if kind in _LEVELS:
                self._add(node, _LEVELS[kind], child)
            elif kind.startswith("ItemData") and level == "ItemGroup":
                self._set(node, child, is_typed=kind != "ItemData")

    def _set(self, record: Node, item: Element, *, is_typed: bool) -> None:
        oid, action = item.attrib["ItemOID"], item.get("TransactionType")
        value = (item.text or "") if is_typed else item.get("Value")
        if value is None and (parts := [each.text or "" for each in children(item, "Value")]):
            value = "; ".join(parts)
        if action == "Remove" or item.get("IsNull") == "Yes":
            record.values[oid] = None
        elif value is not None and not (action == "Context" and oid in record.values):
            record.values[oid] = value
        else:  # a query or a signature on the item, which leaves its value as it was
            record.values.setdefault(oid, None)
        for holder in (item, *children(item, "MeasurementUnitRef")):
            if unit := holder.get("MeasurementUnitOID"):
                record.units[oid] = unit
