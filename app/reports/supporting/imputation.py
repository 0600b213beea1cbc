"""Multiple imputation, and the tipping point as a heat map."""

from collections.abc import Iterator

from app.analysis.supporting.effects import Conclusion
from app.analysis.supporting.results import Imputed, Imputing
from app.document.answers import AnalysisSection, RobustnessAnswer
from app.document.blocks import Block, Column, Details, Figure, Paragraph, Table, row, words
from app.document.figures.colours import GREEN, GREY, INK, RED, pale
from app.document.figures.drawing import Shape
from app.document.figures.heat import Tile, heat_figure
from app.document.numbers import because, fixed, p_equals, percent, span, stated_percent
from app.language.imputation import ImputationModel
from app.plans.analyses.missing import ImputationAnalysis, Tipping
from app.plans.plan import Plan
from app.reports.supporting.effects import (
    comparison_label,
    control_name,
    effect_scale,
    effects_table,
    in_words,
    missing_counts,
)
from app.reports.supporting.robustness import robustness
from app.reports.supporting.sensitivity import checked_table
from app.stats.estimable import NotEstimable
from app.stats.missing.tipping import Cell, TippingGrid

_COLOURS: dict[Conclusion | None, str] = {"benefit": GREEN, "neither": GREY, "harm": RED, None: "#ffffff"}
_AXES = {"hazard": "hazard multiplied by", "odds": "odds multiplied by", "shift": "values shifted by"}
_FLAT = 0.25
"""A range of z so narrow that a map of it would be all one colour."""


def imputation(plan: Plan, analysis: ImputationAnalysis, found: Imputed) -> AnalysisSection:
    def blocks() -> Iterator[Block]:
        for part in found.parts:
            subject = comparison_label(plan, analysis.endpoint, part.panel.effects[0].arm)
            yield from _after_stopping(part, subject if len(found.parts) > 1 else None)
            if part.tipping:
                yield _heat_map(plan, part, part.tipping, analysis.tipping)
            tables = [
                checked_table(
                    plan, part.panel, _notes(analysis.model_for(plan.all_endpoints[analysis.endpoint]), part)
                ),
                *([_grid(plan, part, part.tipping)] if part.tipping else []),
            ]
            if part.times:
                title = f"With the times imputed ({part.panel.population})"
                tables.append(effects_table(plan, title, [(part.times, part.times.label)]))
            yield Details(summary=subject if len(found.parts) > 1 else "the figures", blocks=[*tables])

    return AnalysisSection(
        "Multiple imputation", blocks, [_answer(plan, part, analysis.tipping) for part in found.parts]
    )


def _scope(plan: Plan, part: Imputing, asked: Tipping | None) -> list[str]:
    """Say to whom a grid applies, if that is not everyone with a missing outcome."""
    if asked is None or part.tipping is None or part.tipping.varied is None:
        return []
    rest = "are missing at random"
    if others := asked.others:
        on_treatment = f"{_AXES[part.tipping.departure]} {others.treatment:g} on {part.panel.effects[0].arm}"
        rest = f"have their {on_treatment} and by {others.control:g} on {control_name(plan, part.panel.effects[0])}"
    return [f"The grid applies to {part.tipping.varied:,} of the missing outcomes (“{asked.label}”). The rest {rest}."]


def _answer(plan: Plan, part: Imputing, asked: Tipping | None) -> RobustnessAnswer:
    answer, effect, grid = robustness(plan, part.panel), part.panel.effects[0], part.tipping
    sentences = [
        answer.text,
        f"Outcomes missing: {missing_counts(plan, effect)}.",
        *_scope(plan, part, asked),
    ]
    # An earlier result has decided the hypothesis, so today's data has no conclusion to tip.
    if part.panel.standard and part.panel.standard.shown_at:
        grid = None
    if isinstance(effect.z, NotEstimable):
        sentences.append(f"The imputed analysis is not estimable, because {because(effect.z)}.")
    elif grid and (cell := grid.tipping_point):
        change = (
            f"{_AXES[grid.departure]} {cell.treatment:g} on {effect.arm} and "
            f"by {cell.control:g} on {control_name(plan, effect)}"
        )
        return RobustnessAnswer(
            answer.endpoint,
            "in doubt",
            " ".join([*sentences, f"The conclusion tips if the missing subjects have their {change}."]),
        )
    elif grid:
        sentences.append("No departure from missing at random in the plan's grid tips the conclusion.")
    return RobustnessAnswer(answer.endpoint, answer.finding, " ".join(sentences))


