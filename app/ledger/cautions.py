"""Where a verdict's error rate cannot be kept, and why.

These follow from the state, so one that arises at a review is repeated at every later one.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from app.ledger.accounts import Account
from app.ledger.adaptations import BOARD
from app.ledger.events import ReviewReleased
from app.ledger.levels import committed_by_all, ever_in
from app.ledger.looks import Look
from app.ledger.state import State
from app.ledger.terms import PlannedTest, Terms

USUAL_ALPHA = 0.025
OVERSPENT = 1.002
BAYESIAN_APART = (
    "The plan's rules share no alpha, so the chance that at least one of them claims benefit wrongly is above that of "
    "each alone. A Bayesian rule states no level, so see the plan check for the familywise error."
)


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
    yield from _of_corrections(state, account)
    yield from _of_the_unknown(state, account)
    yield from _of_separate_families(state, account)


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
    yield from _of_an_early_end(state, account)
    yield from _of_bayesian_amendments(state, account)
    yield from _of_a_chosen_size(state, account)
    yield from _of_a_lagging_endpoint(account)
    yield from _of_the_boards_size(state, account)


def _of_an_early_end(state: State, account: Account) -> Iterator[str]:
    """Yield the cautions on a final analysis that came early.

    When a trial ends is chosen by people who have seen its results.
    """
    if state.last_planned_number != len(state.terms.reviews) or account.test.is_step:
        return
    final, place = state.reviews[-1], len(state.reviews) - 1
    own = [look for look in account.looks if look.position == place and look.tested_efficacy]
    seen = [look for look in (*account.looks, *account.replaced) if look.tested_efficacy and look.position < place]
    # A test of one rate has a size of its own, which says nothing of the other rules' sizes.
    staged = [look for look in own if look.stages]
    others = (look for look in final.looks if not (look.stages or state.drawn_on[look.test].test.is_step))
    is_short = all(look.is_short for look in staged or others)
    is_new = not account.rejection or account.rejection in final.rejections
    advised = [each.name for each in state.reviews if any(met.expects_success for met in each.rules_met)]
    known_at: str | None
    if seen:
        known_at = max(seen, key=lambda look: look.position).review
    else:
        known_at = None if advised else _untested_review_before_a_claim(state, account)
    spends_all = any(look.basis == "ordinary" or (seen and _is_stated_after_a_stop(look)) for look in own)
    if is_short and is_new and known_at and spends_all:
        short = "information" if account.test.unit == "statistical" else "size"
        tested = "spends the alpha that is left" if staged else f"is tested as if it had that {short}"
        yield (
            f"The final analysis is well short of its planned {short}, and {tested}. "
            f"The type I error holds only if the result at “{known_at}” had no part in ending the trial."
        )
    elif is_new and account.rejection and known_at and _is_amended_since_the_stop(state, account, own):
        yield (
            "An amendment since the stop has cut the planned size or changed this rule, and the test follows it. "
            f"The type I error holds only if the result at “{known_at}” had no part in ending the trial."
        )
    if is_short and is_new and own and advised:
        yield (
            f"Enrolment may have ended on the good results of “{advised[-1]}”. The bounds do not allow for that, so "
            "the type I error holds only if the plan's level was chosen to."
        )
    stopped_at = max(
        (look.position for each in state.accounts.values() for look in _crossings(each, place)), default=None
    )
    is_extra = stopped_at is not None and all(look.position < stopped_at for look in seen)
    if (
        is_extra
        and account.rejection
        and any(look.basis == "after-stop" and (look.rule.is_stated or not look.used.final) for look in own)
    ):
        yield (
            "The trial stopped on another result, at a review that did not test this hypothesis. Its plan kept no "
            "alpha for a look here, so the type I error may be somewhat above its level."
        )


def _untested_review_before_a_claim(state: State, account: Account) -> str | None:
    """Name the review whose result may have chosen the end, where the only test of efficacy has claimed benefit.

    A review that spends no alpha on a hypothesis can show how well the treatment is doing all the same.
    """
    place = len(state.reviews) - 1
    looked = {look.position: look.review for look in (*account.looks, *account.replaced) if look.position < place}
    shown = {at: each.name for at, each in enumerate(state.reviews_before_the_stop[:place]) if each.showed_efficacy}
    names = shown | looked
    return names[max(names)] if names and account.rejection else None


def _is_amended_since_the_stop(state: State, account: Account, own: list[Look]) -> bool:
    """Say whether the last test had a smaller trial, or another design, than the plan under which the trial stopped.

    A size that is cut to the one reached would otherwise hide the early end, and give the last look all the alpha.
    """
    then = state.stop and state.stop.terms
    if not then or all(look.basis in ("overrun", "adapted") for look in own):
        return False
    methods = {test.method for test in then.tests if test.has_hypothesis_of(account.test)}
    is_changed = bool(methods) and account.test.method not in methods
    return state.terms.size < then.size or is_changed or _has_new_spending(state, account)


def _has_new_spending(state: State, account: Account) -> bool:
    """Say whether a diagnostic pair's bound has been amended since the stop. Its terms omit it, so its looks tell."""
    is_amended = account.test.is_pair and state.stop is not None and len(state.plans) > state.stop.plans
    rules = [look.rule for look in account.looks_of(account.test.parts[0]) if look.tested_efficacy]
    return is_amended and any(before != last for before, last in pairwise(rules[-2:]))


