"""What each rule of a diagnostic trial says today, in sentences. None of them says that the trial is stopped."""

from collections.abc import Iterator

from app.document.blocks import Verdict
from app.document.numbers import because, chance, fixed, span, stated_percent, whole
from app.endpoints.accuracy.comparison.results import Roc
from app.rules.base.report.cautions import Cautions
from app.rules.co_primary.fields import CoPrimaryRule, Increase
from app.rules.co_primary.judgement.results import DiagnosticResult, ZoneAdvice
from app.rules.co_primary.report.efficacy import efficacy_verdict
from app.stats.estimable import NotEstimable


def verdicts(co_primary: CoPrimaryRule, result: DiagnosticResult, cautions: Cautions) -> Iterator[Verdict]:
    if result.auc_is_futile is not None:
        yield _auc(co_primary, result)
    yield efficacy_verdict(co_primary, result, cautions)
    if co_primary.promising_zone and result.zone is not None:
        yield _zone(co_primary.promising_zone, result, result.zone)


def unjudged(rule: str, why: NotEstimable) -> Verdict:
    return Verdict(tone="notice", headline=f"{rule} cannot be judged", sentences=[f"This is because {because(why)}."])


def _auc(co_primary: CoPrimaryRule, result: DiagnosticResult) -> Verdict:
    primary, limit = result.pairs[0], f"{co_primary.auc_futility_below:g}"
    if not isinstance(primary.roc, Roc):
        return unjudged("Futility by the area under the ROC curve", primary.roc)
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


def _zone(rule: Increase, result: DiagnosticResult, advice: ZoneAdvice | NotEstimable) -> Verdict:
    if isinstance(advice, NotEstimable):
        return unjudged("An increase in size", advice)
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
            f"If the board recommends this and the sponsor accepts, {lowered(result.proposals[0].text)}",
            f"The lower conditional power is then {chance(lower)}{short}.",
        ]
        headline = f"The result is promising: the rule proposes {whole(result.proposals[0].size)} subjects in all"
        return Verdict(tone="notice", headline=headline, sentences=sentences)
    if advice.zone == "promising":
        sentences.append("The AUC suggests futility." if advice.increased else "The plan's maximum leaves no room.")
    place = {"unfavorable": "below", "promising": "in", "favorable": "above"}[advice.zone]
    headline = f"Conditional power is {place} the promising zone: the rule keeps the planned size"
    return Verdict(tone="plain", headline=headline, sentences=sentences)


def lowered(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]
