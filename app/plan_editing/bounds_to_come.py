"""The bounds that the remaining reviews would have, with and without an amendment. They rest on the real looks."""

from dataclasses import dataclass

from app.analysis.history.unrecorded import looks_to_come
from app.document.blocks import Column, Table, row, words
from app.document.numbers import z_value
from app.ledger.folding import Ledger
from app.ledger.judging import assume_looks
from app.ledger.looks import Look
from app.plans.plan import Plan
from app.rules.base.report.words import hypothesis_names
from app.rules.resizing import adapted

_BOUNDS = ("efficacy", "futility", "harm")
_NOTES = [
    "They build on the looks that have been taken, and assume that each review has just its planned information.",
    "Only rules with group-sequential bounds on one comparison are listed.",
]


@dataclass(frozen=True)
class _Place:
    number: int
    review: str
    account: str
    hypothesis: str


def bounds_table(ledger: Ledger, before: Plan, amended: Ledger, after: Plan) -> Table | None:
    """Each ledger has adopted the plan that is given after it. Return None if no bound is to come."""
    was, would_be = _projected(ledger, before), _projected(amended, after)
    places = sorted(dict.fromkeys([*would_be, *was]), key=lambda place: (int(place.account), place.number))
    marks = {each: " (a new hypothesis)" for each in amended.state.accounts if each not in ledger.state.accounts}
    rows = [
        row(f"{place.hypothesis}{marks.get(place.account, '')}: {place.review}", bound.capitalize(), *cells)
        for place in places
        for bound in _BOUNDS
        if (cells := [_cell(each.get(place), bound) for each in (was, would_be)]) != ["none", "none"]
    ]
    sides = [Column(name="Plan in force", note="z"), Column(name="Amended", note="z")]
    columns = [words("Hypothesis and review"), words("Bound"), *sides]
    return Table(title="The bounds to come", columns=columns, rows=rows, notes=_NOTES) if rows else None


def _projected(ledger: Ledger, plan: Plan) -> dict[_Place, Look]:
    state = ledger.state
    proposals = looks_to_come(adapted(plan, state.adaptations), state)
    undecided = [each for each in proposals if not state.drawn_on[each.test].rejection]
    ahead, names = assume_looks(ledger, undecided).state, hypothesis_names(state)
    due = {(each.test, each.when.number) for each in undecided}
    return {
        _Place(look.number or 0, look.review, account.id, names[account.id]): look
        for account in ahead.drawn_on.values()
        for look in account.looks
        if (look.test, look.number) in due
    }


def _cell(look: Look | None, bound: str) -> str:
    z = getattr(look.used.bounds, bound) if look else None
    if look is None or z is None:
        return "none"
    return z_value(z) if look.is_funded or bound != "efficacy" else f"{z_value(z)}, once alpha passes to it"
