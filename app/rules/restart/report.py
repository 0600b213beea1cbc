"""A restart in the closed report."""

from collections.abc import Iterator

from app.document.blocks import Column, Table, Verdict, row, words
from app.document.numbers import chance, out_of, percent, stated_percent, whole
from app.endpoints.accuracy.comparison.results import Roc
from app.endpoints.accuracy.fields import MEASURES, threshold_text
from app.ledger.adaptations import Adaptation
from app.rules.base.fields import only_rule
from app.rules.base.report.sections import RuleReport, RuleSection
from app.rules.co_primary.fields import CoPrimaryRule
from app.rules.co_primary.judgement.results import CoPrimaryStored, DiagnosticResult, ThresholdAdvice
from app.rules.co_primary.report.detail import powers_row
from app.rules.co_primary.report.verdicts import lowered, unjudged
from app.rules.restart.fields import RestartRule
from app.stats.estimable import NotEstimable

# The guideline compares a restart with going on, and favours it even when both are hopeless.
_ADEQUATE_POWER = 0.8


class RestartReport(RuleReport[RestartRule, CoPrimaryStored]):
    def sections_beside(self, name: str) -> Iterator[RuleSection]:
        tests, result = self.context.plan.rules[name], self.stored.diagnostic
        if isinstance(tests, CoPrimaryRule) and result and (advice := result.threshold) is not None:
            tables = [_threshold_table(advice)] if isinstance(advice, ThresholdAdvice) else []
            tables += [_new_thresholds(tests, result)] if tables and self.context.record.state.possible_restart else []
            yield RuleSection([_verdict(tests, only_rule(self.rules), result, advice)], tables)

    def disclosure(self, proposal: Adaptation) -> Iterator[str]:
        result = self.stored.diagnostic
        if proposal.kind == "restart" and result and isinstance(result.threshold, ThresholdAdvice):
            tests = only_rule(self.context.plan.rules_of(CoPrimaryRule))
            yield from _disclosure(tests, only_rule(self.rules), result.threshold)


def _verdict(
    co_primary: CoPrimaryRule, rule: RestartRule, result: DiagnosticResult, advice: ThresholdAdvice | NotEstimable
) -> Verdict:
    primary, endpoint = result.pairs[0], co_primary.primary
    if isinstance(advice, NotEstimable):
        return unjudged("A change of threshold", advice)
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
        if rule.tests_efficacy and primary.is_crossed:
            sentences.append("The primary pair crosses its bounds at the present threshold, so no restart is proposed.")
        return Verdict(tone="plain", headline="The guideline favours keeping the thresholds", sentences=sentences)
    if advice.clause == "remaining" and advice.restarted == advice.full != advice.remaining:
        sentences.append("The smaller restart beats going on, and the plan gives every restart the full size.")
    sentences.append(f"If the board recommends this and the sponsor accepts, {lowered(result.proposals[0].text)}")
    if advice.restarted.product < _ADEQUATE_POWER:
        sentences.append(f"Take care: even the restarted trial has less than {stated_percent(_ADEQUATE_POWER)} power.")
    return Verdict(tone="notice", headline="The guideline favours new thresholds and a restart", sentences=sentences)


def _threshold_table(advice: ThresholdAdvice) -> Table:
    chosen = advice.restarted or advice.going_on
    courses = {
        "Go on with the present threshold": advice.going_on,
        "Restart with the remaining subjects": advice.remaining,
        "Restart at the full size": advice.full,
    }
    return Table(
        title="The chance of crossing the final bounds, by course",
        columns=[words("Course"), *(Column(name=name) for name in ("Subjects", "Sensitivity", "Specificity", "Both"))],
        rows=[powers_row(name, powers, "current" if powers == chosen else "") for name, powers in courses.items()],
        notes=[
            "The marked row is the guideline's choice; clinical judgement may overrule it. Each chance takes today's "
            "estimates as true, and those at the best threshold are optimistic, since it was chosen on these subjects."
        ],
    )


def _new_thresholds(co_primary: CoPrimaryRule, result: DiagnosticResult) -> Table:
    rows = []
    for endpoint, pair in zip(co_primary.endpoints, result.pairs, strict=True):
        new = pair.roc.best if isinstance(pair.roc, Roc) and not endpoint.keeps_threshold else None
        counts = [(new or pair.accuracy).of(measure) for measure in MEASURES]
        thresholds = threshold_text(endpoint, pair.accuracy.threshold), new and threshold_text(endpoint, new.threshold)
        rows.append(row(pair.name, thresholds[0], thresholds[1] or "stays", *(out_of(c.events, c.n) for c in counts)))
    names = ("Threshold now", "After a restart", "Sensitivity there", "Specificity there")
    title = "The proposed thresholds" if result.outcome == "restart" else "The thresholds, should the board restart"
    return Table(title=title, columns=[words("Pair"), *(Column(name=n) for n in names)], rows=rows)


def _disclosure(co_primary: CoPrimaryRule, rule: RestartRule, advice: ThresholdAdvice) -> Iterator[str]:
    size_shows_clause = rule.size == "guideline" and advice.remaining.subjects != advice.full.subjects
    clause, margin = advice.clause if size_shows_clause else None, f"{100 * rule.margin:g} points"
    yield (
        "A restart tells the sponsor that another threshold sorts the primary pair's subjects better than the present "
        "one, by enough to be worth setting them aside."
    )
    if clause == "remaining":
        yield "Its size shows that a restart with only the remaining subjects has more power than going on."
    if clause == "full":
        yield (
            "Its size shows that a restart with only the remaining subjects would not beat going on, and that this "
            f"larger one does, by more than {margin} of power."
        )
    if co_primary.auc_futility_below is not None:
        yield f"It also shows that the AUC did not fall below {co_primary.auc_futility_below:g}."
    yield (
        "It gives no range for sensitivity or specificity, since both sides of that comparison are unknown to the "
        "sponsor. The proposal does not carry the new thresholds."
    )
