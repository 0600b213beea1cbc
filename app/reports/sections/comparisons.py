"""Each arm against control, on one endpoint."""

from collections.abc import Iterator

from scipy.special import ndtr

from app.document.blocks import Block, Column, Table, row, words
from app.document.columns import among
from app.document.figures.colours import arm_colours
from app.document.numbers import p_value, percent, reasons, with_interval, z_value
from app.endpoints.base.fields import Endpoint
from app.endpoints.base.results import Contrast, EndpointResult
from app.endpoints.closed import report_of
from app.endpoints.open import aim_text, margin_text, scale_of
from app.plans.plan import Plan
from app.reports.covariate_labels import with_labels
from app.reports.sections.clusters import clusters_table
from app.stats.comparison import two_sided_p
from app.stats.estimable import NotEstimable


def comparisons(plan: Plan, endpoint: Endpoint, result: EndpointResult, who: str) -> Iterator[Block]:
    """Show the table of comparisons, and then the kind's own displays. `who` names the population."""
    analysed = report_of(endpoint).analysed(result, result.outcomes.arms)
    tables = [comparisons_table(plan, endpoint, result)] if result.contrasts else []
    tables += [*_factors_table(plan, endpoint, result), *clusters_table(plan, endpoint, result)]
    yield from among(f"{who}; {analysed}", tables)
    yield from report_of(endpoint).displays(result, who, arm_colours(plan.arms))


def comparisons_table(plan: Plan, endpoint: Endpoint, result: EndpointResult) -> Table:
    scale, further, rows, notes = scale_of(endpoint), report_of(endpoint).further_columns(), [], list[str]()
    if plan.clusters:
        # A test that cannot allow for clusters is not made, and would leave an empty column.
        further = {column: cell for column, cell in further.items() if any(map(cell, result.contrasts.values()))}
    for arm, contrast in result.contrasts.items():
        statistic, estimate = contrast.comparison.statistic, contrast.comparison.estimate
        rows.append(row(arm, *_cells(endpoint, contrast), *(cell(contrast) for cell in further.values())))
        if contrast.complete_cases:
            rows.append(row("Complete cases alone", *_cells(endpoint, contrast.complete_cases), style="nested"))
            notes += _imputed_notes(arm, contrast)
        whose = f"{arm}: " if len(result.contrasts) > 1 else ""
        notes.append(with_labels(plan, f"{contrast.comparison.method}."))
        notes += [whose + with_labels(plan, note) for note in contrast.comparison.notes]
        if controls := contrast.groups.get(plan.control.name):
            notes.append(f"{arm} is set against the {controls.n:,} controls who enrolled while it was open.")
        if caution := contrast.comparison.caution:
            notes.append(whose + caution)
        notes += reasons([estimate.value, estimate.interval, statistic])
    unit = f"{scale.unit}, " if scale.unit else ""
    columns = [words("Arm"), Column(name=scale.name, note=f"{unit}95% interval"), Column(name="z")]
    columns.append(Column(name="p", note="one-sided" if endpoint.null.has_margin else "two-sided"))
    columns += further
    notes.append(f"{_what_z_tests(endpoint)} These figures do not allow for repeated looks.")
    return Table(
        title=f"{endpoint.label}: each arm against {plan.control.name}",
        columns=columns,
        rows=rows,
        notes=list(dict.fromkeys(notes)),
    )


def _factors_table(plan: Plan, endpoint: Endpoint, result: EndpointResult) -> Iterator[Table]:
    if not result.factors:
        return
    scale, sides = scale_of(endpoint), "one-sided" if endpoint.null.has_margin else "two-sided"
    yield Table(
        title=f"{endpoint.label}: each factor, over all the arms",
        columns=[
            words("Factor"),
            Column(name=scale.name, note=f"{scale.unit}, 95% interval".removeprefix(", ")),
            Column(name="z"),
            Column(name="p", note=sides),
            Column(name="Interaction", note="p"),
        ],
        rows=[
            row(
                f"{name} against {plan.factors[name].control}",
                *_cells(endpoint, each),
                p_value(each.interaction_p or 0.0),
            )
            for name, each in result.factors.items()
        ],
        notes=[
            "The test of interaction asks whether the effect depends on the other treatments, and has little power.",
            *dict.fromkeys(
                with_labels(plan, f"{each.comparison.method}.") for each in result.factors.values() if each.pooling
            ),
            *(f"{name}: {each.comparison.caution}" for name, each in result.factors.items() if each.comparison.caution),
            *reasons(each.interaction_p for each in result.factors.values()),
        ],
    )


def _cells(endpoint: Endpoint, contrast: Contrast) -> list[str]:
    statistic, estimate = contrast.comparison.statistic, contrast.comparison.estimate
    z = statistic if isinstance(statistic, NotEstimable) else statistic.z
    return [with_interval(estimate, scale_of(endpoint).write), z_value(z), p_value(_p(endpoint, z))]


def _imputed_notes(arm: str, contrast: Contrast) -> Iterator[str]:
    yield "An arm's own row has the missing outcomes imputed. Complete cases decide nothing."
    if contrast.pooling and isinstance(lost := contrast.pooling.missing_information, float):
        yield f"{arm}: the fraction of information that is missing is {percent(lost)}."


def _what_z_tests(endpoint: Endpoint) -> str:
    if not endpoint.null.has_margin:
        return "Positive z favours the arm named."
    aim = f"non-inferiority with a margin of {margin_text(endpoint)}" if endpoint.margin else aim_text(endpoint)
    return f"z tests for {aim}. Positive z supports that."


def _p(endpoint: Endpoint, z: float | NotEstimable) -> float | NotEstimable:
    return z if isinstance(z, NotEstimable) else float(ndtr(-z)) if endpoint.null.has_margin else two_sided_p(z)
