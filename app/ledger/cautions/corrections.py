"""Cautions on a test whose earlier review has been corrected."""

from collections.abc import Iterator

from app.ledger.accounts import Account
from app.ledger.events import ReviewReleased
from app.ledger.looks import Look
from app.ledger.state import State


def of_corrections(state: State, account: Account) -> Iterator[str]:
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
