"""A blinded re-estimation in the check of a plan: the sizes that it would give."""

from collections.abc import Iterator, Mapping, Sequence
from math import inf

from app.endpoints.open import design_of
from app.rules.base.characteristics.results import Cell, CheckTable, TableColumn, TableRow, as_cell
from app.rules.base.characteristics.rule import RuleCharacteristics
from app.rules.base.characteristics.stated import Alternatives, FigureKind, Recompute, StatedFigure
from app.rules.base.fields import ComparisonRule
from app.rules.blinded_reestimation.characteristics.sizer import Sizer
from app.rules.blinded_reestimation.design.sizing import nuisance_of, reestimated_size, size_limits
from app.rules.blinded_reestimation.fields import BlindedReestimationRule
from app.rules.boundaries.characteristics.size import size_fault
from app.stats.estimable import NotEstimable
from app.stats.operating.course import Resize
from app.stats.sizing.blinded import Reestimate

_MOST_FOLLOWED, _FEW_SIZES = 2, 5
_NEARBY = [sign * step / 1000 for step in range(1, 6) for sign in (1, -1)]


class ReestimationCharacteristics(RuleCharacteristics[BlindedReestimationRule]):
    figures = {
        "reestimated-size": FigureKind("re-estimated size", "count", ("pooled",), "reestimation"),
        "reestimated-enrolment": FigureKind("re-estimated enrolment", "count", ("pooled",), "reestimation"),
    }

    def size_at(self, pooled: float, review: int | None = None) -> Reestimate | NotEstimable:
        """Return the size for a pooled value, by default at the last review that re-estimates."""
        number = review or self.plan.interims_testing("sample-size")[-1]
        return reestimated_size(self.plan, self.rule, pooled, number=number, reached=self.plan.reviews[number - 1].size)

    def figure_fault(self, stated: StatedFigure) -> str | None:
        return size_fault(self.plan, self.rule.endpoint, stated)

    def recompute(self, stated: StatedFigure) -> float | NotEstimable:
        return self._figure_at(stated.about.pooled or 0, stated)

    def alternatives(self, group: Sequence[StatedFigure]) -> Alternatives:
        def shifted(shift: float) -> Recompute:
            return lambda stated: self._figure_at(min(max((stated.about.pooled or 0) + shift, 0), 1), stated)

        def field(which: str, share: float = 1) -> Recompute:
            def value(stated: StatedFigure) -> float | NotEstimable:
                found = self.size_at(stated.about.pooled or 0, stated.review)
                return found if isinstance(found, NotEstimable) else share * float(getattr(found, which))

            return value

        yield "What is printed is the size before the rule's minimum and maximum apply.", field("required")
        yield "What is printed is the number to enrol, with the allowance for loss.", field("enrolled")
        yield "What is printed is the number with an outcome, before the allowance for loss.", field("evaluable")
        yield "What is printed is the size of one arm.", field("evaluable", 0.5)
        nuisance, pooled = nuisance_of(self.plan, self.rule), {stated.about.pooled or 0 for stated in group}
        for shift in _NEARBY if nuisance.is_share else ():
            where = (
                f"of {100 * (min(pooled) + shift):.6g}%" if len(pooled) == 1 else f"moved by {100 * shift:+g} points"
            )
            yield f"A pooled {nuisance.name} {where} gives what is printed.", shifted(shift)

    def tables(self) -> Iterator[CheckTable]:
        plan, rule, nuisance = self.plan, self.rule, nuisance_of(self.plan, self.rule)
        treated_share = plan.treatments[0].allocation / sum(arm.allocation for arm in plan.arms)
        if values := design_of(plan.endpoints[rule.endpoint]).tabulated_pooled_values(treated_share):
            yield CheckTable(
                topic="size",
                title=f"The size that “{self.name}” would give",
                method="quadrature" if rule.boundaries else "formula",
                rows_are=f"Pooled {nuisance.abbreviation or nuisance.name}",
                columns=[
                    TableColumn(name="Required", note=f"for {100 * rule.power:.6g}% power", unit="count"),
                    TableColumn(name="With an outcome", note="within the limits", unit="count"),
                    TableColumn(name="To enrol", unit="count"),
                    TableColumn(name="Power", note="at that size", unit="chance"),
                ],
                rows=[TableRow(label=label, cells=_cells(self.size_at(pooled))) for label, pooled in values.items()],
            )

    def resizes(self, endpoint: str) -> Mapping[int, Resize]:
        numbers = self.plan.interims_testing("sample-size") if endpoint == self.rule.endpoint else []
        deciding = numbers[-1:] if self.rule.decided_at == "last" or self._has_too_many_paths else numbers
        return {number - 1: Resize(Sizer(self.plan, self.rule, number), self.rule.automatic) for number in deciding}

    def notes_on(self, rule: str) -> Iterator[str]:
        other = self.plan.rules_of(ComparisonRule).get(rule)
        if other and other.endpoint != self.rule.endpoint:
            yield f"The rule “{self.name}” is left out, since it reads another endpoint."
        elif other and self._has_too_many_paths:
            yield (
                f"The sizes that “{self.name}” could give from review to review are too many to follow. Only its last "
                "re-estimation is followed, and the earlier ones are taken to leave the size as planned."
            )

    @property
    def _has_too_many_paths(self) -> bool:
        """Whether the histories of sizes, each with bounds of its own, would take minutes to solve."""
        rule, limits = self.rule, size_limits(self.plan, self.rule)
        sizes = (limits.cap - limits.floor) / limits.multiple if limits.cap else inf
        return (
            rule.decided_at == "each"
            and len(self.plan.interims_testing("sample-size")) > _MOST_FOLLOWED
            and sizes > _FEW_SIZES
        )

    def _figure_at(self, pooled: float, stated: StatedFigure) -> float | NotEstimable:
        found = self.size_at(pooled, stated.review)
        if isinstance(found, NotEstimable):
            return found
        return found.evaluable if stated.figure == "reestimated-size" else found.enrolled


def _cells(found: Reestimate | NotEstimable) -> list[Cell]:
    if isinstance(found, NotEstimable):
        return [found] * 4
    return [as_cell(value) for value in (found.required, found.evaluable, found.enrolled, found.power)]
