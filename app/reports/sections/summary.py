"""The closed report's first page: all that the board needs in order to decide."""

from collections.abc import Iterator

from app.analysis.results import Results
from app.document.blocks import Block, Fact, Facts, Paragraph, Verdict
from app.document.columns import among
from app.document.numbers import counted
from app.plans.plan import Plan
from app.plans.rules import BoundariesRule
from app.reports import diagnostic
from app.reports.ledger.cautions import Cautions
from app.reports.sections import laboratory, safety, subjects
from app.reports.sections.balance import balance
from app.reports.sections.cautions import data_cautions, history_cautions
from app.reports.sections.changes import changes
from app.reports.sections.currency import freshness
from app.reports.sections.rules import RuleSection
from app.reports.supporting import supporting_blocks

_MASKED = "The plan masks this review. A significant safety test would name the arms."
_MASKS = {
    "masked": ("The arms are shown as A and B", _MASKED),
    "weak": (
        "The arms are shown as A and B",
        f"{_MASKED} The mask may not hold: an earlier review named them, and its tables can be matched to these.",
    ),
    "released": (
        "The arms are named",
        "The plan masks this review, but lifts the mask when a safety test is significant.",
    ),
    "lifted": ("The arms are named", "The plan masks this review, but the chair has lifted the mask."),
    "impossible": (
        "The arms are named",
        "The plan asks for a mask here, but with unequal arms or lead-in subjects, their sizes give them away.",
    ),
}


def summary(plan: Plan, results: Results, rules: list[RuleSection], cautions: Cautions) -> Iterator[Block]:
    closed = results.closed
    if results.changed_in_key:
        change = f"It differs from the last review's for {counted(results.changed_in_key, 'subject')}."
        advice = "Unless the statistician can explain that, no result here can be trusted."
        yield Verdict(tone="alert", headline="The key has changed", sentences=[f"{change} {advice}"])
    yield from (verdict for rule in rules for verdict in rule.verdicts)
    yield from supporting_blocks(plan, results, "summary", cautions)
    yield from (safety.safety_verdict(plan, tests) for tests in closed.safety_tests.values())
    if closed.adverse_events is not None:
        yield from safety.outstanding_terms(plan, closed.adverse_events, closed.safety_tests.values())
        yield from [] if plan.arms else [safety.untested_safety(closed.adverse_events)]
    yield from laboratory.liver_verdict(results.welfare.laboratory)
    if results.mask in _MASKS:
        headline, sentence = _MASKS[results.mask]
        yield Verdict(tone="plain", headline=headline, sentences=[sentence, *_withheld(plan, results)])
    unsaid = [each for each in history_cautions(cautions.state, results) if each not in cautions.said]
    if sentences := [*unsaid, *data_cautions(plan, results)]:
        yield Verdict(tone="notice", headline="Take care with these results", sentences=sentences)
    yield from changes(plan, results)
    yield from balance(plan, results)
    if plan.diagnostic and (accuracy := closed.diagnostic):
        yield from among(diagnostic.population(accuracy), [diagnostic.goals_figure(plan.diagnostic, accuracy)])
    yield _facts(plan, results)
    yield from subjects.adaptations(results.open)
    has_margin = any(plan.endpoints[plan.rules_of(BoundariesRule)[name].endpoint].margin for name in closed.boundaries)
    meaning = "supports non-inferiority, where there is a margin" if has_margin else "favours the treatment"
    sign = f"A positive z {meaning}. " if closed.boundaries else ""
    yield Paragraph(text=f"{sign}The plan's rules advise; the board decides.", quiet=True)


def _withheld(plan: Plan, results: Results) -> Iterator[str]:
    if results.mask in ("masked", "weak"):
        items = {
            "doses": plan.conduct.exposure and plan.conduct.exposure.doses,
            "deviations outside the open categories": plan.conduct.deviations,
            "listings and profiles of subjects": results.welfare.cases is None,
            "the files' fingerprints, and any data check that names an arm": True,
        }
        yield f"Withheld until the mask is lifted: {'; '.join(item for item, applies in items.items() if applies)}."


def _facts(plan: Plan, results: Results) -> Facts:
    found = counted(len(results.findings), "finding") if results.findings else "No findings"
    checks = Fact(name="Data checks", value=found, note="See section 6" if results.findings else "")
    fresh = freshness(results.open, results.welfare.currency)
    return Facts(facts=[*subjects.enrolment_facts(plan, results.open), *fresh, checks])
