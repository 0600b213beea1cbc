"""Turning a report's declared counts into links. A count gets one only if its list is exactly as long as it says."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from app.analysis.lists.roster import SUBJECTS, Roster, Selector
from app.document.blocks import (
    Block,
    Counting,
    Details,
    Document,
    Facts,
    Heading,
    Link,
    Paragraph,
    Row,
    Table,
    Verdict,
)
from app.document.counts import C
from app.document.selections import Count, Offer, Selection

_ROLES = {"count": "", "denominator": "the denominator", "records": ""}


class Entry(NamedTuple):
    """One list of a review."""

    title: str
    source: str
    """The table or the verdict that leads to it. A full listing has none."""
    section: int
    selection: Selection


@dataclass(frozen=True)
class Lists:
    """A review's roster, with the lists that its report links to. The full listings come first."""

    roster: Roster
    entries: Sequence[Entry]
    report: Document
    """Without its sections. It says which review the lists are of."""


@dataclass
class Linker:
    roster: Roster
    entries: list[Entry] = field(default_factory=list)
    refused: list[str] = field(default_factory=list)
    """The counts that differ from their selection's. That is a fault, which costs the count its link."""

    def __post_init__(self) -> None:
        self._selector, self._section, self._heading = Selector(self.roster), 0, ""
        self._places = {name: place for place, name in enumerate(self.roster.sheets[SUBJECTS].rows["id"].tolist())}
        sheets = self.roster.sheets.items()
        self.entries += [Entry(each.title, "", 0, Selection(name).rows) for name, each in sheets if each.is_listing]

    def document(self, document: Document) -> Document:
        sections = []
        for self._section, section in enumerate(document.sections, start=1):
            self._heading = section.title
            sections.append(section.model_copy(update={"blocks": list(map(self._block, section.blocks))}))
        return document.model_copy(update={"sections": sections})

    def _block(self, block: Block) -> Block:
        match block:
            case Heading():
                self._heading = block.text
            case Details():
                return block.model_copy(update={"blocks": list(map(self._block, block.blocks))})
            case Facts():
                facts = [self._linked(each, each.name, self._heading) for each in block.facts]
                return block.model_copy(update={"facts": facts})
            case Table():
                columns = [self._linked(each, "Subjects in the table", block.title) for each in block.columns]
                return block.model_copy(update={"columns": columns, "rows": self._rows(block)})
            case Verdict():
                return self._linked(block, "", block.headline)
            case Paragraph():
                return self._linked(block, self._heading, block.text)
        return block

    def _rows(self, table: Table) -> list[Row]:
        rows, group = [], ""
        for row in table.rows:
            label = row.cells[0] if row.cells else ""
            is_part = row.style == "nested" and group
            group = group if row.style == "nested" else label
            rows.append(self._linked(row, f"{group}: {label}" if is_part else label, table.title))
        return rows

    def _linked(self, part: C, title: str, source: str) -> C:
        if not (part.counts or part.offers):
            return part
        links = [self._count(part, each, title, source) for each in part.counts]
        links += [self._offer(each, source) for each in part.offers]
        return part.model_copy(update={"links": tuple(filter(None, links)), "counts": (), "offers": ()})

    def _count(self, part: Counting, count: Count, title: str, source: str) -> Link | None:
        selection = count.selection
        printed = int(part.texts[count.place][count.start : count.end].replace(",", ""))
        # The roster has no sheet for what the review withholds.
        if not printed or selection.sheet not in self.roster.sheets:
            return None
        if (found := self._size(selection)) != printed:
            self.refused.append(f"{source}: {title} is {printed}, and {selection} has {found}")
            return None
        title = ", ".join(filter(None, [title or self._named(selection), _arms(selection), _ROLES[count.role]]))
        return Link(number=self._add(title, source, selection), place=count.place, start=count.start, end=count.end)

    def _offer(self, offer: Offer, source: str) -> Link | None:
        if offer.selection.sheet == SUBJECTS:
            place = self._places.get(offer.label)
            return None if place is None else Link(number=place + 1, end=len(offer.label), is_profile=True)
        if offer.selection.sheet in self.roster.sheets and self._size(offer.selection):
            return Link(number=self._add(offer.label, source, offer.selection), label=offer.label)
        return None

    def _size(self, selection: Selection) -> int | None:
        try:
            return self._selector.count(selection)
        except KeyError:
            return None

    def _named(self, selection: Selection) -> str:
        """Name a list that a sentence leads to: by its term if it has one, and else by its sheet."""
        term = dict(selection.conditions).get("term")
        return term if isinstance(term, str) else self.roster.sheets[selection.sheet].title

    def _add(self, title: str, source: str, selection: Selection) -> int:
        self.entries.append(Entry(title, source, self._section, selection))
        return len(self.entries)


def _arms(selection: Selection) -> str:
    for name, value in selection.conditions:
        if name == "arm":
            return f"on {' or '.join(value) if isinstance(value, tuple) else value}"
        if selection.split and name.startswith(f"{selection.split}: "):
            return name.removeprefix(f"{selection.split}: ")
    return ""


def with_links(document: Document, roster: Roster) -> tuple[Document, Lists]:
    """Return a closed report whose counts lead to lists, and those lists."""
    linker = Linker(roster)
    return linker.document(document), Lists(roster, linker.entries, document.model_copy(update={"sections": []}))
