"""The closed report, for the board: the answer first, and the detail after it."""

from collections.abc import Iterator

from app.analysis.boundaries import BoundariesResult
from app.analysis.closed_analysis import ClosedResults
from app.analysis.results import Results
from app.plans import designs
from app.plans.plan import Plan
from app.plans.rules import BayesianRule, BlindedReestimationRule, BoundariesRule, FisherRule
from app.reports.document import Block, Document, Fact, Facts, Heading, Paragraph, Section, Verdict
from app.reports.numbers import counted, day, whole
from app.reports.sections import endpoints, methods, safety, sample_size, subjects, verdicts
from app.reports.sections.bayesian import posterior_table
from app.reports.sections.boundaries import boundaries_detail


def closed_report(plan: Plan, results: Results) -> Document:
    closed = results.closed
    people = [subjects.populations(plan, closed), *subjects.baseline(closed.baseline, closed.enrolled)]
    sections = {
        "Summary": _summary(plan, results),
        "Monitoring": list(_monitoring(plan, closed)) or [Paragraph(text="No efficacy rule is judged at this review.")],
        "Subjects": [*subjects.accrual(plan, results.open), *people],
        "Endpoints": _endpoints(plan, closed),
        "Safety": list(_safety(plan, closed)) or [Paragraph(text="The plan reads no safety data for this review.")],
        "Checks and methods": methods.closed_methods(plan, results),
    }
    return Document(
        label="closed",
        title=plan.title,
        review=results.open.occasion.name,
        cutoff=results.open.cutoff,
        synthetic=plan.synthetic,
        sections=[Section(title=title, blocks=list(blocks)) for title, blocks in sections.items()],
    )


def _rule_verdicts(plan: Plan, closed: ClosedResults) -> Iterator[Verdict]:
    for name, result in closed.boundaries.items():
        rule = plan.rules_of(BoundariesRule)[name]
        yield verdicts.boundaries_verdict(plan, rule, result, closed.endpoints[rule.endpoint])
        zone_rule = designs.promising_zone_of(plan, name)
        if zone_rule and isinstance(result, BoundariesResult) and result.promising_zone:
            yield sample_size.promising_verdict(zone_rule, result.promising_zone, result.trail.unit)
    for name, belief in closed.bayesian.items():
        bayesian = plan.rules_of(BayesianRule)[name]
        yield verdicts.bayesian_verdict(plan, bayesian, belief, closed.endpoints[bayesian.endpoint])
    for name, size in closed.reestimations.items():
        yield sample_size.reestimation_verdict(plan, plan.rules_of(BlindedReestimationRule)[name], size)
    for tests in closed.safety_tests.values():
        yield safety.safety_verdict(plan, tests)


def cautions(plan: Plan, closed: ClosedResults) -> Iterator[str]:
    """What a reader must know before trusting the bounds."""
    rules = plan.rules_of(BoundariesRule)
    for name, trail in closed.trails.items():
        if name not in rules:
            yield (
                f"Earlier reviews used the rule “{name}”, which the plan no longer has. No other rule allows for its "
                "looks."
            )
        for look in trail.looks:
            if look.source == "assumed":
                yield f"There is no record of “{look.review}”. The bounds assume that it was held at its planned size."


def _summary(plan: Plan, results: Results) -> Iterator[Block]:
    yield from _rule_verdicts(plan, results.closed)
    if results.closed.adverse_events is not None:
        yield from safety.outstanding_terms(plan, results.closed.adverse_events)
    if sentences := list(dict.fromkeys(cautions(plan, results.closed))):
        yield Verdict(tone="notice", headline="Take care with the bounds", sentences=sentences)
    facts = subjects.enrolment_facts(plan, results.open)
    if last := results.last_review:
        since = f"{last.name}, cut off on {day(last.cutoff)}" if last.cutoff else last.name
        facts.append(
            Fact(name="New since the last review", value=whole(results.open.enrolled - last.enrolled), note=since)
        )
    found = counted(len(results.findings), "finding") if results.findings else "Nothing found"
    yield Facts(facts=[*facts, Fact(name="Data checks", value=found, note="See section 6" if results.findings else "")])
    yield Paragraph(text="A positive z favours the treatment. The plan's rules advise; the board decides.", quiet=True)


def _monitoring(plan: Plan, closed: ClosedResults) -> Iterator[Block]:
    for name, result in closed.boundaries.items():
        if isinstance(result, BoundariesResult):
            rule = plan.rules_of(BoundariesRule)[name]
            yield Heading(text=verdicts.subject_of(plan, rule))
            yield from boundaries_detail(plan, rule, result)
    for name, belief in closed.bayesian.items():
        bayesian = plan.rules_of(BayesianRule)[name]
        yield Heading(text=verdicts.subject_of(plan, bayesian))
        yield posterior_table(plan, bayesian, belief)


def _endpoints(plan: Plan, closed: ClosedResults) -> Iterator[Block]:
    for name, result in closed.endpoints.items():
        yield from endpoints.endpoint_tables(plan, name, result)
    if not plan.endpoints:
        yield Paragraph(text="The plan has no endpoints.")
    elif len(closed.endpoints) < len(plan.endpoints):
        yield Paragraph(text="This review does not test efficacy, so efficacy results are not shown.")


def _safety(plan: Plan, closed: ClosedResults) -> Iterator[Block]:
    for name, tests in closed.safety_tests.items():
        yield from safety.safety_tests(plan, plan.rules_of(FisherRule)[name], tests)
    if closed.adverse_events is not None:
        yield from safety.adverse_events(plan, closed.adverse_events)
        yield safety.emergence_rule(plan, closed.adverse_events)
