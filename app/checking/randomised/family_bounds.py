"""Each member of a family: its efficacy bounds at its initial level, and at the most that it can come to hold."""

from collections.abc import Iterator

from app.checking.randomised.approximation import Approximation
from app.checking.randomised.bounds import as_cell
from app.checking.results import Cell, CheckTable, TableColumn, TableRow
from app.language.families import Family
from app.plans.plan import Plan
from app.rules.boundaries.design.sequential import sequential_design
from app.stats.sequential.scales import nominal_p


def family_tables(plan: Plan) -> Iterator[CheckTable]:
    scales = [
        column
        for when in ("At first", "At most")
        for column in (
            TableColumn(name=when, note="alpha", unit="p"),
            TableColumn(name=when, note="z", unit="z"),
            TableColumn(name=when, note="nominal p", unit="p"),
        )
    ]
    for name, family in plan.families.items():
        yield CheckTable(
            topic="bounds",
            title=f"The efficacy bounds of the family “{name}”, which shares a one-sided {family.alpha:g}",
            method="quadrature",
            rows_are="Rule and review",
            columns=[TableColumn(name="Information", unit="rate"), *scales],
            rows=[row for member in family.members for row in _rows(plan, family, member)],
            notes=[
                "A rule holds its first alpha until another is rejected, and the most once all the others are. "
                "One that holds none has no bound.",
                "When alpha passes to a rule, all its bounds are solved again at the new level.",
            ],
        )


def _rows(plan: Plan, family: Family, member: str) -> Iterator[TableRow]:
    sequential = sequential_design(plan, member)
    first, most = (
        _cells(plan, member, level) for level in (family.initial_level(member), family.highest_level(member))
    )
    for look, number in enumerate(sequential.numbers):
        yield TableRow(
            label=f"{member}: {plan.reviews[number - 1].name}",
            cells=[as_cell(sequential.design.fractions[look]), *first[look], *most[look]],
        )


def _cells(plan: Plan, member: str, level: float) -> list[list[Cell]]:
    """Return the level, the bound and its nominal p, for each look."""
    if level == 0:
        return [[as_cell(0.0), None, None] for _ in sequential_design(plan, member).numbers]
    return [
        [as_cell(level), as_cell(z), as_cell(None if z is None else nominal_p(z, sides=1, for_harm=False))]
        for z in Approximation(plan, member, level=level).bounds.efficacy_z
    ]
