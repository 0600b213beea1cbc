"""What each rule of a diagnostic trial says today, in sentences. None of them says that the trial is stopped."""

from collections.abc import Iterator

from app.analysis.diagnostic.results import DiagnosticResult, Pair, Roc, Test, ThresholdAdvice, ZoneAdvice
from app.plans.diagnostic import MEASURES, Diagnostic, Increase, Measure, ThresholdChange
from app.reports.diagnostic.words import first_pairs, goals_text, threshold_text
from app.reports.document import Tone, Verdict
from app.reports.numbers import because, chance, fixed, out_of, percent, span, stated_percent, whole, z_value
from app.stats.estimable import NotEstimable

# The guideline compares a restart with going on, and favours it even when both are hopeless.
_ADEQUATE_POWER = 0.8


def verdicts(section: Diagnostic, result: DiagnosticResult) -> Iterator[Verdict]:
    if section.threshold_change and result.threshold is not None:
        yield _threshold(section, section.threshold_change, result, result.threshold)
    if result.auc_is_futile is not None:
        yield _auc(section, result)
    yield _efficacy(section, result)
    if section.promising_zone and result.zone is not None:
        yield _zone(section.promising_zone, result, result.zone)
    tests = [test for test in result.pairs[0].tests.values() if isinstance(test, Test)]
    if assumed := dict.fromkeys(look.review for test in tests for look in test.looks if look.is_assumed):
        sentences = [
            f"There is no record of “{review}”. The bounds assume that it was held at its planned size, and that the "
            "thresholds and the size stayed."
            for review in assumed
        ]
        yield Verdict(tone="notice", headline="Take care with the bounds", sentences=sentences)


def _unjudged(rule: str, why: NotEstimable) -> Verdict:
    return Verdict(tone="notice", headline=f"{rule} cannot be judged", sentences=[f"This is because {because(why)}."])


def _auc(section: Diagnostic, result: DiagnosticResult) -> Verdict:
    primary, limit = result.pairs[0], f"{section.auc_futility_below:g}"
    if not isinstance(primary.roc, Roc):
        return _unjudged("Futility by the area under the ROC curve", primary.roc)
    sentences = [
        f"For “{primary.name}” the area under the ROC curve (AUC) is {fixed(primary.roc.auc, 3)} (95% interval "
        f"{span(primary.roc.interval, lambda value: fixed(value, 3))}); 0.5 is a coin toss and 1 is perfect."
    ]
    if not result.auc_is_futile:
        return Verdict(
            tone="plain", headline=f"The AUC is not below the futility limit of {limit}", sentences=sentences
        )
    sentences.append("The rule is not binding. No change of threshold is considered.")
    return Verdict(tone="notice", headline=f"The AUC is below {limit}, which suggests futility", sentences=sentences)


def _threshold(
    section: Diagnostic, rule: ThresholdChange, result: DiagnosticResult, advice: ThresholdAdvice | NotEstimable
) -> Verdict:
    primary, endpoint = result.pairs[0], section.endpoints[0]
    if isinstance(advice, NotEstimable):
        return _unjudged("A change of threshold", advice)
    assert isinstance(primary.roc, Roc)
    now, best = primary.accuracy, primary.roc.best
    sentences = [
        f"At the present threshold ({threshold_text(endpoint, now.threshold)}) sensitivity is "
        f"{percent(now.sensitivity.rate)} and specificity {percent(now.specificity.rate)}; at the best one "
        f"({threshold_text(endpoint, best.threshold)}) they are {percent(best.sensitivity.rate)} and "
        f"{percent(best.specificity.rate)}.",
        f"The chance that both cross in the end is {chance(advice.going_on.product)} if the trial goes on. After a "
        f"restart it is {chance(advice.remaining.product)} with the remaining {whole(advice.remaining.subjects)} "
        f"subjects, and {chance(advice.full.product)} with {whole(advice.full.subjects)}, which must gain more than "
        f"{100 * rule.margin:g} points to count.",
    ]
    if advice.restarted is None:
        sentences += ["Both thresholds sort these subjects alike."] if advice.is_same else []
        return Verdict(tone="plain", headline="The guideline favours keeping the thresholds", sentences=sentences)
    sentences.append(f"If the board recommends this and the sponsor accepts, {_lowered(result.proposals[0].text)}")
    if advice.restarted.product < _ADEQUATE_POWER:
        sentences.append(f"Take care: even the restarted trial has less than {stated_percent(_ADEQUATE_POWER)} power.")
    return Verdict(tone="notice", headline="The guideline favours new thresholds and a restart", sentences=sentences)


def _efficacy(section: Diagnostic, result: DiagnosticResult) -> Verdict:
    primary = result.pairs[0]
    sentences = [
        f"The primary pair of tests, for “{primary.name}”, is to show {goals_text(section, section.endpoints[0])}.",
        *(_measure(primary, measure) for measure in MEASURES),
        *_context(section, result),
    ]
    tone: Tone = "good" if result.outcome == "efficacy" else "plain"
    if any(isinstance(test, NotEstimable) for test in primary.tests.values()):
        return Verdict(tone="notice", headline="The primary pair cannot be judged", sentences=sentences)
    return Verdict(tone=tone, headline=_headline(section, result), sentences=sentences)


