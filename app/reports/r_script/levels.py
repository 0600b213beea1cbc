"""The alpha that each hypothesis holds, where that is not simply its rule's own."""

from collections.abc import Iterator
from math import isclose

from app.document.r_syntax import Call, call, heading, unchecked
from app.ledger.funding import Family
from app.ledger.state import State
from app.rules.base.report.history import look_today

_AMENDED = (
    "The alpha of {} follows from what had been spent before an amendment, which this script does not work out. "
    "It is taken as given."
)


def levels(state: State) -> Iterator[Call]:
    checks = [each for family in state.families for each in _family(state, family)]
    if any(account.test.is_step and look_today(state, account) for account in state.drawn_on.values()):
        checks.append(unchecked("The steps of a testing order that have no rule of their own are beyond this script."))
    if checks:
        yield heading("The alpha that each hypothesis holds")
        yield from checks


def _family(state: State, family: Family) -> Iterator[Call]:
    accounts = [state.accounts[member] for member in family.members]
    names = [account.test.name for account in accounts]
    if not any(account.looks and account.test.alpha for account in accounts):
        return
    if family.commitments or not isclose(family.alpha, family.planned.alpha):
        yield unchecked(_AMENDED.format(", ".join(f"'{name}'" for name in names)))
    elif family.planned.form == "graph" and not all(account.rejection for account in accounts):
        shares = family.graph.transitions
        yield call(
            "check_graph",
            names=names,
            alpha=family.alpha,
            weights=list(family.graph.weights.values()),
            transitions=[
                shares.get(source, {}).get(target, 0) for source in family.members for target in family.members
            ],
            rejected=[account.rejection is not None for account in accounts],
            held=[state.level(account).held for account in accounts],
            needs=["graph"],
        )
