"""The results that set one treatment arm against control."""

from typing import Literal

from scipy.special import ndtr

from app.analysis.record import Record
from app.stats.bayes.posterior import Posterior
from app.stats.comparison import Estimate, critical_z, two_sided_p
from app.stats.descriptive import Summary
from app.stats.estimable import NotEstimable
from app.stats.significance import Significance

Conclusion = Literal["benefit", "neither", "harm"]
Scale = Literal["difference", "ratio", "odds-ratio", "mean-difference", "hazard-ratio", "shift"]

_USUAL_Z = critical_z(0.025)
_USUAL_POSTERIOR = 0.975


class Side(Record):
    n: int
    missing: int
    events: int | None = None
    summary: Summary | None = None
    mean: Estimate | None = None
    pseudomedian: Estimate | None = None


class Effect(Record):
    label: str
    arm: str
    treatment: Side
    control: Side
    scale: Scale
    estimate: Estimate
    z: float | NotEstimable
    """Positive favours treatment, or supports non-inferiority."""
    margin: float | None = None
    posterior: Posterior | None = None
    method: str
    notes: list[str] = []
    conclusion: Conclusion | None = None

    @property
    def p(self) -> float | NotEstimable:
        """One-sided against a margin, and otherwise two-sided."""
        if isinstance(self.z, NotEstimable):
            return self.z
        return float(ndtr(-self.z)) if self.margin else two_sided_p(self.z)


class Standard(Record):
    """What a result must reach today: the bounds of the endpoint's rule, or else the ordinary 95% level."""

    efficacy_z: float = _USUAL_Z
    harm_z: float = -_USUAL_Z
    threshold: float = _USUAL_POSTERIOR
    set_by: Literal["bounds", "threshold", "convention"] = "convention"

    def judged(self, effect: Effect) -> Effect:
        return effect.model_copy(update={"conclusion": self._conclusion(effect)})

    def _conclusion(self, effect: Effect) -> Conclusion | None:
        if effect.posterior:
            chance = effect.posterior.probability_better
            return "benefit" if chance > self.threshold else "harm" if chance < 1 - _USUAL_POSTERIOR else "neither"
        return self.at(effect.z, effect.margin)

    def at(self, z: float | NotEstimable, margin: float | None) -> Conclusion | None:
        if isinstance(z, NotEstimable):
            return None
        return "benefit" if z >= self.efficacy_z else "harm" if z <= self.harm_z and not margin else "neither"


class Group(Record):
    label: str = ""
    effects: list[Effect]
    interactions: dict[str, Significance | NotEstimable] = {}
    """One test of all the levels, under “”; or where they overlap, one of each level against everyone else."""
    adjusted: Effect | None = None
    """Over all levels and adjusted for them, where they differ."""
    notes: list[str] = []


class Panel(Record):
    """One endpoint, and one treatment arm."""

    endpoint: str
    population: str
    main: Effect | None
    """What the others are set beside."""
    standard: Standard | None = None
    """Set where the others put the main conclusion to the test."""
    groups: list[Group]

    @property
    def effects(self) -> list[Effect]:
        return [effect for group in self.groups for effect in group.effects]
