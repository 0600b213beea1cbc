"""A closed report as a trial with one arm needs it. Every table is written for several arms, whatever its kind."""

import re
from dataclasses import replace

from app.document.blocks import Block, Details, Document, Figure, Row, Table
from app.plans.plan import Plan

_HOW_ARMS_ARE_TOLD = re.compile(r", as (randomised|treated)\b")


def fitted_to_one_arm(plan: Plan, document: Document) -> Document:
    """Leave out each total that only repeats the one arm, and the words on how subjects are put in arms."""
    if plan.needs_a_key:
        return document
    sections = [
        section.model_copy(update={"blocks": [_fitted(each, plan.arms[0].name) for each in section.blocks]})
        for section in document.sections
    ]
    return document.model_copy(update={"sections": sections})


def even_when_pooled(plan: Plan) -> str:
    """Return the words that end a sentence on what an open report leaves out. One arm has nothing to pool."""
    return ", even when pooled" if plan.needs_a_key else ""


def _fitted(block: Block, arm: str) -> Block:
    if isinstance(block, Details):
        return block.model_copy(update={"blocks": [_fitted(each, arm) for each in block.blocks]})
    if isinstance(block, Table):
        block = _without_the_total(block, arm)
    if isinstance(block, Table | Figure):
        return block.model_copy(update={"title": _HOW_ARMS_ARE_TOLD.sub("", block.title)})
    return block


def _without_the_total(table: Table, arm: str) -> Table:
    names, full = [column.name for column in table.columns], [row.cells for row in table.rows if len(row.cells) > 1]
    repeats = {
        place
        for place in range(1, len(names))
        if names[place - 1 : place + 1] == [arm, "Total"] and all(each[place] in ("", each[place - 1]) for each in full)
    }
    rows = [_without(row, repeats) for row in table.rows]
    columns = [column for place, column in enumerate(table.columns) if place not in repeats]
    return table.model_copy(update={"columns": columns, "rows": rows})


def _without(row: Row, places: set[int]) -> Row:
    """Leave cells out of a row. Each count that will lead to a list goes, or moves, with its cell."""
    kept = [place for place in range(len(row.cells)) if place not in places]
    counts = tuple(replace(each, place=kept.index(each.place)) for each in row.counts if each.place in kept)
    return row.model_copy(update={"cells": [row.cells[place] for place in kept], "counts": counts})
