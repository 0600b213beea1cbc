"""The open report, for everyone on the trial. It is built from the open results alone."""

from collections.abc import Iterator, Sequence

from app.analysis.groups import ByArm
from app.analysis.open_analysis import OpenResults
from app.plans.plan import Plan
from app.plans.resizing import adapted
from app.plans.rules import BlindedReestimationRule
from app.reports import diagnostic
from app.reports.document import Block, Document, Fact, Facts, Paragraph, numbered
from app.reports.numbers import whole
from app.reports.recommendations import PastRecommendation, past_recommendations
from app.reports.sections import endpoints, methods, pooled, safety, subjects


def open_report(written: Plan, results: OpenResults, recommendations: Sequence[PastRecommendation] = ()) -> Document:
    plan = adapted(written, results.adaptations)
    everyone = ByArm[int](arms={}, total=results.enrolled)
    sections = {
        "Summary": [*_summary(plan, results), *past_recommendations(recommendations)],
        "Accrual": subjects.accrual(plan, results),
        "Subjects": [subjects.pooled_populations(plan, results), *subjects.baseline(results.baseline, everyone)],
        "Endpoints": _endpoints(plan, results),
        "Safety": _safety(plan, results),
        "Methods": methods.open_methods(plan, results),
    }
    return Document(
        label="open",
        title=plan.title,
        review=results.occasion.name,
        cutoff=results.cutoff,
        synthetic=plan.synthetic,
        sections=numbered(sections),
    )


def _summary(plan: Plan, results: OpenResults) -> Iterator[Block]:
    sites = [Fact(name="Sites enrolling", value=whole(len(results.accrual.sites)))] if results.accrual.sites else []
    yield Facts(facts=[*subjects.enrolment_facts(plan, results), *sites])
    for name, result in results.reestimations.items():
        rule = plan.rules_of(BlindedReestimationRule)[name]
        yield pooled.reestimation_verdict(plan, rule, result)
        yield from pooled.reestimation_figure(plan, rule, result)
    yield from subjects.adaptations(results)
    if plan.diagnostic and results.prevalence:
        yield from diagnostic.prevalence_blocks(plan.diagnostic, results.prevalence)
    how = (
        "nothing in it comes from the reference standard's key"
        if plan.diagnostic
        else "every figure in it pools all the arms"
    )
    yield Paragraph(text=f"This report is blinded: {how}.")


def _endpoints(plan: Plan, results: OpenResults) -> Iterator[Block]:
    yield from endpoints.follow_up(plan, results)
    for name, result in results.endpoints.items():
        yield from endpoints.endpoint_tables(plan, name, result)
    if not results.endpoints:
        yield Paragraph(text="The plan keeps outcomes closed, even when pooled.")


def _safety(plan: Plan, results: OpenResults) -> Iterator[Block]:
    if results.adverse_events is None:
        yield Paragraph(text="The plan keeps safety results closed, even when pooled.")
        return
    yield from safety.adverse_events(plan, results.adverse_events)
    yield safety.emergence_rule(plan, results.adverse_events)
