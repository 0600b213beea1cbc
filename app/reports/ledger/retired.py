"""The verdict on hypotheses that the trial once tested and no longer does."""

from collections.abc import Iterator

from app.document.blocks import Verdict
from app.rules.base.report.cautions import Cautions, qualified
from app.rules.base.report.history import earlier_outcomes
from app.rules.base.report.words import hypothesis_names, when_shown


def retired_verdicts(cautions: Cautions) -> Iterator[Verdict]:
    """Yield a verdict for each retired hypothesis that crossed a bound.

    The others have their rows on the page of looks.
    """
    state = cautions.state
    names = hypothesis_names(state)
    for account in state.retired:
        has_harmed = any(look.outcome == "harm" for look in account.looks)
        if not (account.rejection or has_harmed):
            continue
        ended_in_harm = state.standing_harm(account.looks) is not None
        claim = None if ended_in_harm else account.rejection
        stands = f"it was shown {when_shown(claim)}" if claim else "it crossed the harm bound"
        sentences = ["The plan no longer tests this hypothesis. That verdict stands, and says nothing of another one."]
        if has_harmed:
            sentences += earlier_outcomes(state, account)
        doubts = cautions.beside([account])
        yield Verdict(
            tone=qualified("alert" if ended_in_harm else "notice" if has_harmed else "plain", doubts),
            headline=f"{names[account.id]}: {stands}",
            sentences=[*sentences, *doubts],
        )
