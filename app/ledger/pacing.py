"""The looks for which a step of a testing order must allow, though it is tested only once."""

from collections.abc import Mapping, Sequence

from app.ledger.accounts import Account
from app.ledger.drawing import Drawing
from app.ledger.looks import Look
from app.ledger.state import State
from app.stats.sequential.design import has_grown
from app.stats.sequential.monitoring import UsedLook


def pace_for(state: State, step: Account, drawn: Mapping[str, Drawing]) -> list[Look]:
    """Return a look for each review at which the trial could have ended, up to the one at which it did.

    They are the tests of efficacy of the rule that runs longest, or of the first such rule in the step's order. Where
    only another rule was tested, the review counts at its planned share of the final size.
    """
    members = [member for family in state.families_of(step) for member in family.members]
    rules = [state.accounts[each] for each in dict.fromkeys([*members, *drawn]) if each in drawn]
    tested = {each: looks for each in rules if not each.test.is_step and (looks := _tests_of_efficacy(drawn[each.id]))}
    if not tested:
        return []
    pace = tested[max(tested, key=lambda each: max(each.test.efficacy_reviews, default=0))]
    for look in (look for looks in tested.values() for look in looks):
        if look.number is not None and all(look.number != each.number for each in pace):
            pace = _with_review(pace, look, state.terms.sizes[look.number - 1] / state.terms.sizes[-1])
    return pace


def _tests_of_efficacy(drawing: Drawing) -> list[Look]:
    is_overrun = drawing.look is not None and drawing.look.basis == "overrun"
    looks = [*drawing.past, drawing.replaced[0]] if is_overrun else drawing.looks
    return [look for look in looks if look.tested_efficacy]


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
