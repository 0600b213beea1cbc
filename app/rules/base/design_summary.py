"""A group-sequential design before any data: its bounds as a figure and a table."""

from collections.abc import Sequence

from app.document.blocks import Block, Column, Fact, Facts, Figure, Table, row, words
from app.document.figures.bounds import Point, bounds_figure
from app.document.numbers import fixed, p_value, percent, stated_percent
from app.stats.sequential.boundaries import plan_boundaries
from app.stats.sequential.design import Design
from app.stats.sequential.scales import nominal_p


def design_summary(design: Design, names: Sequence[str]) -> list[Block]:
    solved = plan_boundaries(design)
    bounds = {"Efficacy": solved.efficacy_z, "Futility": solved.futility_z, "Harm": solved.harm_z}
    points = [Point(*look) for look in zip(solved.fractions, *bounds.values(), strict=True)]
    shown = {kind: zs for kind, zs in bounds.items() if any(z is not None for z in zs)}
    columns = [words("Look"), Column(name="Information")]
    times = design.spending_times
    if times:
        columns.append(Column(name="Spending time"))
    for kind in shown:
        columns += [Column(name=kind, note="z"), Column(name=kind, note="nominal p")]
    rows = [
        row(
            name,
            percent(solved.fractions[index]),
            *([percent(times[index])] if times else []),
            *(cell for kind, zs in shown.items() for cell in _cells(design, kind, zs[index])),
            p_value(solved.cumulative_alpha[index]) if solved.cumulative_alpha[index] else "0",
        )
        for index, name in enumerate(names)
    ]
    sides = "two-sided, but one-sided for futility" if design.sides == 2 else "one-sided"
    size = Fact(
        name="Maximal size",
        value=f"{fixed(solved.inflation_factor, 4)} times",
        note="that of a trial with one analysis",
    )
    drift = Fact(
        name="Expected final z", value=fixed(solved.drift, 4), note=f"for {stated_percent(design.power)} power"
    )
    return [
        *([Facts(facts=[size, drift])] if design.tests_efficacy else []),
        Figure(
            title="The bounds, if every look falls as planned",
            description="The bounds on z by share of information. The table follows.",
            svg=bounds_figure(points, above="Favours treatment", below="Favours control"),
        ),
        Table(
            title="The bounds",
            columns=[
                *columns,
                Column(name="Alpha spent", note=f"of {design.alpha:g}" if design.tests_efficacy else ""),
            ],
            rows=rows,
            notes=[f"Positive z favours treatment. Nominal p-values are {sides}."],
        ),
    ]


def _cells(design: Design, kind: str, z: float | None) -> list[str]:
    if z is None:
        return ["none", ""]
    return [
        fixed(z, 4),
        p_value(nominal_p(z, sides=1 if kind == "Futility" else design.sides, for_harm=kind == "Harm")),
    ]
