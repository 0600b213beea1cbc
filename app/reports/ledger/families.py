"""A family that shares alpha by a graph: its verdict for the first page, the graph as it stands, and its table."""

from collections.abc import Iterator

from app.document.blocks import Block, Column, Details, Figure, Heading, Row, Table, Verdict, row, words
from app.document.figures.graph import Edge, Node, graph_figure, has_room_for_arrows, share_text
from app.document.numbers import z_value
from app.ledger.accounts import Account
from app.ledger.funding import Family
from app.ledger.state import State
from app.rules.base.report.cautions import Cautions, qualified
from app.rules.base.report.history import (
    crossing_by_new_alpha,
    first_crossing,
    harm_since_the_claim,
    is_contested,
    is_rejected_today,
    look_today,
)
from app.rules.base.report.words import alpha_text, has_ended, hypothesis_names, standing_of, when_shown


def stated_families(state: State) -> list[Family]:
    return [family for family in state.families if family.planned.form == "graph" and family.members]


def family_verdict(family: Family, cautions: Cautions) -> Verdict:
    state = cautions.state
    accounts = _accounts(state, family)
    shown, doubts = [each for each in accounts if each.rejection], cautions.beside(accounts)
    count = f"{len(shown)} of {len(accounts)} {'hypothesis' if len(accounts) == 1 else 'hypotheses'}"
    return Verdict(
        tone=qualified("notice" if any(map(is_contested, shown)) else "good" if shown else "plain", doubts),
        headline=f"In the family “{family.planned.name}”, {count} {'is' if len(shown) == 1 else 'are'} shown",
        sentences=[*_shown(state, shown), *_not_shown(state, family), *doubts],
    )


def _accounts(state: State, family: Family) -> list[Account]:
    return [state.accounts[member] for member in family.members]


def _shown(state: State, shown: list[Account]) -> Iterator[str]:
    names, by_review = hypothesis_names(state), dict[str, list[str]]()
    rejections = [rejection for review in state.reviews for rejection in review.rejections]
    for account in sorted(
        shown, key=lambda each: rejections.index(each.rejection) if each.rejection in rejections else 0
    ):
        assert account.rejection is not None
        by_review.setdefault(when_shown(account.rejection), []).append(names[account.id])
    if by_review:
        yield " ".join(f"Shown {when}: {'; '.join(own)}." for when, own in by_review.items())
    for account in shown:
        yield from harm_since_the_claim(state, account, f"“{names[account.id]}”")
        if is_rejected_today(state, account) and look_today(state, account) is None:
            yield " ".join([f"“{names[account.id]}” has no look today.", *crossing_by_new_alpha(state, account)])


def _not_shown(state: State, family: Family) -> Iterator[str]:
    names, held = hypothesis_names(state), list[str]()
    unshown = [each for each in _accounts(state, family) if not each.rejection]
    if dropped := [names[each.id] for each in unshown if each.test.is_dropped]:
        yield f"Dropped, and tested no more: {'; '.join(dropped)}."
    for account in (each for each in unshown if not each.test.is_dropped):
        alpha = state.level(account).held
        last = ", no looks left" if account.is_settled and not has_ended(state) else ""
        held.append(f"{names[account.id]} ({f'alpha {alpha_text(alpha)}' if alpha else 'no alpha'}{last})")
    if held:
        opening = "Not shown" if has_ended(state) else "Not yet shown"
        yield f"{opening}: {'; '.join(held)}. The family's one-sided alpha is {alpha_text(family.alpha)}."
    if family.commitments or family.alpha < family.planned.alpha:
        yield "The family was amended after alpha had been spent, so its hypotheses may hold less than the plan states."


def family_detail(state: State, family: Family) -> Iterator[Block]:
    accounts, names = _accounts(state, family), hypothesis_names(state)
    nodes = [Node(names[each.id], alpha_text(state.level(each).held), each.rejection is not None) for each in accounts]
    edges = _edges(state, family)
    holdings = (f"{each.label} {'is shown' if each.is_rejected else f'holds {each.alpha}'}" for each in nodes)
    yield Heading(text=f"The family “{family.planned.name}”")
    yield Figure(
        title="The graph as it stands",
        description=f"{'; '.join(holdings)}. The table follows.",
        svg=graph_figure(nodes, edges),
        note="When a hypothesis is shown, its alpha passes on in the shares given, and it leaves the graph.",
    )
    yield _table(state, family)
    if not has_room_for_arrows(nodes, edges):
        yield Details(summary="where alpha passes next", blocks=[_shares_table(nodes, edges)])


def _edges(state: State, family: Family) -> list[Edge]:
    transitions, place = family.graph.without(*sorted(state.rejected)).transitions, family.members.index
    return [
        Edge(place(source), place(target), share)
        for source, shares in transitions.items()
        for target, share in shares.items()
        if share
    ]


def _table(state: State, family: Family) -> Table:
    accounts = _accounts(state, family)
    notes = [
        "The look is the one that crossed, or else the latest. Its bound is solved at the alpha now held, so it can "
        "differ from the one used on the day. A hypothesis that is shown stays at the alpha that showed it."
    ]
    if any(not state.level(each).held and each.has_tested_efficacy for each in accounts):
        notes.append("A bound in brackets does not count yet. It assumes all the alpha that can reach the hypothesis.")
    return Table(
        title="Each hypothesis at the alpha that it holds",
        columns=[
            words("Hypothesis"),
            words("Status"),
            Column(name="Alpha at first", note="one-sided"),
            Column(name="Alpha now", note="one-sided"),
            words("Look"),
            Column(name="z"),
            Column(name="Efficacy bound"),
        ],
        rows=[_row(state, family, number, account) for number, account in enumerate(accounts, start=1)],
        notes=notes,
    )


def _row(state: State, family: Family, number: int, account: Account) -> Row:
    first = family.planned.alpha * family.graph.weights[account.id]
    cells = [
        f"{number}. {hypothesis_names(state)[account.id]}",
        standing_of(state, account),
        alpha_text(first),
        alpha_text(state.level(account).held),
    ]
    look = first_crossing(account) or next((each for each in reversed(account.looks) if each.tested_efficacy), None)
    if look is None:
        return row(*cells, "None yet", "", "")
    bound = "none" if look.standing.efficacy_z is None else z_value(look.standing.efficacy_z)
    z = "not known" if look.z is None else z_value(look.z)
    return row(*cells, look.review, z, bound if look.counts else f"({bound})")


def _shares_table(nodes: list[Node], edges: list[Edge]) -> Table:
    rows = []
    for place, node in enumerate(nodes):
        if shares := [f"{share_text(edge.share)} to {edge.target + 1}" for edge in edges if edge.source == place]:
            rows.append(row(f"{place + 1}. {node.label}", ", ".join(shares)))
    return Table(title="Where alpha passes next", columns=[words("If this is shown"), words("It passes")], rows=rows)
