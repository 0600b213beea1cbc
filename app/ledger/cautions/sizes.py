"""Cautions on a test whose size was chosen with results in view."""

from collections.abc import Iterator

from app.ledger.accounts import Account
from app.ledger.adaptations import BOARD
from app.ledger.state import State


def of_a_chosen_size(state: State, account: Account) -> Iterator[str]:
    """Yield a caution if a rule chose the size from an unblinded result, and this test does not allow for that.

    A test that had no z at the review that chose the size cannot be weighted.
    """
    yield from _of_another_pairs_size(account)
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


def _of_another_pairs_size(account: Account) -> Iterator[str]:
    """Yield a caution on a claim by a conventional test, which is known to hold only if its own z chose the size."""
    if account.rejection and any(
        look.basis == "adapted" and look.review == account.rejection.crossed_at for look in account.looks
    ):
        for look in account.looks:
            if (fixed := look.fixed_test) and fixed.chosen_by and not fixed.is_weighted:
                yield (
                    f"The size was chosen from the result for “{fixed.chosen_by}” at “{look.review}”. The conventional "
                    "test of any other pair does not allow for that. Its type I error may be somewhat above its level."
                )


def of_a_lagging_endpoint(account: Account) -> Iterator[str]:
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


def of_the_boards_size(state: State, account: Account) -> Iterator[str]:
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
