"""A rule's bounds as splits of cases in the check of a plan, and its trials summed over them."""

from collections.abc import Sequence
from typing import Any

from app.endpoints.open import design_of
from app.rules.base.characteristics.comparison import ComparisonCharacteristics
from app.rules.base.characteristics.followed import FollowedTrials
from app.rules.base.characteristics.results import Cell, CheckTable, TableColumn, TableRow, as_cell
from app.rules.base.characteristics.scenarios import RuleScenario
from app.rules.base.characteristics.stated import FigureKind, StatedFigure
from app.stats.estimable import NotEstimable
from app.stats.exact.split_bounds import OUT_OF_REACH, SplitBound
from app.stats.operating.splits import SplitLook, sum_splits

SPLIT_FIGURES = {
    "bound-cases": FigureKind("number of treated cases on the {bound} bound", "count", ("review",), "split")
}
NOT_A_SPLIT = "The figure `bound-cases` is of a rule that counts the cases of a `case-split` endpoint."
SPLIT_NOTE = "The arms' times at risk are taken to be in the ratio of their allocation."


def summed_over_splits(
    rule: ComparisonCharacteristics[Any], looks: Sequence[SplitLook], scenario: RuleScenario, *, obey_futility: bool
) -> FollowedTrials:
    """Return how a scenario's trials end. Raises TooLarge."""
    share = design_of(rule.endpoint).assuming(scenario.effect).treated_share(rule.plan.allocation_ratio(rule.rule))
    assert share is not None
    found = sum_splits(looks, share=share, reviews=len(rule.plan.reviews), obey_futility=obey_futility)
    return FollowedTrials(found, "exact summation")


def split_figure(looks: Sequence[SplitLook], stated: StatedFigure) -> float | NotEstimable:
    """Return the count of `bound-cases`, or else the efficacy at that split."""
    kind = stated.about.bound or "efficacy"
    bound = next((look.bounds.get(kind) for look in looks if look.review + 1 == stated.review), None)
    if bound is None:
        return NotEstimable(f"this review has no {kind} bound")
    return _count(bound) if stated.figure == "bound-cases" else bound.efficacy


def splits_table(rule: ComparisonCharacteristics[Any], looks: Sequence[SplitLook]) -> CheckTable:
    kinds = [kind for kind in ("efficacy", "futility", "harm") if any(kind in look.bounds for look in looks)]
    arm, columns = (
        rule.plan.treatment_of(rule.rule).name,
        [TableColumn(name="Cases", note="in both arms", unit="count")],
    )
    for kind in kinds:
        side = "at most" if kind == "efficacy" else "at least"
        columns.append(TableColumn(name=kind.capitalize(), note=f"cases on {arm}, {side}", unit="count"))
        columns.append(TableColumn(name=kind.capitalize(), note="the efficacy then seen", unit="rate"))
    rows = [
        TableRow(
            label=rule.plan.reviews[look.review].name,
            cells=[as_cell(look.cases), *(cell for kind in kinds for cell in _cells(look.bounds.get(kind)))],
        )
        for look in looks
    ]
    return CheckTable(
        topic="bounds",
        title=f"The bounds of “{rule.name}” as splits of cases",
        method="formula",
        rows_are="Review",
        columns=columns,
        rows=rows,
        notes=[f"{SPLIT_NOTE} A review uses the times and the cases that it has.", *rule.level_notes()],
    )


def _count(bound: SplitBound) -> float | NotEstimable:
    return OUT_OF_REACH if bound.treated is None else float(bound.treated)


def _cells(bound: SplitBound | None) -> tuple[Cell, Cell]:
    return (None, None) if bound is None else (as_cell(_count(bound)), as_cell(bound.efficacy))
