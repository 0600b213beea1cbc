"""The results that set one treatment arm against control."""

from typing import Literal, Self

from pydantic import Field
from scipy.special import ndtr, ndtri

from app.endpoints.base.null import Null
from app.endpoints.base.results import GroupSummary
from app.record import Record
from app.stats.bayes.effect import EffectPosterior
from app.stats.bayes.posterior import Posterior
from app.stats.comparison import Estimate, critical_z, two_sided_p
from app.stats.estimable import NotEstimable
from app.stats.significance import Significance
from app.stats.statistic import Measure

Conclusion = Literal["benefit", "neither", "harm"]

_USUAL_Z = critical_z(0.025)
_USUAL_POSTERIOR = 0.975


class Side(GroupSummary):
    mean: Estimate | None = None
    pseudomedian: Estimate | None = None


class Effect(Record):
    label: str
    arm: str
    treatment: Side
    control: Side
    scale: Measure | Literal["shift"]
    estimate: Estimate
    z: float | NotEstimable
    """Positive favours treatment, or lies on the better side of the margin."""
    margin: float | None = None
    superiority_margin: float | None = None
    posterior: Posterior | EffectPosterior | None = None
    chance_better: float | None = None
    """Of a comparison by ranks: the share of pairs in which the treated subject does better, with ties halved."""
    method: str
    notes: list[str] = []
    caution: str | None = None
    """Why the test itself may mislead."""
    conclusion: Conclusion | None = None

    @property
    def null(self) -> Null:
        return Null(self.margin, self.superiority_margin)

    @property
    def p(self) -> float | NotEstimable:
        """The p-value: one-sided against a margin, and otherwise two-sided."""
        if isinstance(self.z, NotEstimable):
            return self.z
        return float(ndtr(-self.z)) if self.null.has_margin else two_sided_p(self.z)


class Standard(Record):
    """What a result must reach today: the bounds or threshold of the endpoint's rule, or else the ordinary 95% level.

    A bound and a threshold stand for each other as z and Φ(z), so that a check by another method is no easier to pass.
    Under a prior on the effect, a threshold stands for the z that gives exactly that posterior probability.
    """

    efficacy_z: float = _USUAL_Z
    harm_z: float = -_USUAL_Z
    threshold: float = _USUAL_POSTERIOR
    set_by: Literal["bounds", "threshold", "prior", "convention"] = "convention"
    tests_benefit: bool = True
    """False where the rule cannot declare benefit today, however large the effect."""
    lacks_alpha: bool = Field(default=False, exclude_if=lambda lacks_alpha: not lacks_alpha)
    """It cannot because its hypothesis holds no alpha, as when a step before it has not been shown."""
    shown_at: str | None = None
    """The earlier review whose result showed benefit, where today's own look does not. That verdict stands."""

    @classmethod
    def of_bounds(cls, *, efficacy: float | None, harm: float | None) -> Self:
        z = _USUAL_Z if efficacy is None else efficacy
        return cls(
            efficacy_z=z,
            harm_z=-_USUAL_Z if harm is None else harm,
            threshold=float(ndtr(z)),
            set_by="bounds",
            tests_benefit=efficacy is not None,
        )

    @classmethod
    def of_threshold(cls, threshold: float | None) -> Self:
        if threshold is None:
            return cls(set_by="threshold", tests_benefit=False)
        return cls(efficacy_z=float(ndtri(threshold)), threshold=threshold, set_by="threshold")

    def judged(self, effect: Effect) -> Effect:
        return effect.model_copy(update={"conclusion": self._conclusion(effect)})

    def _conclusion(self, effect: Effect) -> Conclusion | None:
        if effect.posterior is None:
            return self.at(effect.z, effect.null)
        chance = effect.posterior.probability_better
        if self.tests_benefit and chance > self.threshold:
            return "benefit"
        return "harm" if chance < ndtr(self.harm_z) and not effect.null.has_margin else "neither"

    def at(self, z: float | NotEstimable, null: Null) -> Conclusion | None:
        if isinstance(z, NotEstimable):
            return None
        if self.tests_benefit and z >= self.efficacy_z:
            return "benefit"
        return "harm" if z <= self.harm_z and not null.has_margin else "neither"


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
