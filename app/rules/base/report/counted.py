"""The words that the rules on one count share."""

from collections.abc import Iterator

from app.document.numbers import counted, listed
from app.ledger.state import State
from app.rules.base.fields import Rule
from app.rules.base.judgement.doubts import CountDoubts
from app.stats.binary.counts import Counts


def not_judged(left_out: Counts) -> Iterator[str]:
    """Yield a sentence on the subjects whom the key lacks, if there are any."""
    if left_out.n:
        yield (
            f"Not judged: {counted(left_out.n, 'subject')} whom the key lacks, of whom {left_out.events:,} had the "
            "event. Ask for a newer key."
        )


def in_doubt(doubts: CountDoubts) -> Iterator[str]:
    if doubts.early:
        yield f"That takes in {counted(doubts.early, 'subject')} with the event whose window is still open."
    if doubts.assumed:
        yield f"That takes in {counted(doubts.assumed, 'subject')} whose missing outcome the plan counts as the event."
    if doubts.undecided:
        could = "With them the rule would be met" if doubts.could_be_met else "They could not change the verdict"
        yield f"Not judged: {counted(doubts.undecided, 'event')} with a blank where the rule looks. {could}."
    if doubts.missing:
        yield f"Not judged: {counted(doubts.missing, 'subject')} whose outcome is missing."
    if doubts.undated:
        yield (
            f"There is no date of enrolment for {counted(doubts.undated, 'subject')} with the event. Such subjects "
            "come last in the order, and an earlier place could meet the rule. Ask for the dates."
        )


def met_before(state: State, rule: Rule, *, is_met: bool) -> Iterator[str]:
    """Yield a sentence on the earlier reviews at which the rule was met. `state` includes today's."""
    if earlier := earlier_reviews_meeting(state, rule.definition):
        yield f"It was {'also ' if is_met else ''}met at {earlier}."


def earlier_reviews_meeting(state: State, definition: str) -> str | None:
    """Name the reviews before today's at which a rule of this definition was met, if there are any."""
    earlier = [f"“{each.name}”" for each in state.reviews_meeting(definition) if each is not state.reviews[-1]]
    return listed(earlier) if earlier else None


ADVICE_DISCLOSES = "A recommendation that follows this rule tells the sponsor that it is met, since the plan is open."
