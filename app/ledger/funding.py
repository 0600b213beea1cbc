"""Which alpha each family of an amended plan inherits. An amendment can move alpha, but never makes any."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from app.ledger.accounts import Account
from app.ledger.terms import PlannedFamily, Terms
from app.stats.sequential.graph import AlphaGraph

_NOBODY = AlphaGraph({}, {})


@dataclass(frozen=True)
class Commitment:
    """What the accounts of an earlier graph could have spent by the time that it was amended."""

    graph: AlphaGraph
    spent: Mapping[str, float]
    paid_elsewhere: Mapping[str, float] = field(default_factory=dict)
    """The alpha that an account took with it to another family. Only what it spent beyond that is owed here."""


@dataclass(frozen=True)
class Family:
    planned: PlannedFamily
    alpha: float
    """The plan's, or less if the trial had no more to give."""
    graph: AlphaGraph
    """Over the ids of accounts. It is empty once the plan has dropped all of the family's tests."""
    commitments: tuple[Commitment, ...] = ()

    @property
    def members(self) -> list[str]:
        return list(self.graph.weights)


def families_as_planned(terms: Terms, drawn_on: Mapping[str, Account]) -> list[Family]:
    """Give each family the alpha that the plan states. A copied rule shares the family of its original."""
    families = []
    for planned in terms.families:
        copies = [name for name in planned.weights if drawn_on[name].test.name != name]
        if planned.form != "alone" or not copies:
            families.append(Family(planned, planned.alpha, _over_accounts(planned, drawn_on)))
    return families


def inherit(
    earlier: Sequence[Family],
    planned: Sequence[Family],
    *,
    before: Mapping[str, Account],
    accounts: Mapping[str, Account],
) -> list[Family]:
    """Fund an amended plan's families from the earlier ones. `before` is by the last plan's names, `accounts` by id."""
    sources = [_predecessors(family, earlier, before, accounts) for family in planned]
    orphans = [old for old in earlier if old.alpha and not any(old in each for each in sources)]
    for family, own in zip(planned, sources, strict=True):
        if family.alpha and not own and orphans:
            own.append(orphans.pop(0))
    funded = []
    for family, own in zip(planned, sources, strict=True):
        alpha, commitments = 0.0, list[Commitment]()
        for old in own:
            heirs = [heir for heir, theirs in zip(planned, sources, strict=True) if old in theirs]
            asked = sum(heir.alpha for heir in heirs)
            granted = min(1.0, old.alpha / asked) if asked else 0.0
            alpha += granted * family.alpha
            others = (heir for heir in heirs if heir is not family)
            paid = {
                each: granted * heir.alpha * weight for heir in others for each, weight in heir.graph.weights.items()
            }
            commitments += _commitments(old, family.graph, accounts, paid)
        funded.append(replace(family, alpha=min(family.alpha, alpha), commitments=tuple(commitments)))
    # What a dropped rule left unspent waits for a rule that a later amendment may add.
    dormant = [replace(old, graph=_NOBODY, commitments=_commitments(old, _NOBODY, accounts, {})) for old in orphans]
    return [*funded, *dormant]


def _predecessors(
    family: Family, earlier: Sequence[Family], before: Mapping[str, Account], accounts: Mapping[str, Account]
) -> list[Family]:
    """Return the earlier families that an amended plan's family follows.

    These held its hypotheses, or held a test whose name a new hypothesis has taken.
    """
    known = {member for old in earlier for member in old.members}
    newcomers = [accounts[member].test.name for member in family.members if member not in known]
    own = {*family.members, *(before[name].id for name in newcomers if name in before)}
    return [old for old in earlier if own & set(old.members)]


def _commitments(
    old: Family, graph: AlphaGraph, accounts: Mapping[str, Account], paid: Mapping[str, float]
) -> tuple[Commitment, ...]:
    """Return what an earlier family still owes for the alpha that it spent before its graph changed.

    `paid` has the part of the old family's alpha that goes with each account to another family.
    """
    found = list(old.commitments)
    if old.graph != graph:
        found.append(Commitment(old.graph, {member: accounts[member].spent_at_most for member in old.members}))
    kept = []
    for each in found:
        elsewhere = {member: each.paid_elsewhere.get(member, 0.0) + paid.get(member, 0.0) for member in each.spent}
        if owed := {member: spent for member, spent in each.spent.items() if spent > elsewhere[member]}:
            kept.append(Commitment(each.graph, owed, elsewhere))
    return tuple(kept)


def _over_accounts(planned: PlannedFamily, drawn_on: Mapping[str, Account]) -> AlphaGraph:
    """Restate a family's graph with accounts for nodes, in place of tests. A rule and its copy become one node."""
    weights: dict[str, float] = {}
    transitions: dict[str, dict[str, float]] = {}
    for name, weight in planned.weights.items():
        source = drawn_on[name].id
        weights[source] = weights.get(source, 0.0) + weight
        row: dict[str, float] = {}
        for other, share in planned.transitions.get(name, {}).items():
            if (target := drawn_on[other].id) != source:
                row[target] = row.get(target, 0.0) + share
        if row:
            transitions.setdefault(source, row)
    return AlphaGraph(weights, transitions)
