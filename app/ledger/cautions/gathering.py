"""Where a verdict's error rate cannot be kept, and why.

These follow from the state, so one that arises at a review is repeated at every later one.
"""

from collections.abc import Iterator
from itertools import pairwise

from app.ledger.accounts import Account
from app.ledger.cautions.corrections import of_corrections
from app.ledger.cautions.early_end import of_an_early_end
from app.ledger.cautions.families import OVERSPENT, of_separate_families
from app.ledger.cautions.sizes import of_a_chosen_size, of_a_lagging_endpoint, of_the_boards_size
from app.ledger.state import State


def cautions_on(state: State, test: str) -> list[str]:
    """Return a test's own cautions, and then those of the hypotheses on whose rejection it rests."""
    account = state.drawn_on[test]
    found = list(own_cautions(state, account))
    for other in _rested_on(state, account):
        doubts = [each for each in own_cautions(state, other) if each not in found]
        found += [f"This rests on “{other.test.label}”. {each}" for each in doubts]
    return list(dict.fromkeys(found))


def _rested_on(state: State, account: Account) -> Iterator[Account]:
    """Yield the hypotheses that have passed alpha to this one, and the Bayesian rules that let it be tested."""
    for family in state.families_of(account):
        others = (state.accounts[member] for member in family.members if member != account.id)
        yield from (other for other in others if other.rejection and _passes_to(state, other, account))
    gates = [account]
    while (gate := state.drawn_on.get(gates[-1].test.after or "")) and gate.rejection and gate not in gates:
        gates.append(gate)
    yield from gates[1:]


def own_cautions(state: State, account: Account) -> Iterator[str]:
    yield from _of_the_bounds(account)
    yield from _of_the_zone(state, account)
    yield from _of_the_path(state, account)
    yield from _of_the_clusters(account)
    yield from of_corrections(state, account)
    yield from _of_the_unknown(state, account)
    yield from of_separate_families(state, account)


def assumed_looks(account: Account) -> Iterator[str]:
    """Yield a caution for each review whose look had to be assumed.

    A rule that is judged only on stopping gets none, since it assumes its earlier looks by design.
    """
    if account.test.kind != "if-stopping":
        for review in dict.fromkeys(look.review for look in account.looks if look.source == "assumed"):
            stayed = ", and that the thresholds and the size stayed" if account.test.kind == "accuracy" else ""
            yield f"There is no record of “{review}”. The bounds assume that it was held at its planned size{stayed}."


def _passes_to(state: State, source: Account, account: Account) -> bool:
    """Say whether one rejected hypothesis gave another alpha. None passes to a hypothesis once it is rejected too."""
    rejected = state.rejected_before(account)
    others = rejected - {source.id, account.id}
    return source.id in rejected and any(
        family.graph.without(*others, source.id).weights[account.id] > family.graph.without(*others).weights[account.id]
        for family in state.families_of(account)
    )


def _of_the_bounds(account: Account) -> Iterator[str]:
    looks = [look for look in account.looks if look.alpha]
    if not looks:
        return
    last = looks[-1]
    # Treatments that share a control each err a little more often than their share, and together no more than alpha.
    shared = last.rule.sharing
    is_shared = shared is not None and last.standing_alpha * OVERSPENT < shared.family_alpha and not account.is_late
    if last.standing_spent > last.standing_alpha * OVERSPENT and not is_shared:
        yield (
            f"The looks have spent {last.standing_spent * last.sides:.4f} of alpha, which is more than the plan's "
            f"{last.standing_alpha * last.sides:.4g}."
        )
    if last.used.final and last.used.efficacy_z is None and account.sums_p_values:
        yield "The first stage's p-value was already too large for the sum, so no z could cross here."
    elif last.used.final and last.used.efficacy_z is None:
        yield "The earlier looks left no alpha, so no z could cross here."


def _of_the_zone(state: State, account: Account) -> Iterator[str]:
    """Yield the caution on a promising zone. At its own review, a randomised trial's zone gives it in its words."""
    looks = [look for look in account.looks if account.test.is_pair or look.position < len(state.reviews) - 1]
    for error in (look.zone_error for look in looks if look.alpha and look.zone_error):
        yield f"The conventional final test after the promising zone does not keep the type I error: it is {error:.5f}."


def _of_the_path(state: State, account: Account) -> Iterator[str]:
    passed = [look for look, _ in pairwise(account.looks) if look.crossed_binding_futility]
    if any(account.rejection or not look.goes_on_for_harm for look in passed):
        yield (
            "The trial went on past a binding futility bound, so the efficacy bounds no longer hold the type I error."
            + ("" if account.test.has_thresholds else " The repeated interval still holds.")
        )
    yield from of_an_early_end(state, account)
    yield from _of_bayesian_amendments(state, account)
    yield from of_a_chosen_size(state, account)
    yield from of_a_lagging_endpoint(account)
    yield from of_the_boards_size(state, account)


def _of_bayesian_amendments(state: State, account: Account) -> Iterator[str]:
    """Yield the cautions on amendments that followed a test of efficacy and that involve a Bayesian rule.

    A Bayesian rule's error is known only for the whole of its plan, so an amendment cannot be funded from it.
    """
    if account.test.kind in ("bayesian", "counts") and account.is_late:
        yield (
            "An amendment added or changed this question after the trial had tested efficacy. The thresholds do not "
            "allow for those tests, so their type I error does not hold."
        )
    if account.has_new_thresholds and not account.test.is_bayesian:
        yield "An amendment changed or added this rule after a stage had been judged, so its type I error may not hold."
    elif account.has_new_thresholds:
        yield (
            "An amendment changed this rule's prior, thresholds or reviews after it had tested efficacy, so the type I "
            "error that was planned may not hold."
        )
    if account.id in state.ungated:
        yield (
            "An amendment took away the rule that had to succeed before this one, after that rule had been tested. "
            "The type I error that was planned does not hold."
        )
    gates = {member for family in state.families_of(account) for member in family.members}
    bayesian = [each for each in state.opened_before(account) if each.test.is_bayesian and each.has_tested_efficacy]
    others = [each for each in bayesian if each.id not in gates]
    is_fresh = not any(each.spent_at_most for each in state.accounts.values() if not each.is_late)
    if account.is_late and account.test.alpha and any(is_fresh or each in state.retired for each in others):
        yield (
            "An amendment added this test after a Bayesian rule had tested efficacy. What that rule spent is not "
            "known, so the type I error does not hold."
        )


def _of_the_clusters(account: Account) -> Iterator[str]:
    """Yield a caution if the looks do not all allow for the same clusters. One set of them has the wrong variance."""
    for old, new in account.cluster_changes:
        if old and new:
            change, unless = f"changed the clusters from “{old}” to “{new}”", "Unless that only renamed the column, the"
        else:
            change, unless = f"took away the clusters (“{old}”)" if old else f"added clusters (“{new}”)", "The"
        yield (
            f"An amendment {change} after this had been tested. {unless} looks do not all allow for the same "
            "clusters, so the type I error may not hold."
        )


def _of_the_unknown(state: State, account: Account) -> Iterator[str]:
    yield from assumed_looks(account)
    yield from (sentence for look in account.looks for sentence in look.unknown)
    held = {look.number for look in account.looks if look.source == "held-elsewhere"}
    for number in account.test.efficacy_reviews:
        is_left_out = number <= state.terms.held_elsewhere and number not in held
        if is_left_out and account.test.alpha and account.looks and not account.is_late:
            yield (
                f"The plan says that “{state.terms.reviews[number - 1]}” was held elsewhere, but the bounds do not "
                "allow for it, so the type I error may not hold."
            )
