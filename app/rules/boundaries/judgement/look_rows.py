"""A boundaries rule's looks as rows: those on record, today's and those projected, each on three scales."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from app.endpoints.base.evidence import Estimated, Value
from app.ledger.drawing import Drawing, ordinary_z_at
from app.ledger.looks import Look
from app.record import Record
from app.rules.base.outline import PlanOutline
from app.rules.boundaries.design.sequential import at_expected_rates, sequential_design
from app.rules.boundaries.fields import BoundariesRule
from app.stats.comparison import natural_scale, working_scale
from app.stats.estimable import NotEstimable
from app.stats.exact.split_bounds import SplitBound
from app.stats.sequential.scales import ScaledBound, ScaledLook, effect_at, nominal_p, scaled_bounds
from app.stats.statistic import Statistic


class LookRow(Record):
    review: str
    bounds: ScaledLook
    """As they were used."""
    cumulative_alpha: float
    z: float | None
    redrawn: ScaledBound | None = None
    """The efficacy bound at the alpha that the hypothesis has since come to hold, where that differs."""
    is_former: bool = False
    """The look tested what the rule meant before an amendment. Its bound stays on record, and its z is not shown."""
    splits: dict[str, SplitBound] = {}
    """Each bound as a split of cases, where the test goes by that: `efficacy`, `futility`, `harm` and `redrawn`."""


@dataclass(frozen=True)
class Scaler:
    plan: PlanOutline
    name: str
    pair: Estimated
    statistic: Statistic
    drawing: Drawing
    today: Look
    former: Sequence[Look] = ()
    is_amended: bool = False
    """The plan has changed, so the values that it states may not be those that earlier looks used."""

    @cached_property
    def on_effect_scale(self) -> Statistic:
        rule = self.plan.rules_of(BoundariesRule)[self.name]
        if rule.effect_scale == "observed":
            return self.statistic
        return at_expected_rates(self.plan, rule, z=self.statistic.z, subjects=self.pair.subjects)

    def rows(self) -> list[LookRow]:
        # The look at a stop keeps its row, beside the overrun that takes its place.
        at_stop = self.drawing.replaced if self.today.basis == "overrun" else ()
        own = [*self.drawing.past, *at_stop, self.today]
        former = [
            self._row(look).model_copy(update={"z": None, "is_former": True})
            for look in self.former
            if look.position <= own[0].position and look.information < own[0].information
        ]
        return [*former, *map(self._row, own), *self._projected()]

    def _row(self, look: Look) -> LookRow:
        bounds, is_today = look.used.bounds, look is self.today
        is_redrawn = look.standing.efficacy_z != bounds.efficacy
        row = LookRow(
            review=look.review,
            bounds=ScaledLook(
                status="current" if is_today else "past",
                information=look.used.information,
                fraction=look.used.information / self.today.used.max_information,
                efficacy=self._bound(look, bounds.efficacy, sides=look.sides),
                futility=self._bound(look, bounds.futility),
                harm=self._bound(look, bounds.harm, sides=look.sides, for_harm=True),
            ),
            cumulative_alpha=look.standing_spent * look.sides,
            z=look.z,
            redrawn=self._bound(look, look.standing.efficacy_z, sides=look.sides) if is_redrawn else None,
        )
        is_as_stated = look.basis != "overrun" and (is_today or not self.is_amended)
        return self._with_effects(row, self._stated_effects(look.number) if is_as_stated else {}, look)

    def _stated_effects(self, number: int | None) -> dict[str, float]:
        given = sequential_design(self.plan, self.name).given
        return given.effects_at(number) if given else {}

    def _with_effects(self, row: LookRow, effects: Mapping[str, float], look: Look | None = None) -> LookRow:
        """Give each bound that is stated as an effect that very effect, in the place of the approximate one."""
        stated = {
            kind: replace(bound, effect=value)
            for kind, value in effects.items()
            if (bound := getattr(row.bounds, kind))
        }
        return self._with_splits(row.model_copy(update={"bounds": replace(row.bounds, **stated)}), effects, look)

    def _with_splits(self, row: LookRow, effects: Mapping[str, float], look: Look | None) -> LookRow:
        """Read each bound as a split of cases, whose efficacy then takes the place of the approximate effect."""
        model = self.pair.split_model
        if model is None or sequential_design(self.plan, self.name).unit != "events":
            return row
        cases, used, splits = round(look.information if look else row.bounds.information), row.bounds, {}

        def at_its_split(kind: str, bound: ScaledBound | None) -> ScaledBound | None:
            if bound is None:
                return None
            z = self._ordinary(look, bound.z, for_harm=kind == "harm") if look else bound.z
            is_efficacy = kind in ("efficacy", "redrawn")
            # Only a bound that moved with a weighted test no longer goes by the stated effect.
            if kind in effects and z == bound.z:
                splits[kind] = model.bound_at(effects[kind], cases, is_efficacy=is_efficacy)
            else:
                splits[kind] = model.bound(z, cases, is_efficacy=is_efficacy)
            return replace(bound, effect=splits[kind].efficacy)

        bounds = replace(
            used,
            efficacy=at_its_split("efficacy", used.efficacy),
            futility=at_its_split("futility", used.futility),
            harm=at_its_split("harm", used.harm),
        )
        redrawn = at_its_split("redrawn", row.redrawn)
        return row.model_copy(update={"bounds": bounds, "redrawn": redrawn, "splits": splits})

    def _ordinary(self, look: Look, z: float, *, for_harm: bool) -> float:
        """Return the ordinary z that lies on a bound, which may be one for the weighted z."""
        return z if for_harm else ordinary_z_at(z, look, self.drawing.past)

    def _bound(self, look: Look, z: float | None, *, sides: int = 1, for_harm: bool = False) -> ScaledBound | None:
        if z is None:
            return None
        return ScaledBound(z, nominal_p(z, sides=sides, for_harm=for_harm), self._effect(look, z, for_harm=for_harm))

    def _effect(self, look: Look, z: float, *, for_harm: bool) -> Value:
        z = self._ordinary(look, z, for_harm=for_harm)
        # A t and its z part ways in the tail, so today's standard error would put a distant bound too near.
        is_t_test = look is self.today and look.basis != "adapted" and self.pair.is_t_test
        if is_t_test and isinstance(limit := self.pair.effect_beaten_by(z), float):
            return self._moved_to_the_null(limit)
        return effect_at(z, self.on_effect_scale, information_ratio=look.information / self.today.information)

    def _moved_to_the_null(self, limit: float) -> Value:
        """Return the estimate whose interval would end at the null, given where today's ends."""
        found = self.statistic
        if isinstance(end := working_scale(limit, found.measure), NotEstimable):
            return NotEstimable("the data set no limit on the ratio")
        return natural_scale(found.null + found.estimate - end, found.measure)

    def _projected(self) -> list[LookRow]:
        monitoring = self.drawing.monitoring
        if monitoring is None or self.today.is_last:
            return []
        ahead = slice(monitoring.index + 1, None)
        scaled, spent = (
            scaled_bounds(monitoring, self.on_effect_scale)[ahead],
            monitoring.boundaries.cumulative_alpha[ahead],
        )
        # The engine drops the planned looks that today's has overtaken, so the names are matched from the end.
        numbers = sequential_design(self.plan, self.name).numbers[-len(scaled) :]
        return [
            self._with_effects(
                LookRow(review=self.plan.reviews[number - 1].name, bounds=bounds, cumulative_alpha=alpha, z=None),
                self._stated_effects(number),
            )
            for number, bounds, alpha in zip(numbers, scaled, spent, strict=True)
        ]
