"""The counts of an endpoint that stand outside its own table: in a verdict, or in a cell that sums up a group."""

import re
from collections.abc import Mapping

from app.analysis.lists import names
from app.document.blocks import Block, Paragraph, Row, Verdict
from app.document.counts import at, in_words, offering, on_arms
from app.document.numbers import out_of
from app.document.selections import Offer, Selection
from app.endpoints.base.listed import EVENT
from app.endpoints.base.results import EndpointResult
from app.plans.plan import Plan

_SHARE, _SIZE = re.compile(r"[0-9,]+/[0-9]"), re.compile(r"n = ([0-9])")


def with_the_event(endpoint: str, flag: str = EVENT) -> tuple[Selection, Selection]:
    """Select the subjects who had an endpoint's event, and those analysed."""
    sheet = names.endpoint(endpoint, None)
    return sheet.flagged(flag), sheet.flagged("analysed")


def with_outcomes(plan: Plan, results: Mapping[str, EndpointResult], block: Block) -> Block:
    """Lead from a verdict that starts with an endpoint's label to that endpoint's subjects."""
    if not isinstance(block, Verdict | Paragraph) or block.counts or block.offers:
        return block
    named = [
        name for name in results if re.match(rf"{re.escape(plan.endpoints[name].label)}(:|\.| \()", block.texts[0])
    ]
    if len(named) != 1:
        return block
    outcomes, (who, analysed) = results[named[0]].outcomes, with_the_event(named[0])
    if not plan.endpoints[named[0]].gives("recurrences") and outcomes.total.events is not None:
        phrases: dict[str | None, str] = {
            arm: f"{out_of(each.events or 0, each.n)} on {arm}" for arm, each in outcomes.arms.items()
        }
        block = on_arms(block, phrases, who, of=analysed)
        block = in_words(block, f"is {out_of(outcomes.total.events, outcomes.total.n)}", who, of=analysed)
    is_bare = isinstance(block, Verdict) and not block.counts
    return offering(block, Offer("The subjects analysed", analysed)) if is_bare else block


def in_brief(row: Row, arms: Mapping[int, str | None], group: Selection) -> Row:
    """Declare the cells that sum up a group's outcome on each arm: as events out of subjects, or with `n = `."""
    for place, arm in arms.items():
        if _SHARE.match(row.cells[place]):
            row = at(row, place, 0, group.flagged(EVENT).on(arm), group.on(arm))
        elif (match := _SIZE.search(row.cells[place])) and " of " not in row.cells[place]:
            row = at(row, place, match.start(1), group.on(arm))
    return row
