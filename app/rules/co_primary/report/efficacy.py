"""The verdict on a diagnostic trial's pairs of tests, as the ledger has decided them."""

from collections.abc import Iterator

from app.document.blocks import Tone, Verdict
from app.document.numbers import because, out_of, whole, z_value
from app.endpoints.accuracy.fields import MEASURES, AccuracyMeasure
from app.endpoints.accuracy.report.pair import AccuracyReport
from app.ledger.accounts import Account
from app.ledger.state import State
from app.rules.base.report.cautions import Cautions, qualified
from app.rules.base.report.counted import earlier_reviews_meeting
from app.rules.base.report.history import amendments_to, look_at_the_stop
from app.rules.co_primary.design.words import bound_text, first_pairs
from app.rules.co_primary.fields import CoPrimaryRule
from app.rules.co_primary.judgement.results import (
    FUTILE_AUC,
    FUTILE_POWER,
    DiagnosticResult,
    MeasureLook,
    MeasureTest,
    TestedPair,
)
from app.stats.estimable import NotEstimable


def efficacy_verdict(co_primary: CoPrimaryRule, result: DiagnosticResult, cautions: Cautions) -> Verdict:
    primary, state = result.pairs[0], cautions.state
    # An amendment can put a new pair ahead of one that has been shown, whose verdict keeps its cautions.
    reached = [pair for place, pair in enumerate(result.pairs) if place <= result.crossed or pair.shown_at]
    doubts = cautions.beside(state.drawn_on[pair.name] for pair in reached)
    goals = AccuracyReport(co_primary.primary).goals_in_words()
    sentences = [
        f"The primary pair of tests, for “{primary.name}”, is to show {goals}.",
        *_at_the_stop(state.drawn_on[primary.name]),
        *(_measure(primary, measure, is_due=result.tests_efficacy) for measure in MEASURES),
        *_last_tests(result),
        *_standing(result),
        *_context(co_primary, result),
        *_final_test(result, state.drawn_on[primary.name]),
        *_earlier_futility(state),
        *_amendments(state, reached),
    ]
    if result.set_aside:
        sentences.append(f"The {whole(result.set_aside)} subjects from before the restart are left out.")
    return Verdict(
        tone=qualified(_tone(result), doubts), headline=_headline(co_primary, result), sentences=[*sentences, *doubts]
    )


def _is_unjudged(pair: TestedPair) -> bool:
    return any(isinstance(test, NotEstimable) for test in pair.tests.values())


def _tone(result: DiagnosticResult) -> Tone:
    primary = result.pairs[0]
    has_slipped = primary.shown_at and result.tests_efficacy and not primary.is_crossed
    if _is_unjudged(primary) or has_slipped or _can_no_longer_cross(result):
        return "notice"
    return "good" if result.outcome == "efficacy" else "plain"


def _headline(co_primary: CoPrimaryRule, result: DiagnosticResult) -> str:
    if result.crossed == 0:
        return _none_shown(result)
    pairs = first_pairs(result.crossed)
    shown = f"{pairs} {'is' if result.crossed == 1 else 'are'} shown"
    if result.basis == "overrun":
        return f"After the early stop, {shown}"
    if not result.tests_efficacy or (result.basis == "interim" and _is_unjudged(result.pairs[0])):
        return f"Efficacy is not tested at this review, and {shown} already"
    is_today = all(pair.is_crossed for pair in result.pairs[: result.crossed])
    if result.basis != "interim":
        return f"Both bounds are crossed for {pairs} at the final analysis" if is_today else f"At the end, {shown}"
    opening = f"Both bounds are crossed for {pairs}" if is_today else f"So far {shown}"
    if result.outcome == "efficacy":
        return f"{opening}, which meets the plan's condition for an early stop"
    if result.crossed < co_primary.early_stop_needs:
        return f"{opening}, which is not enough for an early stop"
    return f"{opening}, but today's results do not meet the plan's condition for an early stop"


def _none_shown(result: DiagnosticResult) -> str:
    if result.basis == "overrun":
        return "After the early stop, the primary pair is not shown"
    if _is_unjudged(result.pairs[0]):
        return "The primary pair cannot be judged"
    if not result.tests_efficacy:
        return "Efficacy is not tested at this review"
    when = "" if result.basis == "interim" else " at the final analysis"
    return f"The primary pair does not cross both of its efficacy bounds{when}"


def _at_the_stop(account: Account) -> Iterator[str]:
    stops = [look for measure in MEASURES if (look := look_at_the_stop(account, measure))]
    tests = [
        f"{look.part} had z = {z_value(look.z)} against {bound_text(look.standing.efficacy_z)}"
        for look in stops
        if look.z is not None
    ]
    # If only one measure has new subjects, its further look decides, and the look at the stop does not.
    if len(tests) == len(MEASURES):
        yield f"The verdict is that of “{stops[0].review}”, where {', and '.join(tests)}. With all the data:"