def _is_stated_after_a_stop(look: Look) -> bool:
    return look.basis == "after-stop" and look.rule.is_stated


def _crossings(account: Account, before: int) -> list[Look]:
    return [look for look in (*account.looks, *account.replaced) if look.crosses and look.position < before]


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


def _of_a_chosen_size(state: State, account: Account) -> Iterator[str]:
    """Yield a caution if a rule chose the size from an unblinded result, and this test does not allow for that.

    A test that had no z at the review that chose the size cannot be weighted.
    """
    chosen = _reviews_that_chose_a_size(state)
    outgrown = {number for review in state.reviews for number in review.outgrown}
    for place, review in enumerate(state.reviews):
        later = [look for look in account.looks if look.position > place and look.tested_efficacy]
        if not any(look.basis in ("ordinary", "after-stop") for look in later):
            continue
        if review.number in chosen:
            yield (
                f"The size was chosen from the result at “{review.name}”, and this test cannot allow for that. "
                "Its type I error may be somewhat above its level."
            )
        elif review.number in outgrown:
            yield (
                f"The trial has grown past its size since “{review.name}”, and no new size is on record. This test "
                "does not allow for that. Its type I error holds only if the results had no part in the growth."
            )


def _of_a_lagging_endpoint(account: Account) -> Iterator[str]:
    """Yield a caution on a claim by a weighted test whose second stage is not independent of the choice of size."""
    if any(look.basis == "adapted" and look.crosses for look in account.looks):
        for look in (each for each in account.looks if each.fixed_test and each.fixed_test.is_lagging):
            yield (
                f"Many subjects whose results went into the choice of size at “{look.review}” did not yet have this "
                "outcome. The weighted test counts them as new, so its type I error may be somewhat above its level."
            )


def _reviews_that_chose_a_size(state: State) -> set[int]:
    """Return the numbers of the reviews at which a promising zone or an unblinded re-estimation changed the size."""
    accepted = {
        each.review for each in state.adaptations if each.kind == "size" and state.is_from_unblinded_results(each)
    }
    promising = {look.number for each in state.accounts.values() for look in each.looks if look.zone == "promising"}
    return accepted | {
        number
        for number in state.size_at
        if (number in promising and state.is_resized_after(number)) or state.is_amended_as_proposed_at(number)
    }


def _of_the_boards_size(state: State, account: Account) -> Iterator[str]:
    """Yield a caution if the board chose a size after seeing results, and this test does not allow for that.

    A test that combines its stages holds at any size. A conventional one holds only at the size that its rule gave.
    A restart needs no caution, since its size is chosen before any of its subjects is seen.
    """
    for choice in (each for each in state.adaptations if (each.rule, each.kind) == (BOARD, "size")):
        fixed = [look.fixed_test for look in account.looks if look.number == choice.review and look.fixed_test]
        is_decided = account.rejection is not None and all(
            (look.number or 0) <= choice.review for look in account.looks if look.crosses and look.decides
        )
        if not (account.test.claims_nothing or is_decided or any(each.is_weighted for each in fixed)):
            yield (
                f"The board chose the size of {choice.size:,} at “{state.terms.reviews[choice.review - 1]}”, and this "
                "test does not allow for that. Its type I error holds only if the results had no part in the choice."
            )


