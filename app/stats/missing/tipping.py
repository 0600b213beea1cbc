"""How far the missing outcomes must depart from missing at random to change the conclusion."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import hypot, isfinite

from app.stats.comparison import critical_z, two_sided_p
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.missing.analysis import Analysis, analyser
from app.stats.missing.imputation import Departure, Imputation
from app.stats.missing.inference import PooledTest
from app.stats.missing.pooling import Rule


@dataclass(frozen=True)
class Cell:
    """`significant` says that z reaches the bound, on the side of benefit. `p` ignores any monitoring."""

    treatment: float
    control: float
    estimate: float | NotEstimable
    z: float | NotEstimable
    p: float | NotEstimable
    significant: bool


@dataclass(frozen=True)
class TippingGrid:
    """`cells[i][j]` is for `treatment[i]` and `control[j]`.

    `tipping_point` is the cell nearest to `at_random` that has the other conclusion, if any has.
    """

    departure: Departure
    treatment: tuple[float, ...]
    control: tuple[float, ...]
    bound: float
    at_random: Cell
    cells: tuple[tuple[Cell, ...], ...]
    tipping_point: Cell | None


def tipping_grid(
    *,
    imputation: Imputation,
    analysis: Analysis,
    treatment: Sequence[float],
    control: Sequence[float],
    rule: Rule = "rubin",
    alpha: float = 0.025,
    bound: float | None = None,
) -> TippingGrid:
    """The departures multiply the hazard or odds of the missing outcomes, or are added to continuous ones."""
    limit, run = critical_z(alpha) if bound is None else float(bound), analyser(imputation, analysis).run
    if not isfinite(limit):
        raise InvalidInput("bound", "must be finite")

    def cell(on_treatment: float, on_control: float) -> Cell:
        test = PooledTest(run(imputation.offsets(treatment=on_treatment, control=on_control)), analysis, rule)
        statistic = test.statistic()
        if isinstance(statistic, NotEstimable):
            return Cell(on_treatment, on_control, test.value(), statistic, statistic, False)
        return Cell(on_treatment, on_control, test.value(), statistic.z, two_sided_p(statistic.z), statistic.z >= limit)

    def distance(each: Cell) -> float:
        return hypot(imputation.offset(each.treatment), imputation.offset(each.control))

    rows, columns = tuple(map(float, treatment)), tuple(map(float, control))
    cells = tuple(tuple(cell(row, column) for column in columns) for row in rows)
    at_random = cell(imputation.at_random, imputation.at_random)
    tested = [each for row in cells for each in row if isinstance(each.z, float) and isinstance(at_random.z, float)]
    nearest = min((each for each in tested if each.significant != at_random.significant), key=distance, default=None)
    return TippingGrid(imputation.departure, rows, columns, limit, at_random, cells, nearest)
