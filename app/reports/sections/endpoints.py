"""Each endpoint's outcomes, and the comparisons between arms."""

from collections.abc import Iterator

from scipy.special import ndtr

from app.analysis.curves import Curve, Curves
from app.analysis.endpoints import EndpointResult, Outcomes
from app.analysis.open_analysis import OpenResults
from app.document.blocks import Block, Column, Details, Figure, Heading, Row, Table, row, words
from app.document.columns import among, arm_columns, cells, in_order
from app.document.figures.colours import INK, arm_colours
from app.document.figures.survival import MOST_BANDS, Stairs, survival_figure
from app.document.numbers import because, out_of, p_value, percent, reasons, significant, whole, with_interval, z_value
from app.language.tables import Population
from app.plans.endpoints import AnyEndpoint, BinaryEndpoint, FixedWindowEndpoint, TimeToEventEndpoint
from app.plans.plan import Plan
from app.reports.effects import margin_text, scale_of, with_labels
from app.stats.comparison import two_sided_p
from app.stats.estimable import NotEstimable


def outcome_text(outcomes: Outcomes) -> str:
    if outcomes.summary is not None:
        return f"{significant(outcomes.summary.mean, 4)} ({significant(outcomes.summary.sd)})"
    return out_of(outcomes.events or 0, outcomes.n)


def follow_up(plan: Plan, results: OpenResults) -> Iterator[Block]:
    if results.follow_up:
        yield Table(
            title=f"Follow-up at the cut-off (Each endpoint's population, of {results.enrolled:,} enrolled)",
            columns=[words("Endpoint"), words("Population"), Column(name="Window over"), Column(name="Pending")],
            rows=[
                row(
                    plan.endpoints[name].label,
                    plan.population(plan.endpoints[name].population).label,
                    whole(counts.complete),
                    whole(counts.pending),
                )
                for name, counts in results.follow_up.items()
            ],
            notes=["A subject is pending while the endpoint's window, counted from enrolment, is still open."],
        )


def endpoint_tables(plan: Plan, name: str, result: EndpointResult) -> Iterator[Block]:
    endpoint = plan.endpoints[name]
    yield Heading(text=endpoint.label)
    yield from _tables(plan, endpoint, plan.population(endpoint.population), result)
    for other, supportive in result.also_in.items():
        population = plan.population(other)
        yield Details(
            summary=f"{endpoint.label}, in support: {population.label}",
            blocks=list(_tables(plan, endpoint, population, supportive)),
        )


def _tables(plan: Plan, endpoint: AnyEndpoint, population: Population, result: EndpointResult) -> Iterator[Block]:
    outcomes = result.outcomes
    who = population.described if outcomes.arms else population.label
    if result.curves and isinstance(endpoint, TimeToEventEndpoint):
        yield _curves(plan, endpoint, f"{who}; {outcomes.total.n:,} analysed", result.curves)
    yield Table(
        title=f"{endpoint.label}: outcomes ({who})",
        columns=[words("Subjects"), *arm_columns(outcomes)],
        rows=list(_outcome_rows(endpoint, result)),
        notes=_gaps(in_order(outcomes)),
    )
    if result.contrasts:
        yield from among(f"{who}; {outcomes.total.n:,} analysed", [_comparisons(plan, endpoint, result)])
    if result.curves and isinstance(endpoint, TimeToEventEndpoint):
        yield Details(summary=f"{endpoint.label}: the curves in numbers", blocks=[_free(endpoint, who, result.curves)])


def _gaps(outcomes: list[Outcomes]) -> list[str]:
    medians = [each.median_time for each in outcomes if isinstance(each.median_time, NotEstimable)]
    notes = [f"A median is not estimable: {because(median)}." for median in medians]
    return [*reasons(each.summary.sd for each in outcomes if each.summary), *dict.fromkeys(notes)]


def _curves(plan: Plan, endpoint: TimeToEventEndpoint, who: str, curves: Curves) -> Figure:
    is_marked = any(curve.censored for curve in curves.arms.values())
    stairs = [
        Stairs(arm or "All subjects", arm_colours(plan.arms).get(arm, INK), curve.steps, curve.at_risk, curve.censored)
        for arm, curve in curves.arms.items()
    ]
    return Figure(
        title=f"Kaplan-Meier curves: {endpoint.label} ({who})",
        description="The share of subjects free of the event over time, with the numbers at risk. A table follows.",
        svg=survival_figure(stairs, curves.times, unit=endpoint.unit),
        note=("Bands are 95% intervals. " if len(curves.arms) <= MOST_BANDS else "")
        + ("Ticks mark censoring." if is_marked else ""),
    )


