"""The document model. It holds plain text, never markup, and it is what a released review stores."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field
from pydantic.json_schema import SkipJsonSchema

from app.document.selections import Count, Offer


class Part(BaseModel):
    model_config = ConfigDict(frozen=True)


class Link(Part):
    """A count that leads to its list on the site: the characters from `start` to `end` of the text at `place`."""

    number: int
    """That of the list or the profile, from 1."""
    is_profile: bool = False
    place: int = 0
    start: int = 0
    end: int = 0
    label: str = ""
    """Set for a link that follows the texts, and is in none of them."""


class Counting(Part):
    """A part whose texts can hold counts of subjects or records.

    A report declares `counts` and `offers`, which are never stored. Those that the roster bears out become `links`.
    """

    counts: SkipJsonSchema[tuple[Count, ...]] = Field(default=(), exclude=True, repr=False)
    offers: SkipJsonSchema[tuple[Offer, ...]] = Field(default=(), exclude=True, repr=False)
    links: tuple[Link, ...] = Field(default=(), exclude_if=lambda links: not links, repr=False)

    @property
    def texts(self) -> list[str]:
        raise NotImplementedError


class Heading(Part):
    type: Literal["heading"] = "heading"
    text: str
    starts_page: bool = False
    """In print, what it heads begins on a new page."""


class Paragraph(Counting):
    type: Literal["paragraph"] = "paragraph"
    text: str
    quiet: bool = False

    @property
    def texts(self) -> list[str]:
        return [self.text]


class Bullets(Part):
    type: Literal["bullets"] = "bullets"
    items: list[str]


Tone = Literal["plain", "good", "notice", "alert"]


class Verdict(Counting):
    type: Literal["verdict"] = "verdict"
    tone: Tone
    headline: str
    sentences: list[str] = []

    @property
    def texts(self) -> list[str]:
        return [self.headline, *self.sentences]


class Commentary(Part):
    type: Literal["commentary"] = "commentary"
    author: str
    paragraphs: list[str]


class Fact(Counting):
    name: str
    value: str
    note: str = ""

    @property
    def texts(self) -> list[str]:
        return [self.value, self.note]


class Facts(Part):
    type: Literal["facts"] = "facts"
    facts: list[Fact]


class Column(Counting):
    name: str
    note: str = ""
    numeric: bool = True

    @property
    def texts(self) -> list[str]:
        return [self.note]


RowStyle = Literal["", "group", "nested", "current", "projected", "flagged"]


class Row(Counting):
    cells: list[str]
    """A single cell spans the table."""
    style: RowStyle = ""
    more: list[str] = []
    """Lines that a click on the row opens."""

    @property
    def texts(self) -> list[str]:
        return self.cells


class Table(Part):
    type: Literal["table"] = "table"
    number: str = ""
    """Such as 5.2, for the second table of section 5. `numbered` sets it."""
    title: str
    columns: list[Column]
    rows: list[Row]
    notes: list[str] = []


class Figure(Part):
    type: Literal["figure"] = "figure"
    number: str = ""
    title: str
    description: str
    """For a reader who cannot see it."""
    svg: str = ""
    png: str = Field(default="", pattern=r"^[A-Za-z0-9+/=]*$")
    """A picture that was made elsewhere, in base 64, in the place of `svg`. `pictures.picture` makes such a figure."""
    note: str = ""


class Details(Part):
    type: Literal["details"] = "details"
    summary: str
    blocks: list["Block"]
    own_page: bool = False
    """In print it is not split across pages, if it can fit on one."""


Block = Annotated[
    Heading | Paragraph | Bullets | Verdict | Commentary | Facts | Table | Figure | Details,
    Field(discriminator="type"),
]


class Section(Part):
    title: str
    blocks: list[Block]


class Correction(Part):
    """What a corrected report takes the place of."""

    number: int
    """It is 1 for a review's first correction."""
    earlier_release: datetime
    earlier_cutoff: date
    reason: str = ""
    """It is written for the board, so an open report never has it."""
    withdrawn: tuple[str, ...] = ()
    """The changes of size, or the restart, that the sponsor had accepted on the report that is corrected."""


class Document(Part):
    format: Literal[1] = 1
    label: Literal["open", "closed", "none"]
    """`none` is for a document that is about no trial."""
    title: str
    review: str
    cutoff: date | None
    synthetic: bool
    dry_run: bool = False
    """Made on a dummy key, which every page must say."""
    has_true_results: bool = False
    """It is a dry run of a trial with one arm, in which there is nothing to make up."""
    sections: list[Section]
    correction: Correction | None = None
    superseded_at: datetime | None = None
    """This and `correction` are set when a report is read. They are never stored, so no signature covers them."""
    trial_code: str = Field(default="", exclude_if=lambda code: not code)
    """It too is set when a report is read, since the operator can correct it."""


def words(name: str) -> Column:
    return Column(name=name, numeric=False)


def row(*cells: str, style: RowStyle = "") -> Row:
    return Row(cells=list(cells), style=style)


def every_block(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        yield block
        if isinstance(block, Details):
            yield from every_block(block.blocks)


def numbered(sections: Mapping[str, Iterable[Block]]) -> list[Section]:
    """Make a section for each title, with each table and figure numbered within its own section."""
    return [
        Section(title=title, blocks=_numbered(blocks, place, Counter()))
        for place, (title, blocks) in enumerate(sections.items(), start=1)
    ]


def _numbered(blocks: Iterable[Block], section: int, seen: Counter[str]) -> list[Block]:
    found: list[Block] = []
    for block in blocks:
        seen[block.type] += 1
        if isinstance(block, Table | Figure):
            block = block.model_copy(update={"number": f"{section}.{seen[block.type]}"})
        elif isinstance(block, Details):
            block = block.model_copy(update={"blocks": _numbered(block.blocks, section, seen)})
        found.append(block)
    return found


def caption(display: Table | Figure) -> str:
    return f"{display.type.capitalize()} {display.number}. {display.title}" if display.number else display.title


def caption_parts(title: str) -> tuple[str, str]:
    """Split from a title the brackets at its end that say whom it is about, which are set in lighter type."""
    depth = 0
    for place in reversed(range(len(title) * title.endswith(")"))):
        depth += {")": 1, "(": -1}.get(title[place], 0)
        if depth == 0:
            return (title[:place].rstrip(), title[place:]) if title[:place].endswith(" ") else (title, "")
    return title, ""
