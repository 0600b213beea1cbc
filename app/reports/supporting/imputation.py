"""Multiple imputation, and the tipping point as a heat map."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from app.analysis.supporting.effects import Conclusion
from app.analysis.supporting.results import Imputed, Imputing
from app.plans.analyses.missing import ImputationAnalysis
from app.plans.plan import Plan
from app.reports.document import Block, Column, Details, Figure, Paragraph, Table, row, words
from app.reports.figures.canvas import GREEN, GREY, INK, RED, svg_of
from app.reports.numbers import because, fixed, p_equals, percent, span, stated_percent
from app.reports.supporting.account import Account, Answer, subject_of
from app.reports.supporting.effects import SCALES, effects_table, in_words, missing_counts, robustness
from app.reports.supporting.sensitivity import checked_table
from app.stats.estimable import NotEstimable
from app.stats.missing.tipping import TippingGrid

_COLOURS: dict[Conclusion | None, str] = {"benefit": GREEN, "neither": GREY, "harm": RED, None: "#ffffff"}
_AXES = {"hazard": "hazard multiplied by", "odds": "odds multiplied by", "shift": "values shifted by"}
_MOST_LABELLED = 15


def imputation(plan: Plan, analysis: ImputationAnalysis, found: Imputed) -> Account:
    def blocks() -> Iterator[Block]:
        for part in found.parts:
            yield from _after_stopping(part)
            if part.tipping:
                yield _heat_map(plan, part, part.tipping)
            tables = [
                checked_table(plan, part.panel, _notes(analysis, part)),
                *([_grid(plan, part, part.tipping)] if part.tipping else []),
            ]
            if part.times:
                title = f"With the times imputed ({part.panel.population})"
                tables.append(effects_table(plan, title, [(part.times, part.times.label)]))
            yield Details(
                summary=subject_of(plan, analysis.endpoint, part.panel.effects[0].arm)
                if len(found.parts) > 1
                else "the figures",
                blocks=[*tables],
            )

    return Account("Multiple imputation", blocks, [_answer(plan, part) for part in found.parts])


def _answer(plan: Plan, part: Imputing) -> Answer:
    answer, effect, grid = robustness(plan, part.panel), part.panel.effects[0], part.tipping
    sentences = [
        answer.text,
        f"Outcomes missing: {missing_counts(plan, effect)}.",
    ]
    if isinstance(effect.z, NotEstimable):
        sentences.append(f"The imputed analysis is not estimable, because {because(effect.z)}.")
    elif grid and (cell := grid.tipping_point):
        change = (
            f"{_AXES[grid.departure]} {cell.treatment:g} on {effect.arm} and by {cell.control:g} on {plan.control.name}"
        )
        return Answer(
            answer.endpoint,
            "in doubt",
            " ".join([*sentences, f"The conclusion tips if the missing subjects have their {change}."]),
        )
    elif grid:
        sentences.append("No departure from missing at random in the plan's grid tips the conclusion.")
    return Answer(answer.endpoint, answer.finding, " ".join(sentences))


def _notes(analysis: ImputationAnalysis, part: Imputing) -> list[str]:
    notes = [f"The arms' columns give the outcomes observed. Seed {analysis.seed}."]
    if isinstance(part.missing_information, float):
        notes.append(f"The fraction of information that is missing is {percent(part.missing_information)}.")
    return notes


def _after_stopping(part: Imputing) -> Iterator[Block]:
    found, scale, opening = (
        part.after_stopping,
        SCALES[part.panel.effects[0].scale],
        "Allowing for both the imputation and the looks",
    )
    if isinstance(found, NotEstimable):
        yield Paragraph(text=f"{opening}, the effect is not estimable, because {because(found)}.")
    elif found:
        effect = f"the {scale.name.lower()} is {scale.write(found.median_unbiased)} {scale.unit}".strip()
        interval = f"{stated_percent(found.level)} interval {span(found.interval, scale.write)}"
        yield Paragraph(
            text=f"{opening}, {effect} (median-unbiased; {interval}; "
            f"two-sided {p_equals(found.p_two_sided)}; {found.ordering} ordering)."
        )


def _heat_map(plan: Plan, part: Imputing, grid: TippingGrid) -> Figure:
    standard, effect = part.panel.standard, part.panel.effects[0]
    assert standard is not None
    conclusions = [[standard.at(cell.z, effect.margin) for cell in line] for line in grid.cells]
    z = np.array([[cell.z if isinstance(cell.z, float) else grid.bound for cell in line] for line in grid.cells])
    depth = 0.2 + 0.35 * np.abs(z - grid.bound) / (np.abs(z - grid.bound).max() or 1)
    colours = 1 - depth[..., None] * (1 - np.array([[to_rgb(_COLOURS[each]) for each in line] for line in conclusions]))

    def draw(axes: Axes) -> None:
        axes.pcolormesh(
            np.arange(len(grid.control)), np.arange(len(grid.treatment)), colours, edgecolors="white", linewidth=1
        )
        for (y, x), _ in np.ndenumerate(z):
            cell = grid.cells[y][x]
            if max(z.shape) <= _MOST_LABELLED:
                weight = "bold" if cell == grid.tipping_point else "normal"
                axes.text(
                    x,
                    y,
                    fixed(cell.z, 2) if isinstance(cell.z, float) else "–",
                    ha="center",
                    va="center",
                    size=8.5,
                    weight=weight,
                )
            if (cell.treatment, cell.control) == (grid.at_random.treatment, grid.at_random.control):
                axes.fill(
                    x + np.array([-0.5, 0.5, 0.5, -0.5]),
                    y + np.array([-0.5, -0.5, 0.5, 0.5]),
                    fill=False,
                    edgecolor=INK,
                    label="Missing at random",
                )
        for conclusion in dict.fromkeys(each for line in conclusions for each in line):
            axes.fill(
                [], [], color=_COLOURS[conclusion], alpha=0.4, label=in_words(conclusion, effect.margin).capitalize()
            )
        axes.set_xticks(range(len(grid.control)), [f"{value:g}" for value in grid.control])
        axes.set_yticks(range(len(grid.treatment)), [f"{value:g}" for value in grid.treatment])
        axes.set(
            xlabel=f"Missing on {plan.control.name}: {_AXES[grid.departure]}",
            ylabel=f"Missing on {effect.arm}:\n{_AXES[grid.departure]}",
        )
        axes.grid(False)

    return Figure(
        title=f"{subject_of(plan, part.panel.endpoint, effect.arm)}: "
        f"z if the missing subjects fared better or worse ({part.panel.population})",
        description="A heat map of z over each arm's departure from missing at random. A table has the numbers.",
        svg=svg_of(draw, height=1.8 + 0.27 * len(grid.treatment)),
        note="A deeper colour lies further from the bound.",
    )


def _grid(plan: Plan, part: Imputing, grid: TippingGrid) -> Table:
    return Table(
        title=f"z, with {part.panel.effects[0].arm} down and {plan.control.name} across ({part.panel.population})",
        columns=[words(_AXES[grid.departure].capitalize()), *(Column(name=f"{value:g}") for value in grid.control)],
        rows=[row(f"{line[0].treatment:g}", *(fixed(cell.z, 2) for cell in line)) for line in grid.cells],
    )