def _notes(model: ImputationModel, part: Imputing) -> list[str]:
    notes = [f"The arms' columns give the outcomes observed. Seed {model.seed}."]
    if isinstance(part.missing_information, float):
        notes.append(f"The fraction of information that is missing is {percent(part.missing_information)}.")
    return notes


def _after_stopping(part: Imputing, subject: str | None) -> Iterator[Block]:
    """Give the adjusted estimate. With several arms it stands between their tables, so it must name its `subject`."""
    found, scale = part.after_stopping, effect_scale(part.panel.effects[0])
    opening = f"{f'{subject}: allowing' if subject else 'Allowing'} for both the imputation and the looks"
    if isinstance(found, NotEstimable):
        yield Paragraph(text=f"{opening}, the effect is not estimable, because {because(found)}.")
    elif found:
        effect = f"the {scale.name.lower()} is {scale.write(found.median_unbiased)} {scale.unit}".strip()
        interval = f"{stated_percent(found.level)} interval {span(found.interval, scale.write)}"
        yield Paragraph(
            text=f"{opening}, {effect} (median-unbiased; {interval}; "
            f"two-sided {p_equals(found.p_two_sided)}; {found.ordering} ordering)."
        )


def _heat_map(plan: Plan, part: Imputing, grid: TippingGrid, asked: Tipping | None) -> Figure | Paragraph:
    standard, effect = part.panel.standard, part.panel.effects[0]
    assert standard is not None and asked is not None
    scope = _scope(plan, part, asked)
    cells, subject = (
        [cell for line in grid.cells for cell in line],
        comparison_label(plan, part.panel.endpoint, effect.arm),
    )
    found = {cell: standard.at(cell.z, effect.null) for cell in cells}
    known = [cell.z for cell in cells if isinstance(cell.z, float)]
    low, high = min(known, default=0.0), max(known, default=0.0)
    if known and high - low < _FLAT and len(set(found.values())) == 1:
        ends = dict.fromkeys(fixed(z, 2) for z in (low, high))
        reach = f"{'between' if len(ends) > 1 else 'at'} {' and '.join(ends)}"
        return Paragraph(
            text=" ".join([f"{subject}: across the plan's whole grid of departures, z stays {reach}.", *scope])
        )
    bounds = [bound for bound in (grid.bound, grid.harm_bound) if bound is not None]
    gaps = {z: min((abs(z - bound) for bound in bounds), default=0.0) for z in known or [0.0]}
    nearest = min(gaps.values())
    spread = max(gaps.values()) - nearest or 1.0

    def tile(cell: Cell) -> Tile:
        is_random = (cell.treatment, cell.control) == (grid.at_random.treatment, grid.at_random.control)
        is_random &= asked.others is None
        if isinstance(cell.z, NotEstimable):
            return Tile("–", _COLOURS[None], is_outlined=is_random)
        depth = 0.15 + 0.45 * (gaps[cell.z] - nearest) / spread
        return Tile(fixed(cell.z, 2), pale(_COLOURS[found[cell]], depth), cell == grid.tipping_point, is_random)

    key: list[tuple[Shape, str, str]] = [
        ("patch", pale(_COLOURS[each], 0.4), in_words(each, effect.null, standard).capitalize())
        for each in dict.fromkeys(found.values())
    ]
    return Figure(
        title=f"{subject}: z if the missing subjects fared better or worse ({part.panel.population})",
        description="A heat map of z over each arm's departure from missing at random. A table has the numbers.",
        svg=heat_figure(
            [list(map(tile, line)) for line in grid.cells],
            rows=[f"{value:g}" for value in grid.treatment],
            columns=[f"{value:g}" for value in grid.control],
            y_name=f"Missing on {effect.arm}: {_AXES[grid.departure]}",
            x_name=f"Missing on {control_name(plan, effect)}: {_AXES[grid.departure]}",
            key=key if asked.others else [*key, ("frame", INK, "Missing at random")],
        ),
        note=" ".join(["A deeper colour lies further from a bound.", *scope]),
    )


def _grid(plan: Plan, part: Imputing, grid: TippingGrid) -> Table:
    effect = part.panel.effects[0]
    return Table(
        title=f"z, with {effect.arm} down and {control_name(plan, effect)} across ({part.panel.population})",
        columns=[words(_AXES[grid.departure].capitalize()), *(Column(name=f"{value:g}") for value in grid.control)],
        rows=[row(f"{line[0].treatment:g}", *(fixed(cell.z, 2) for cell in line)) for line in grid.cells],
    )
