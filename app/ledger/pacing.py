"""The looks for which a step of a testing order must allow, though it is tested only once."""

from collections.abc import Mapping, Sequence

from app.ledger.accounts import Account
from app.ledger.drawing import Drawing
from app.ledger.looks import Look
from app.ledger.state import State
from app.stats.sequential.design import has_grown
from app.stats.sequential.monitoring import UsedLook


def pace_for(state: State, step: Account, drawn: Mapping[str, Drawing], *, ends_trial: bool) -> list[Look]:
    """Return a look for each review at which the trial could have ended, up to the one at which it did.

    They are the tests of efficacy of the rule that runs longest, or of the first such rule in the step's order. Where
    only another rule was tested, the review counts at its planned share of the final size. So does a final analysis
    that does not test that rule, as when its arm was dropped.
    """
    members = [member for family in state.families_of(step) for member in family.members]
    rules = [state.accounts[each] for each in dict.fromkeys([*members, *drawn]) if each in drawn]
    tested = {each: looks for each in rules if not each.test.is_step and (looks := _tests_of_efficacy(drawn[each.id]))}
    if not tested:
        return []
    longest = max(tested, key=lambda each: (max(each.test.efficacy_reviews, default=0), not each.test.is_dropped))
    pace, today = tested[longest], drawn[longest.id].look
    breaks_off = ends_trial and not (pace[-1].is_last or (today and today.tested_efficacy))
    if breaks_off:
        pace = [*pace, _planned_end(state, pace[-1])]
    for look in (look for looks in tested.values() for look in looks):
        if look.number is not None and all(look.number != each.number for each in pace):
            pace = _with_review(pace, look, state.terms.sizes[look.number - 1] / state.terms.sizes[-1])
    return pace[:-1] if breaks_off and _follows_a_stop(state, drawn) else pace


def _planned_end(state: State, last: Look) -> Look:
    maximum = last.used.max_information
    used = UsedLook(information=maximum, max_information=maximum, final=True)
    return last.model_copy(update={"used": used, "number": len(state.terms.sizes)})


def _follows_a_stop(state: State, drawn: Mapping[str, Drawing]) -> bool:
    return state.is_stopped or any(
        each.look and each.look.basis in ("overrun", "after-stop") for each in drawn.values()
    )


def _tests_of_efficacy(drawing: Drawing) -> list[Look]:
    is_overrun = drawing.look is not None and drawing.look.basis == "overrun"
    looks = [*drawing.past, drawing.replaced[0]] if is_overrun else drawing.looks
    # A sum of p-values that can no longer succeed has no bound, but its final look was still due.
    return [look for look in looks if look.tested_efficacy or look.basis == "adapted"]


def _with_review(pace: Sequence[Look], other: Look, fraction: float) -> list[Look]:
    """Add another rule's review on the pace's own scale, if it falls between two of its looks or before them all."""
    maximum = pace[-1].used.max_information
    amount = fraction * maximum
    before = [look for look in pace if has_grown(look.used.information, amount)]
    after = [look for look in pace if has_grown(amount, look.used.information)]
    if not after or len(before) + len(after) < len(pace):
        return list(pace)
    used = UsedLook(information=amount, max_information=maximum, projected_information=(maximum,))
    return [*before, other.model_copy(update={"used": used, "rule": after[0].rule}), *after]