def _measure(pair: TestedPair, measure: AccuracyMeasure, *, is_due: bool) -> str:
    counts, test = pair.accuracy.of(measure), pair.tests[measure]
    if isinstance(test, NotEstimable):
        return f"{measure.capitalize()} cannot be tested, because {because(test)}."
    seen = f"{measure.capitalize()} is {out_of(counts.events, counts.n)}"
    if test.now.z is None or test.now.used.efficacy_z is None:
        return f"{seen}: it has no bound, since no alpha is left to spend at this look." if is_due else f"{seen}."
    when = f"at “{test.now.review}”, which had all the planned information, " if test.is_carried else ""
    verb = "crosses" if test.now.is_crossed else "is short of"
    return f"{seen}: {when}z = {z_value(test.now.z)} {verb} its bound of {z_value(test.now.used.efficacy_z)}."


def _ended_early(result: DiagnosticResult) -> dict[AccuracyMeasure, MeasureLook]:
    """Return the last looks of those tests of the primary pair that have ended before the final analysis."""
    tests = result.pairs[0].tests if result.basis == "interim" else {}
    return {name: test.now for name, test in tests.items() if isinstance(test, MeasureTest) and test.now.used.final}


def _can_no_longer_cross(result: DiagnosticResult) -> bool:
    return not (result.pairs[0].shown_at or all(look.is_crossed for look in _ended_early(result).values()))


def _last_tests(result: DiagnosticResult) -> Iterator[str]:
    for measure in _ended_early(result):
        yield f"The test of {measure} has all its planned information, so that was its last look, and it stands."
    if _can_no_longer_cross(result):
        yield "As it is now defined, the primary pair can no longer be shown."


def _standing(result: DiagnosticResult) -> Iterator[str]:
    """Yield a sentence for each pair that is shown although today's tests alone would not show it."""
    for place, pair in enumerate(result.pairs):
        if pair.shown_at and not (result.tests_efficacy and pair.is_crossed and place < result.crossed):
            name = "The primary pair" if place == 0 else f"“{pair.name}”"
            yield f"{name} did cross both at “{pair.shown_at}”. That verdict stands."


def _context(co_primary: CoPrimaryRule, result: DiagnosticResult) -> Iterator[str]:
    if result.outcome == "restart" and result.tests_efficacy:
        yield "This tests the present thresholds, and stands if they are kept. A restart has the alpha that is left."
    elif result.outcome == "restart":
        yield "Efficacy is tested here only if the guideline keeps the thresholds, so this review spends no alpha."
    elif not result.tests_efficacy and (offer := result.memory.offered) and offer.review == result.memory.last_review:
        yield "A restart was proposed and is not in force, so efficacy waits for the next planned review."
    if result.tests_efficacy and 0 < result.crossed < len(result.pairs):
        last = result.pairs[result.crossed]
        why = "is not shown" if last.is_crossed or _is_unjudged(last) else "does not cross both"
        yield f"Testing in the fixed order ends at “{last.name}”, which {why}."
    if result.basis == "interim" and result.tests_efficacy and co_primary.early_stop_needs > 1:
        yield f"An early stop needs {first_pairs(co_primary.early_stop_needs)} to cross at the same review."


def _final_test(result: DiagnosticResult, account: Account) -> Iterator[str]:
    if result.basis == "overrun":
        yield (
            "This analysis follows a stop, so it includes the subjects who came in since, with bounds "
            "recomputed for the new information."
        )
    if result.basis == "increased":
        finals = [look for look in account.looks if look.basis == "adapted"]
        is_weighted = any(look.fixed_test and look.fixed_test.is_weighted for look in account.looks)
        is_short = is_weighted and any(look.is_short for look in finals)
        weights = ", and each z weights the two stages as first planned" if is_weighted and not is_short else ""
        yield f"The size was changed, so the bounds are those planned before the change{weights}."
        if is_short:
            yield "A test that is well short of its planned size gives the lower of its weighted and its ordinary z."


def _earlier_futility(state: State) -> Iterator[str]:
    for definition, source in ((FUTILE_AUC, "The AUC"), (FUTILE_POWER, "Conditional power")):
        if met := earlier_reviews_meeting(state, definition):
            yield f"{source} suggested futility at {met}, which was not binding."


def _amendments(state: State, pairs: list[TestedPair]) -> Iterator[str]:
    names: dict[str, list[str]] = {}
    for pair in pairs:
        for sentence in amendments_to(state, pair.name):
            names.setdefault(sentence, []).append(f"“{pair.name}”")
    yield from (f"{', '.join(own)}: {sentence}" for sentence, own in names.items())
