"""A review with its lists, and what its report links to."""

import re

from app.document.blocks import Facts, Paragraph, Table, Verdict, every_block
from app.reports.lists.linking import Linker, Lists
from app.reports.lists.packing import packed, unpacked
from app.reports.lists.paging import ListQuery, page_of
from tests.support.reviews import Reviewed


class Linked:
    """One review, whose lists have been through their stored form. `lists` is None where they are withheld."""

    def __init__(self, plan, *uploads, **told):
        rosters = []
        self.review = Reviewed(plan, *uploads, keep_roster=rosters.append, **told)
        self.results, self.lists = self.review.results, None
        if rosters:
            linker = Linker(rosters[0]())
            self.document = linker.document(self.review.closed_document)
            self.refused = linker.refused
            self.lists = unpacked(packed(Lists(linker.roster, linker.entries, self.document)))

    def page(self, number, **query):
        return page_of(self.lists, number, ListQuery(**query))

    def number_of(self, title, source=""):
        entries = enumerate(self.lists.entries, start=1)
        return next(number for number, each in entries if each.title == title and each.source.startswith(source))

    def rows(self, title, source="", **query):
        """Return a list's first page, with each row by heading."""
        page = self.page(self.number_of(title, source), **query)
        return [dict(zip((each.name for each in page.columns), row.cells, strict=True)) for row in page.rows]


def counting_parts(document):
    """Yield each part that can hold a count, with its table or None."""
    for block in every_block(block for section in document.sections for block in section.blocks):
        if isinstance(block, Table):
            yield from ((part, block) for part in (*block.columns, *block.rows))
        elif isinstance(block, Facts):
            yield from ((part, None) for part in block.facts)
        elif isinstance(block, Verdict | Paragraph):
            yield block, None


_SHARE = re.compile(r"(?<![\d.,/])[1-9][\d,]*(?=/\d| \([<>]?[\d.]+%\))|(?<=N = )[1-9]|(?<=\[)[1-9](?=[\d,]*\])")


def unlinked(document):
    """Yield the table, the first text and the text of each that looks like a count and has no link."""
    for part, table in counting_parts(document):
        linked = {(link.place, link.start) for link in part.links if link.end}
        for place, text in enumerate(part.texts):
            starts = [match.start() for match in _SHARE.finditer(text)]
            if table and place and re.fullmatch(r"[1-9][\d,]*", text) and table.columns[place].numeric:
                starts.append(0)
            if any((place, start) not in linked for start in starts):
                yield table, part, place