def _headline(section: Diagnostic, result: DiagnosticResult) -> str:
    crossed = f"Both bounds are crossed for {first_pairs(result.crossed)}"
    if not result.tests_efficacy:
        return "Efficacy is not tested at this review"
    if result.crossed == 0:
        when = "" if result.basis == "interim" else " at the final analysis"
        return f"The primary pair does not cross both of its efficacy bounds{when}"
    if result.basis != "interim":
        return f"{crossed} at the final analysis"
    if result.crossed < section.early_stop_needs:
        return f"{crossed}, which is not enough for an early stop"
    return f"{crossed}, which meets the plan's condition for an early stop"


def _measure(pair: Pair, measure: Measure) -> str:
    counts, test = pair.accuracy.of(measure), pair.tests[measure]
    if isinstance(test, NotEstimable):
        return f"{measure.capitalize()} cannot be tested, because {because(test)}."
    seen = f"{measure.capitalize()} is {out_of(counts.events, counts.n)}"
    if test.now.z is None or test.now.used.efficacy_z is None:
        return f"{seen}."
    when = f"at “{test.now.review}”, which had all the planned information, " * test.is_carried
    verb = "crosses" if test.now.is_crossed else "is short of"
    return f"{seen}: {when}z = {z_value(test.now.z)} {verb} its bound of {z_value(test.now.used.efficacy_z)}."


def _context(section: Diagnostic, result: DiagnosticResult) -> Iterator[str]:
    if result.outcome == "restart":
        yield "Efficacy is tested here only if the guideline keeps the thresholds, so this review spends no alpha."
    elif not result.tests_efficacy and (offer := result.memory.offered) and offer.review == result.memory.last_review:
        yield "A restart was proposed and is not in force, so efficacy waits for the next planned review."
    if 0 < result.crossed < len(result.pairs):
        yield f"Testing in the fixed order ends at “{result.pairs[result.crossed].name}”, which does not cross both."
    if result.tests_efficacy and result.crossed == 0:
        yield from (f"The primary pair did cross both at “{review}”." for review in _crossed_earlier(result.pairs[0]))
    if result.basis == "interim" and result.tests_efficacy and section.early_stop_needs > 1:
        yield f"An early stop needs {first_pairs(section.early_stop_needs)} to cross at the same review."
    if result.basis == "overrun":
        yield (
            "The trial ended early, so this analysis includes the subjects who came in since, with bounds "
            "recomputed for the new information."
        )
    if result.basis == "increased":
        is_weighted = section.promising_zone and section.promising_zone.test == "weighted"
        weights = ", and each z weights the two stages as first planned" if is_weighted else ""
        yield f"The size was raised, so the bounds are those planned before the increase{weights}."
    if result.set_aside:
        yield f"The {whole(result.set_aside)} subjects from before the restart are left out."


def _crossed_earlier(pair: Pair) -> list[str]:
    first, second = (
        [look.review for look in test.looks if look.is_crossed] if isinstance(test, Test) else []
        for test in pair.tests.values()
    )
    return [review for review in first if review in second]


def _zone(rule: Increase, result: DiagnosticResult, advice: ZoneAdvice | NotEstimable) -> Verdict:
    if isinstance(advice, NotEstimable):
        return _unjudged("An increase in size", advice)
    low, high = map(stated_percent, rule.zone)
    which = "the lower of the two lies" if rule.judged_on == "lower" else "both lie"
    sentences = [
        "If the present trend holds, the chance of crossing the final bound (conditional power) is "
        f"{chance(advice.planned.sensitivity)} for sensitivity and {chance(advice.planned.specificity)} for "
        f"specificity. The size is raised if {which} between {low} and {high}."
    ]
    if advice.zone == "futility":
        headline = f"Conditional power is below {stated_percent(rule.futility_below)}, which suggests futility"
        return Verdict(tone="notice", headline=headline, sentences=[*sentences, "The rule is not binding."])
    if advice.increased and result.proposals:
        lower = min(advice.increased.sensitivity, advice.increased.specificity)
        short = ", the most that the plan's maximum allows" if lower < rule.target_power else ""
        sentences += [
            f"If the board recommends this and the sponsor accepts, {_lowered(result.proposals[0].text)}",
            f"The lower conditional power is then {chance(lower)}{short}.",
        ]
        headline = f"The result is promising: the rule proposes {whole(result.proposals[0].size)} subjects in all"
        return Verdict(tone="notice", headline=headline, sentences=sentences)
    if advice.zone == "promising":
        sentences.append("The AUC suggests futility." if advice.increased else "The plan's maximum leaves no room.")
    place = {"unfavorable": "below", "promising": "in", "favorable": "above"}[advice.zone]
    headline = f"Conditional power is {place} the promising zone: the rule keeps the planned size"
    return Verdict(tone="plain", headline=headline, sentences=sentences)


def _lowered(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]
