"""What each rule of a diagnostic trial says today, in sentences. None of them says that the trial is stopped."""

from collections.abc import Iterator

from app.analysis.diagnostic.results import DiagnosticResult, Roc, ThresholdAdvice, ZoneAdvice
from app.document.blocks import Verdict
from app.document.numbers import because, chance, fixed, percent, span, stated_percent, whole
from app.plans.diagnostic import Diagnostic, Increase, ThresholdChange
from app.reports.diagnostic.efficacy import efficacy_verdict
from app.reports.diagnostic.words import threshold_text
from app.reports.ledger.cautions import Cautions
from app.stats.estimable import NotEstimable

# The guideline compares a restart with going on, and favours it even when both are hopeless.
_ADEQUATE_POWER = 0.8


def verdicts(section: Diagnostic, result: DiagnosticResult, cautions: Cautions) -> Iterator[Verdict]:
    if section.threshold_change and result.threshold is not None:
        yield _threshold(section, section.threshold_change, result, result.threshold)
    if result.auc_is_futile is not None:
        yield _auc(section, result)
    yield efficacy_verdict(section, result, cautions)
    if section.promising_zone and result.zone is not None:
        yield _zone(section.promising_zone, result, result.zone)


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