def _of_corrections(state: State, account: Account) -> Iterator[str]:
    for was, now in _withdrawn_and_standing(state):
        made = {(look.position, look.hypothesis) for look in now.looks if look.tested_efficacy}
        own = [look for look in (*account.replaced, *account.looks) if (look.position, look.hypothesis) in made]
        earlier = [look for look in was.looks if look.tested_efficacy]
        if not (earlier and (own or _has_come_back(account, earlier, made))):
            continue
        if own and was.cutoff != now.cutoff:
            yield (
                f"The correction of “{now.name}” moved its cut-off from {was.cutoff} to {now.cutoff} after the first "
                "result was known. That is a second test, for which the bounds do not allow, so the type I error may "
                "not hold."
            )
        if not own or (own[0].hypothesis not in {look.hypothesis for look in earlier} and not account.clerical_changes):
            yield (
                f"The correction of “{now.name}” changed the hypothesis after the first result was known. That is a "
                "second test, for which the bounds do not allow, so the type I error may not hold."
            )


def _has_come_back(account: Account, withdrawn: list[Look], made: set[tuple[int, str]]) -> bool:
    """Say whether a correction put another hypothesis in this one's place, and this one has been tested since.

    Its withdrawn look was seen all the same, and no bound allows for it.
    """
    places, before = {place for place, _ in made}, {look.hypothesis for look in withdrawn}
    return any(hypothesis not in before for _, hypothesis in made) and any(
        look.tested_efficacy and look.hypothesis in before and look.position > max(places) for look in account.looks
    )


def _withdrawn_and_standing(state: State) -> list[tuple[ReviewReleased, ReviewReleased]]:
    """Pair each withdrawn review with the last of its corrections, since every one of their results was seen."""
    pairs: list[tuple[ReviewReleased, ReviewReleased]] = []
    for correction in state.corrections:
        pairs = [(was, correction.review if now is correction.superseded else now) for was, now in pairs]
        pairs.append((correction.superseded, correction.review))
    return pairs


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


def _of_separate_families(state: State, account: Account) -> Iterator[str]:
    """Yield a caution on a rejected hypothesis if families that share no alpha together exceed the usual level.

    Only a claim of benefit is weakened by the other chances to make one. A chance that was taken stays counted.
    """
    if not account.rejection:
        return
    stated = max(_unshared_alpha(plan.terms) for plan in state.plans)
    claiming = [each for each in state.families if _claims(state.accounts[one].test for one in ever_in(each))]
    total = min(stated, sum(max(each.alpha if each.members else 0.0, committed_by_all(each)) for each in claiming))
    if _has_a_bayesian_rule_apart(state.terms):
        yield BAYESIAN_APART
    elif total > max([USUAL_ALPHA, *(each.alpha for each in claiming)]) * OVERSPENT:
        yield (
            "The plan's rules share no alpha, so the chance that at least one of them claims benefit wrongly can be as "
            f"high as {total:.3g}, one-sided."
        )


def _has_a_bayesian_rule_apart(terms: Terms) -> bool:
    """Say whether a Bayesian rule can claim benefit beside another family that holds alpha."""
    tests = {each.name: [terms.test(name) for name in each.weights] for each in terms.families}
    funded = {each.name for each in terms.families if each.alpha and _claims(tests[each.name])}
    return any(funded - {name} and any(test.is_bayesian for test in own) for name, own in tests.items())


def _unshared_alpha(terms: Terms) -> float:
    alphas = [each.alpha for each in terms.families if each.alpha and _claims(map(terms.test, each.weights))]
    return sum(alphas) if len(alphas) > 1 else 0.0


def _claims(tests: Iterable[PlannedTest]) -> bool:
    return any(test.kind in ("boundaries", "step") for test in tests)
