"""The open report, for everyone on the trial. It is built from the open results alone.

Its sections are numbered as the closed report's are.
"""

from collections.abc import Iterable, Iterator, Sequence

from app.analysis.new_events import News
from app.analysis.open_analysis import OpenResults
from app.document.blocks import Block, Document, Fact, Facts, Heading, Paragraph, numbered
from app.document.numbers import listed, whole, with_unit
from app.plans.plan import Plan
from app.plans.withheld_parts import WithheldParts, withheld_parts
from app.reports.blinded_view import blinded_view, plan_at_review
from app.reports.one_arm import even_when_pooled
from app.reports.progress import progress_blocks
from app.reports.recommendations import PastRecommendation, past_recommendations
from app.reports.sections import accrual, conduct, currency, endpoints, events, methods, severity, subjects
from app.reports.sections.clusters import cluster_notice
from app.reports.sections.screening import screening
from app.rules.open import blinded_parts
from app.rules.resizing import adapted
from app.tables.groups import ByArm

_TOO_FEW_CLUSTERS = "are closed at this review. So few clusters have data that pooling them might not hide the arms."
_NOT_REACHED = "is closed at this review. So few clusters have all its data that pooling them might not hide the arms."


def open_report(written: Plan, results: OpenResults, recommendations: Sequence[PastRecommendation] = ()) -> Document:
    plan = adapted(written, results.adaptations)
    results, withheld = blinded_view(written, results), withheld_parts(plan_at_review(written, results))
    sections: dict[str, Iterable[Block]] = {
        "Summary": [*_summary(plan, results), *past_recommendations(recommendations)],
        "Monitoring": [block for part in blinded_parts(plan) for block in part.detail(results)]
        or [Paragraph(text="The plan's rules are judged in the closed report.")],
        "Subjects": _subjects(plan, results, withheld),
        "Endpoints": _endpoints(plan, results, withheld),
        "Safety": _safety(plan, results, withheld),
        "Checks and methods": [*currency.latest_dates(plan, results), *methods.open_methods(plan, results)],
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
    yield from accrual.finish_verdict(plan, results)
    for part in blinded_parts(plan):
        yield from part.verdicts(results)
    known = results.accrual.known_sites
    sites = [Fact(name="Sites with subjects", value=whole(known))] if known else []
    yield Facts(facts=[*subjects.enrolment_facts(plan, results), *currency.freshness(results), *sites])
    yield from subjects.adaptations(results)
    hows = {
        0: "nothing in it comes from the reference standard's key",
        1: "it gives no result on the trial's endpoints",
    }
    how = hows.get(len(plan.arms), "every figure in it pools all the arms")
    yield Paragraph(text=f"This report is blinded: {how}.")


def _subjects(plan: Plan, results: OpenResults, withheld: WithheldParts) -> Iterator[Block]:
    everyone = ByArm[int](arms={}, total=results.enrolled)
    yield accrual.over_time(plan, results)
    yield from progress_blocks(results.progress)
    yield from accrual.site_figure(results)
    yield from accrual.site_table(results)
    if withheld.has_sites:
        yield Paragraph(text="Only the closed report gives enrolment by site.")
    yield from screening(results.screened, results)
    yield subjects.pooled_populations(plan, results)
    if labels := [f"“{plan.populations[name].label}”" for name in withheld.populations]:
        yield Paragraph(text=f"Only the closed report counts {listed(labels)}.")
    yield from subjects.baseline(results.baseline, everyone)
    if rows := [plan.baseline[place] for place in withheld.baseline]:
        yield Paragraph(
            text=f"Only the closed report gives {listed([f'“{each.label or each.column}”' for each in rows])}."
        )
    if results.has_too_few_clusters:
        yield Paragraph(text=f"Discontinuations and deviations {_TOO_FEW_CLUSTERS}")
        return
    yield from conduct.pooled_disposition(plan, results, everyone)
    yield from conduct.deviation_table(plan, results.deviations, everyone, only_open=True)


def _endpoints(plan: Plan, results: OpenResults, withheld: WithheldParts) -> Iterator[Block]:
    yield from endpoints.follow_up(plan, results)
    yield from cluster_notice(plan, "pooled") if results.endpoints else ()
    if results.has_too_few_clusters and "pooled-outcomes" in plan.open:
        yield Paragraph(text=f"Outcomes {_TOO_FEW_CLUSTERS}")
    elif "pooled-outcomes" in plan.open and plan.endpoints:
        for name in plan.endpoints:
            yield from _pooled_endpoint(plan, results, name, withheld)
    else:
        apart = ", apart from what the re-estimation needs" if "blinded-reestimation" in plan.open else ""
        yield Paragraph(text=f"The plan keeps outcomes closed{even_when_pooled(plan)}{apart}.")


def _pooled_endpoint(plan: Plan, results: OpenResults, name: str, withheld: WithheldParts) -> Iterator[Block]:
    endpoint = plan.endpoints[name]
    if name not in results.endpoints:
        is_of_population = name in withheld.endpoints
        why = "is closed, since it would give the size of a closed population." if is_of_population else _NOT_REACHED
        yield from (Heading(text=endpoint.label), Paragraph(text=f"This endpoint {why}"))
        return
    heading, *tables = endpoints.endpoint_tables(plan, name, results.endpoints[name])
    yield heading
    if end := results.followed_until.get(name):
        when = with_unit(f"{end:,g}", endpoint.time_unit or "")
        yield Paragraph(
            text=f"Follow-up ends here at {when}, for the curve and for every count, rate and median. So few clusters "
            "have been followed much longer that pooling them might not hide the arms."
        )
    yield from tables


def _safety(plan: Plan, results: OpenResults, withheld: WithheldParts) -> Iterator[Block]:
    if results.has_too_few_clusters and "pooled-safety" in plan.open:
        yield Paragraph(text=f"Safety results {_TOO_FEW_CLUSTERS}")
        return
    if withheld.has_safety and "pooled-safety" in plan.open:
        yield Paragraph(text="Safety results are closed, since they would give the size of a closed population.")
        return
    if (found := results.adverse_events) is None:
        yield Paragraph(text=f"The plan keeps safety results closed{even_when_pooled(plan)}.")
        return
    yield events.overview(plan, found)
    yield from events.every_term(plan, found, News(), None)
    yield events.emergence_rule(plan, found)
    yield from events.serious(plan, found)
    yield from events.special_interest(plan, found)
    yield from severity.severity(plan, found)
