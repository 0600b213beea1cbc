"""An unblinded re-estimation in the check of a plan, by integrating over the interim z."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import sqrt

import numpy as np
from scipy.special import ndtr

from app.ledger.cautions import OVERSPENT
from app.ledger.looks import SHORT
from app.rules.base.characteristics.results import CheckFinding, CheckTable, TableColumn, TableRow, as_cell
from app.rules.base.characteristics.rule import RuleCharacteristics
from app.rules.base.characteristics.scenarios import RuleScenario
from app.rules.base.characteristics.stated import FigureKind, StatedFigure
from app.rules.boundaries.characteristics.approximation import NormalApproximation
from app.rules.unblinded_reestimation.design.designer import final_test_in_words, planned_sizer
from app.rules.unblinded_reestimation.design.sizer import Sizer
from app.rules.unblinded_reestimation.fields import UnblindedReestimationRule
from app.stats.columns import Floats
from app.stats.estimable import NotEstimable
from app.stats.sequential.combining import error_of_sum
from app.stats.sequential.crossing import Corridor
from app.stats.sequential.kernel import ABOVE, BELOW

_CELLS, _REACH = 1500, 7.0


@dataclass(frozen=True)
class _Followed:
    success: float
    size: float
    larger: float


class UnblindedReestimationCharacteristics(RuleCharacteristics[UnblindedReestimationRule]):
    figures = {
        "resized-power": FigureKind("chance of success with the re-estimation", "chance", ("scenario",)),
        "resized-size": FigureKind("expected size with the re-estimation", "size", ("scenario",)),
        "sum-of-p": FigureKind("sum of p-values that keeps alpha", "p"),
    }

    def figure_fault(self, stated: StatedFigure) -> str | None:
        if stated.figure == "sum-of-p":
            return None if self.rule.test == "sum-of-p" else f"The rule `{self.name}` does not add its p-values."
        found = self.whole.find_scenario(stated.about.scenario, self.rule.boundaries)
        return found if isinstance(found, str) else None

    def recompute(self, stated: StatedFigure) -> float | NotEstimable:
        if stated.figure == "sum-of-p":
            return planned_sizer(self.plan, self.rule.model_copy(update={"sum_below": None})).sum_below or 0.0
        found = self._follow(self.whole.scenario(stated.about.scenario, self.rule.boundaries), obey_futility=True)
        return (
            found
            if isinstance(found, NotEstimable)
            else found.success
            if stated.figure == "resized-power"
            else found.size
        )

    def tables(self) -> Iterator[CheckTable]:
        yield CheckTable(
            topic="characteristics",
            title=f"Type I error, power and expected size of “{self.rule.boundaries}” with “{self.name}”",
            method="quadrature",
            rows_are="Scenario",
            columns=[
                TableColumn(name="Success", note="as reviews apply the rules", unit="chance"),
                TableColumn(name="Success", note="if futility that does not bind is ignored", unit="chance"),
                TableColumn(name="Size raised", unit="chance"),
                TableColumn(name="Expected size", note=self._normal.sequential.unit, unit="size"),
            ],
            rows=[
                self._row(each) for each in self.whole.rules[self.rule.boundaries].scenarios if each.interims is None
            ],
            notes=[
                f"{final_test_in_words(self._sizer.sum_below)}. The statistic is taken to be normal, and "
                "every size is adopted."
            ],
        )

    def findings(self) -> Iterator[CheckFinding]:
        bounds, design, limit = self._normal.bounds, self._normal.sequential.design, self._sizer.sum_below
        floor = bounds.futility_z[-2] if design.binding else None
        if (
            limit
            and (error := error_of_sum(limit, efficacy_z=bounds.efficacy_z[-2], futility_z=floor))
            > design.alpha * OVERSPENT
        ):
            yield CheckFinding(
                kind="type-one-error",
                headline=f"The sum of p-values of “{self.name}” does not hold its alpha of {design.alpha:g}",
                sentences=[f"Its type I error is {error:.5f}. Lower `sum_below`, or leave it out."],
            )

    def notes_on(self, rule: str) -> Iterator[str]:
        if rule == self.rule.boundaries:
            yield (
                f"This leaves out “{self.name}”, which changes the size and the final test, and has a table of its own."
            )

    @cached_property
    def _normal(self) -> NormalApproximation:
        return NormalApproximation(self.plan, self.rule.boundaries)

    @cached_property
    def _sizer(self) -> Sizer:
        return planned_sizer(self.plan, self.rule)

    def _row(self, scenario: RuleScenario) -> TableRow:
        obeyed, ignored = (self._follow(scenario, obey_futility=each) for each in (True, False))
        if isinstance(obeyed, NotEstimable) or isinstance(ignored, NotEstimable):
            return TableRow(
                label=scenario.label, cells=[each for each in (obeyed, ignored) * 2 if isinstance(each, NotEstimable)]
            )
        return TableRow(
            label=scenario.label,
            cells=list(map(as_cell, (obeyed.success, ignored.success, obeyed.larger, obeyed.size))),
        )

    def _follow(self, scenario: RuleScenario, *, obey_futility: bool) -> _Followed | NotEstimable:
        drift, sizer = self._normal.drift(scenario.effect), self._sizer
        if isinstance(drift, NotEstimable):
            return drift
        corridor = self._normal.bounds.corridor(obey_futility=obey_futility or self._normal.sequential.design.binding)
        above, below = (corridor.stops(side, drift)[:-1] for side in (ABOVE, BELOW))
        stopped = sum(
            fraction * (up + down) for fraction, up, down in zip(corridor.fractions, above, below, strict=False)
        )
        z, chances = _going_on(corridor, drift)
        goes_on = ~sizer.is_futile(z) if obey_futility else np.ones(z.size, dtype=bool)
        sizes = np.where(goes_on, sizer.size(z), sizer.interim)
        second = np.maximum(sizes - sizer.interim, 1e-9)
        hurdle = sizer.hurdle(z)
        if not sizer.sum_below:
            # A trial well short of its planned size must pass the ordinary test too.
            ordinary = (sizer.final_bound * np.sqrt(sizes) - z * sqrt(sizer.interim)) / np.sqrt(second)
            hurdle = np.where(sizes < SHORT * sizer.planned, np.maximum(hurdle, ordinary), hurdle)
        succeeds = ndtr(drift * np.sqrt(second / sizer.planned) - hurdle) * goes_on
        return _Followed(
            success=min(sum(above) + float(chances @ succeeds), 1.0),
            size=stopped * sizer.planned + float(chances @ sizes),
            larger=min(float(chances @ (sizes > round(sizer.planned))), 1.0),
        )


def _going_on(corridor: Corridor, drift: float) -> tuple[Floats, Floats]:
    """Return the middles of narrow cells of z at the last interim look, and the chance of going on from each."""
    arrival, lower, upper = list(corridor.arrivals(drift, -12.0))[-2]
    edges = np.linspace(min(max(lower, -_REACH), _REACH), max(min(upper, _REACH), -_REACH), _CELLS + 1)
    below = np.exp([arrival.log_beyond(edge, BELOW) for edge in edges.tolist()])
    return (edges[:-1] + edges[1:]) / 2 + drift * sqrt(corridor.fractions[-2]), np.maximum(np.diff(below), 0)