def _free(endpoint: TimeToEventEndpoint, who: str, curves: Curves) -> Table:
    def cell(curve: Curve, place: int) -> str:
        free = curve.event_free[place]
        share = percent(free.value) if isinstance(free.interval, NotEstimable) else with_interval(free, percent)
        return f"{share} [{curve.at_risk[place]:,}]"

    return Table(
        title=f"{endpoint.label}: free of the event, by Kaplan-Meier ({who})",
        columns=[words(endpoint.unit.capitalize()), *(Column(name=arm or "All subjects") for arm in curves.arms)],
        rows=[row(f"{t:,g}", *(cell(each, n) for each in curves.arms.values())) for n, t in enumerate(curves.times)],
        notes=[
            "Each cell gives the share, its log-log 95% interval, and in brackets the number at risk.",
            *reasons(free.value for curve in curves.arms.values() for free in curve.event_free),
        ],
    )


def _outcome_rows(endpoint: AnyEndpoint, result: EndpointResult) -> Iterator[Row]:
    outcomes = result.outcomes
    if outcomes.total.summary is None:
        yield row("With the event, of those analysed", *cells(outcomes, outcome_text))
    else:
        yield row("Analysed", *cells(outcomes, lambda each: whole(each.n)))
        yield row("Mean (SD)", *cells(outcomes, outcome_text))
    if isinstance(endpoint, TimeToEventEndpoint):
        yield row(f"Median time to the event, in {endpoint.unit}", *cells(outcomes, _median))
    if isinstance(endpoint, FixedWindowEndpoint) and endpoint.window_days:
        label = f"Pending: within {endpoint.window_days:,} days of enrolment, and left out"
        yield row(label, *cells(outcomes, lambda each: whole(each.pending)))
    elif outcomes.total.pending:
        yield row("Pending: not yet known at the cut-off, and left out", *cells(outcomes, lambda e: whole(e.pending)))
    handling = endpoint.missing_as if isinstance(endpoint, BinaryEndpoint) else "left-out"
    fate = {"left-out": "left out", "event": "counted as an event", "no-event": "counted as no event"}[handling]
    yield row(f"Outcome missing, and {fate}", *cells(outcomes, lambda each: whole(each.missing)))


def _median(outcomes: Outcomes) -> str:
    assert outcomes.median_time is not None
    return significant(outcomes.median_time)


def _p(endpoint: AnyEndpoint, z: float | NotEstimable) -> float | NotEstimable:
    return z if isinstance(z, NotEstimable) else float(ndtr(-z)) if endpoint.margin else two_sided_p(z)


def _comparisons(plan: Plan, endpoint: AnyEndpoint, result: EndpointResult) -> Table:
    scale, rows, notes = scale_of(endpoint), [], []
    for arm, contrast in result.contrasts.items():
        statistic, estimate = contrast.comparison.statistic, contrast.comparison.estimate
        z = statistic if isinstance(statistic, NotEstimable) else statistic.z
        fisher = [] if contrast.fisher_p is None else [p_value(contrast.fisher_p)]
        rows.append(row(arm, with_interval(estimate, scale.write), z_value(z), p_value(_p(endpoint, z)), *fisher))
        notes += [with_labels(plan, text) for text in (f"{contrast.comparison.method}.", *contrast.comparison.notes)]
        notes += [
            *filter(None, [contrast.comparison.caution]),
            *reasons([estimate.value, estimate.interval, statistic]),
        ]
    tested = f"z tests for non-inferiority with a margin of {margin_text(endpoint)}. " if endpoint.margin else ""
    meaning = "Positive z supports that." if endpoint.margin else "Positive z favours the arm named."
    unit = f"{scale.unit}, " if scale.unit else ""
    columns = [words("Arm"), Column(name=scale.name, note=f"{unit}95% interval"), Column(name="z")]
    columns.append(Column(name="p", note="one-sided" if endpoint.margin else "two-sided"))
    if isinstance(endpoint, BinaryEndpoint):
        columns.append(Column(name="Fisher's p", note="two-sided, for any difference"))
    notes.append(f"{tested}{meaning} These figures do not allow for repeated looks.")
    return Table(
        title=f"{endpoint.label}: each arm against {plan.control.name}",
        columns=columns,
        rows=rows,
        notes=list(dict.fromkeys(notes)),
    )
