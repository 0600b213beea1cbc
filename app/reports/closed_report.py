"""The closed report, for the board: the answer first, and the detail after it."""

from collections.abc import Iterator

from app.analysis.closed_analysis import ClosedResults
from app.analysis.masking import masked_plan
from app.analysis.results import Results
from app.plans.plan import Plan
from app.plans.resizing import adapted
from app.plans.rules import BoundariesRule, FisherRule
from app.reports import diagnostic
from app.reports.document import Block, Document, Fact, Facts, Paragraph, Verdict, numbered
from app.reports.numbers import counted, day, whole
from app.reports.sections import endpoints, methods, safety, subjects
from app.reports.sections.cautions import cautions, data_cautions
from app.reports.sections.rules import Account, rule_accounts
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


def closed_report(written: Plan, results: Results) -> Document:
    plan, closed = adapted(written, results.open.adaptations), results.closed
    if results.mask in ("masked", "weak"):
        plan = masked_plan(plan)
    accounts = list(rule_accounts(plan, closed))
    monitoring = [block for account in accounts for block in account.detail]
    people = [subjects.populations(plan, closed), *subjects.baseline(closed.baseline, closed.enrolled)]
    sections = {
        "Summary": _summary(plan, results, accounts),
        "Monitoring": monitoring or [Paragraph(text="No efficacy rule is judged at this review.")],
        "Subjects": [*subjects.accrual(plan, results.open), *people],
        "Endpoints": [*_endpoints(plan, closed), *supporting_blocks(plan, results, "endpoints")],
        "Safety": list(_safety(plan, closed)) or [Paragraph(text="The plan reads no safety data for this review.")],
        "Checks and methods": methods.closed_methods(written, results),
    }
    return Document(
        label="closed",
        title=plan.title,
        review=results.open.occasion.name,
        cutoff=results.open.cutoff,
        synthetic=plan.synthetic,
        sections=numbered(sections),
    )


def _summary(plan: Plan, results: Results, accounts: list[Account]) -> Iterator[Block]:
    closed = results.closed
    if results.changed_in_key:
        change = f"It differs from the last review's for {counted(results.changed_in_key, 'subject')}."
        advice = "Unless the statistician can explain that, no result here can be trusted."
        yield Verdict(tone="alert", headline="The key has changed", sentences=[f"{change} {advice}"])
    yield from (verdict for account in accounts for verdict in account.verdicts)
    yield from (safety.safety_verdict(plan, tests) for tests in closed.safety_tests.values())
    if closed.adverse_events is not None:
        yield from safety.outstanding_terms(plan, closed.adverse_events)
    if results.mask in _MASKS:
        yield Verdict(tone="plain", headline=_MASKS[results.mask][0], sentences=[_MASKS[results.mask][1]])
    if sentences := [*cautions(plan, results), *data_cautions(plan, results)]:
        yield Verdict(tone="notice", headline="Take care with these results", sentences=sentences)
    facts = subjects.enrolment_facts(plan, results.open)
    if last := results.last_review:
        since = f"{last.name}, cut off on {day(last.cutoff)}" if last.cutoff else last.name
        facts.append(
            Fact(name="New since the last review", value=whole(results.open.enrolled - last.enrolled), note=since)
        )
    found = counted(len(results.findings), "finding") if results.findings else "No findings"
    yield Facts(facts=[*facts, Fact(name="Data checks", value=found, note="See section 6" if results.findings else "")])
    yield from subjects.adaptations(results.open)
    has_margin = any(plan.endpoints[plan.rules_of(BoundariesRule)[name].endpoint].margin for name in closed.boundaries)
    meaning = "supports non-inferiority, where there is a margin" if has_margin else "favours the treatment"
    sign = f"A positive z {meaning}. " if closed.boundaries else ""
    yield Paragraph(text=f"{sign}The plan's rules advise; the board decides.", quiet=True)


def _endpoints(plan: Plan, closed: ClosedResults) -> Iterator[Block]:
    for name, result in closed.endpoints.items():
        yield from endpoints.endpoint_tables(plan, name, result)
    if plan.diagnostic and closed.diagnostic:
        yield from diagnostic.endpoints(plan.diagnostic, closed.diagnostic)
    elif plan.diagnostic:
        yield Paragraph(text="This review tests only safety, so accuracy is not shown.")
    elif not plan.endpoints:
        yield Paragraph(text="The plan has no endpoints.")
    elif len(closed.endpoints) < len(plan.endpoints):
        yield Paragraph(text="This review does not compare the arms for efficacy, so those results are not shown.")


def _safety(plan: Plan, closed: ClosedResults) -> Iterator[Block]:
    for name, tests in closed.safety_tests.items():
        yield from safety.safety_tests(plan, plan.rules_of(FisherRule)[name], tests)
    if closed.adverse_events is not None:
        yield from safety.adverse_events(plan, closed.adverse_events)
        yield safety.emergence_rule(plan, closed.adverse_events)
