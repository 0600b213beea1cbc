"""Each member of a family: its efficacy bounds at its initial level, and at the most that it can come to hold."""

from collections.abc import Iterator

from app.checking.sharing import dropped_rules
from app.language.families import Family
from app.rules.base.characteristics.results import Cell, CheckTable, TableColumn, TableRow, as_cell
from app.rules.base.characteristics.rule import PlanCharacteristics, RuleCharacteristics
from app.rules.base.fields import Rule
from app.stats.sequential.scales import nominal_p


def family_tables(characteristics: PlanCharacteristics) -> Iterator[CheckTable]:
    scales = [
        column
        for when in ("At first", "At most")
        for column in (
            TableColumn(name=when, note="alpha", unit="p"),
            TableColumn(name=when, note="z", unit="z"),
            TableColumn(name=when, note="nominal p", unit="p"),
        )
    ]
    dropped = dropped_rules(characteristics.plan)
    for name, family in characteristics.plan.families.items():
        yield CheckTable(
            topic="bounds",
            title=f"The efficacy bounds of the family “{name}”, which shares a one-sided {family.alpha:g}",
            method="quadrature",
            rows_are="Rule and review",
            columns=[TableColumn(name="Information", unit="rate"), *scales],
            rows=[
                row
                for member in family.members
                if member not in dropped
                for row in _rows(characteristics.rules[member], family)
            ],
            notes=[
                "A rule holds its first alpha until another is rejected, and the most once all the others are. "
                "One that holds none has no bound.",
                "When alpha passes to a rule, all its bounds are solved again at the new level.",
            ],
        )


def _rows(rule: RuleCharacteristics[Rule], family: Family) -> Iterator[TableRow]:
    first_level, highest_level = family.initial_level(rule.name), family.highest_level(rule.name)
    for first, most in zip(rule.efficacy_bounds(first_level), rule.efficacy_bounds(highest_level), strict=True):
        yield TableRow(
            label=f"{rule.name}: {rule.plan.reviews[first.review - 1].name}",
            cells=[as_cell(first.fraction), *_cells(first_level, first.z), *_cells(highest_level, most.z)],
        )


def _cells(level: float, z: float | None) -> list[Cell]:
    return [as_cell(level), as_cell(z), as_cell(None if z is None else nominal_p(z, sides=1, for_harm=False))]
