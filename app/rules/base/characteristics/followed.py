"""Whole trials followed under a scenario, and the figures that are read from them."""

from dataclasses import dataclass, replace
from math import sqrt

from app.rules.base.characteristics.results import Computed, Method, NumberForm
from app.rules.base.characteristics.scenarios import Variant
from app.rules.base.characteristics.stated import FigureKind
from app.rules.base.fields import ComparisonRule
from app.rules.base.outline import PlanOutline
from app.rules.base.progress import interim_progress, own_looks
from app.stats.operating.course import TwoArmCourse
from app.stats.operating.tally import Operating


def _figure(label: str, form: NumberForm = "chance", family: str | None = None) -> FigureKind:
    return FigureKind(label, form, ("scenario",), family, follows_scenario=True)


SCENARIO_FIGURES = {
    "power": _figure("chance of success", family="success"),
    "type-one-error": FigureKind("type I error", "chance", family="success", follows_scenario=True),
    "power-at-planned-size": _figure("chance of success at the planned size"),
    "power-by-formula": _figure("power by the normal approximation"),
    "power-if-triggers-stop": _figure("chance of success if a trigger stops the trial"),
    "expected-size": _figure("expected size", "size"),
    "increase": _figure("chance of a larger trial"),
    "stop-for-efficacy": _figure("chance of stopping for efficacy", family="success"),
    "stop-for-futility": _figure("chance of stopping for futility", family="success"),
    "stop-for-harm": _figure("chance of stopping for harm", family="success"),
}
VARIANT_OF: dict[str, Variant] = {
    "type-one-error": "futility-ignored",
    "power-at-planned-size": "planned-size",
    "power-by-formula": "formula",
    "power-if-triggers-stop": "triggers-stop",
}
"""The variant from which a figure is read, where that is not `applied`."""


@dataclass(frozen=True)
class FollowedTrials:
    """How the trials of one scenario end, and the method by which that was found."""

    operating: Operating
    method: Method
    coarse_note: str | None = None
    """What was rounded to make them few enough to follow, in a sentence."""
    approximation: str | None = None
    """Why real reviews could end otherwise, as a clause."""

    def figure(self, name: str, review: int | None = None) -> Computed:
        """Return one of the `SCENARIO_FIGURES`, or for `no-bound` the chance of crossing none."""
        found = self.operating
        if name == "expected-size":
            error = found.size_sd / sqrt(found.runs) if found.runs else None
            return Computed(
                value=found.size_mean, standard_error=error, spread=found.size_sd, approximation=self.approximation
            )
        if name.startswith("stop-for-"):
            chances = getattr(found, name.removeprefix("stop-for-"))
            return self._chance(chances[review - 1] if review else sum(chances[:-1]))
        if name == "no-bound":
            return self._chance(found.neither)
        return self._chance(found.increase if name == "increase" else found.success)

    def at_trial_sizes(self, plan: PlanOutline, rule: ComparisonRule) -> "FollowedTrials":
        """Count the sizes of the whole trial, where it was followed as if the arms that come and go grew in step."""
        if not plan.arm_changes or plan.treatment_of(rule).name in plan.arm_changes or own_looks(rule):
            return self
        found, kept = self.operating, sum(each.size for each in plan.arm_changes.values())
        lasting = 1 - kept / plan.reviews[-1].size
        # Those arms end at their own sizes, however the others grow.
        mean = kept + lasting * found.size_mean
        square = (lasting * found.size_sd) ** 2 + mean**2
        # A trial that stops early has the size of its review.
        for place, progress in enumerate(interim_progress(plan, rule)):
            chance = found.efficacy[place] + found.futility[place] + found.harm[place]
            counted, real = kept + lasting * progress, plan.reviews[place].size
            mean += chance * (real - counted)
            square += chance * (real**2 - counted**2)
        return replace(self, operating=replace(found, size_mean=mean, size_sd=sqrt(max(square - mean**2, 0.0))))

    def _chance(self, value: float) -> Computed:
        value, runs = min(value, 1.0), self.operating.runs
        # A chance is not certain to be zero just because no run met it.
        error = sqrt(max(value * (1 - value), 1 / runs) / runs) if runs else None
        return Computed(value=value, standard_error=error, approximation=self.approximation)


def plain_course(plan: PlanOutline, rule: ComparisonRule) -> TwoArmCourse:
    """Return the reviews of the two arms that a rule compares, with no other rule acting at them."""
    treated, controls = plan.planned_shares(rule)
    return TwoArmCourse(
        interims=tuple(interim_progress(plan, rule)),
        planned=plan.reviews[-1].size,
        shares=(treated, controls),
        idle=frozenset(index for index, each in enumerate(plan.reviews) if set(each.tests) <= {"safety"}),
    )
