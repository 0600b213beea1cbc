"""Cautions on a trial that ended short of its planned size."""

from collections.abc import Iterator
from itertools import pairwise

from app.ledger.accounts import Account
from app.ledger.looks import Look
from app.ledger.state import State


def of_an_early_end(state: State, account: Account) -> Iterator[str]:
    """Yield the cautions on a final analysis that came early.

    When a trial ends is chosen by people who have seen its results.
    """
    if state.last_planned_number != len(state.terms.reviews) or account.test.is_step:
        return
    final, place = state.reviews[-1], len(state.reviews) - 1
    own = [look for look in account.looks if look.tested_efficacy and not _is_before(look, place)]
    seen = [look for look in (*account.looks, *account.replaced) if look.tested_efficacy and _is_before(look, place)]
    # A test of one rate has a size of its own, which says nothing of the other rules' sizes.
    staged = [look for look in own if look.stages]
    others = (look for look in final.looks if not (look.stages or state.drawn_on[look.test].test.is_step))
    is_short = all(look.is_short for look in staged or others)
    is_new = not account.rejection or account.rejection in final.rejections
    advised = [each.name for each in state.reviews if any(met.expects_success for met in each.rules_met)]
    known_at: str | None
    if seen:
        known_at = max(seen, key=lambda look: (look.position, look.number or 0)).review
    else:
        known_at = None if advised else _untested_review_before_a_claim(state, account)
    spends_all = any(_has_the_last_bound(account, look) or (seen and _is_stated_after_a_stop(look)) for look in own)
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


def _is_before(look: Look, place: int) -> bool:
    """A look that was held elsewhere has the position of the first review here, which may be the final analysis."""
    return look.position < place or look.source == "held-elsewhere"


def _untested_review_before_a_claim(state: State, account: Account) -> str | None:
    """Name the review whose result may have chosen the end, where the only test of efficacy has claimed benefit.

    A review that spends no alpha on a hypothesis can show how well the treatment is doing all the same.
    """
    place = len(state.reviews) - 1
    looked = {look.position: look.review for look in (*account.looks, *account.replaced) if _is_before(look, place)}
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


def _has_the_last_bound(account: Account, look: Look) -> bool:
    """Say whether the ordinary z met the bound of a whole trial. Only a weighted test holds at any size."""
    is_weighted = any(each.fixed_test and each.fixed_test.is_weighted for each in account.looks)
    return look.basis == "ordinary" or (look.basis == "adapted" and not is_weighted)


def _is_stated_after_a_stop(look: Look) -> bool:
    return look.basis == "after-stop" and look.rule.is_stated


def _crossings(account: Account, before: int) -> list[Look]:
    return [look for look in (*account.looks, *account.replaced) if look.crosses and look.position < before]
