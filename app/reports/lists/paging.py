"""One page of a list, filtered and sorted."""

from collections.abc import Iterator
from math import ceil

import numpy as np
from pydantic import BaseModel, Field

from app.reports.lists.cells import ListColumn, Listed, listed
from app.reports.lists.linking import Lists

PAGE_SIZE = 100
_MOST_CHOICES, _MOST_FILTERS, _FIRST_ROWS = 40, 8, 5_000


class ListQuery(BaseModel):
    find: str = Field(default="", max_length=200)
    """Keeps the rows in whose text each of these words stands."""
    only: list[str] = Field(default=[], max_length=50)
    """Each is a column's number from 0, a colon and the text that its cell must have, such as `1:Placebo`."""
    sort: int = Field(default=0, ge=0)
    """The number of the column."""
    descending: bool = False
    page: int = Field(default=1, ge=1)
    records: bool = False
    """Gives a row for each record, where the count is of subjects."""

    def wanted(self) -> Iterator[tuple[str, str]]:
        return ((place, text) for place, _, text in (each.partition(":") for each in self.only if each))


class Heading(BaseModel):
    name: str
    numeric: bool
    choices: list[str]
    """Its values, if they are few enough to filter by."""


class ListRow(BaseModel):
    profile: int
    """The number of the subject's profile."""
    cells: list[str]


class ListPage(BaseModel):
    number: int
    title: str
    source: str
    section: int
    noun: str
    total: int
    """The count that the report prints, before any filter."""
    record_noun: str
    records: int
    matching: int
    page: int
    pages: int
    columns: list[Heading]
    rows: list[ListRow]


def rows_of(lists: Lists, number: int, query: ListQuery) -> tuple[Listed, np.ndarray]:
    """Return a list, and the places of the rows that the query keeps, in its order. Blanks always come last.

    A subject is kept if any of their records meets the filters.
    """
    selection = lists.entries[number - 1].selection
    found = listed(lists.roster, selection.rows if query.records else selection)
    columns, keep = {str(place): each for place, each in enumerate(found.columns)}, np.ones(len(found.subjects), bool)
    for place, text in query.wanted():
        codes, words = columns[place].written() if place in columns else (np.zeros_like(keep, int), [None])
        keep &= np.array([each == text for each in words])[codes]
    for word in dict.fromkeys(query.find.casefold().split()[:_MOST_FILTERS]):
        keep &= np.logical_or.reduce([_has(each, word) for each in found.columns if each.is_category])
    return found, columns.get(str(query.sort), found.columns[0]).in_order(found.rows(keep), descending=query.descending)


def page_of(lists: Lists, number: int, query: ListQuery) -> ListPage:
    entry, (found, order) = lists.entries[number - 1], rows_of(lists, number, query)
    pages = max(1, ceil(len(order) / PAGE_SIZE))
    page = min(query.page, pages)
    shown = order[(page - 1) * PAGE_SIZE : page * PAGE_SIZE]
    cells = zip(*(each.texts(shown) for each in found.columns), strict=True)
    return ListPage(
        number=number,
        title=entry.title,
        source=entry.source,
        section=entry.section,
        noun=found.noun,
        total=len(found.rows()),
        record_noun=lists.roster.sheets[entry.selection.sheet].noun,
        records=len(found.subjects),
        matching=len(order),
        page=page,
        pages=pages,
        columns=[
            Heading(name=each.heading, numeric=each.is_numeric, choices=_choices(each) if place else [])
            for place, each in enumerate(found.columns)
        ],
        rows=[
            ListRow(profile=who + 1, cells=list(line))
            for who, line in zip(found.subjects[shown].tolist(), cells, strict=True)
        ],
    )


def _has(column: ListColumn, word: str) -> np.ndarray:
    values = column.source.cat
    flags = np.array([*(word in each.casefold() for each in values.categories.tolist()), False])
    if not flags.any():
        return np.zeros(len(column.places), dtype=bool)
    return flags[values.codes.to_numpy()][column.places]  # type: ignore[no-any-return]


def _choices(column: ListColumn) -> list[str]:
    if column.source.dtype == bool:
        flags = column.source.to_numpy()[column.places]
        return ["Yes", "No"] if flags.any() and not flags.all() else []
    if not column.is_category:
        return []
    values = column.source.cat
    seen, codes = np.zeros(len(values.categories) + 1, dtype=bool), values.codes.to_numpy()
    # The first rows nearly always settle it.
    seen[codes[column.places[:_FIRST_ROWS]]] = True
    if seen.sum() <= _MOST_CHOICES and not seen[:-1].all():
        seen[codes[column.places]] = True
    return values.categories[seen[:-1]].tolist() if 1 < seen.sum() <= _MOST_CHOICES else []
