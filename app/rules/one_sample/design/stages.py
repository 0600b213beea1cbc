"""A rule's stages as counts of the good outcome, whichever way its endpoint runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

from app.rules.base.beta_prior import RatePrior
from app.rules.base.outline import PlanOutline
from app.rules.one_sample.fields import OneSampleRule
from app.stats.estimable import InvalidInput, NotEstimable
from app.stats.exact.stage_designs import bayesian_stages, triangular_stages
from app.stats.exact.stages import Stage, staged_chances
from app.stats.exact.two_stage import TwoStageDesign, two_stage_designs

_MOST_FOR_SIMON = 250


@dataclass(frozen=True)
class Staged:
    rule: OneSampleRule
    is_event_good: bool

    @classmethod
    def in_plan(cls, plan: PlanOutline, rule: OneSampleRule) -> Self:
        return cls(rule, plan.endpoints[rule.endpoint].better == "higher")

    def good_rate(self, rate: float) -> float:
        """Turn a rate of the event into one of the good outcome, or back."""
        return rate if self.is_event_good else 1 - rate

    def good_count(self, count: int, n: int) -> int:
        """Turn a count of events into one of good outcomes, or back."""
        return count if self.is_event_good else n - count

    @property
    def null(self) -> float:
        return self.good_rate(self.rule.null_rate)

    @property
    def prior(self) -> tuple[float, float]:
        prior = self.rule.prior or RatePrior()
        return (prior.events, prior.others) if self.is_event_good else (prior.others, prior.events)

    @property
    def stages(self) -> tuple[Stage, ...]:
        """Raises InvalidInput, naming the rule's field, if there is no such design."""
        return _stages(self)

    def error(self, stages: Sequence[Stage], *, obey_futility: bool = True) -> float:
        """Return the exact one-sided type I error of these stages."""
        return sum(staged_chances(stages, self.null, obey_futility=obey_futility).upper)

    @property
    def level(self) -> float:
        """The error to which a last stage of another size is held."""
        return self.rule.alpha or self.error(self.stages)

    @property
    def is_binding(self) -> bool:
        """Whether the error holds only if the futility bounds are obeyed."""
        return self.error(self.stages, obey_futility=False) > self.level * (1 + 1e-9)

    def bound_in_words(self, stage: Stage, kind: str) -> str:
        """Write a stage's efficacy or futility bound as a count of events, or nothing if it has none."""
        bound: int | None = getattr(stage, kind)
        if bound is None:
            return ""
        side = "or more" if (kind == "efficacy") == self.is_event_good else "or fewer"
        count = self.good_count(bound, stage.n)
        return "0" if count == 0 and side == "or fewer" else f"{count:,} {side}"


@lru_cache(maxsize=64)
def _stages(staged: Staged) -> tuple[Stage, ...]:
    rule, sizes = staged.rule, [each.subjects for each in staged.rule.stated]
    if rule.method == "table":
        return _table(staged)
    if rule.method == "bayesian":
        assert rule.success is not None
        thresholds = {"early_success": rule.early_success, "predictive_success": rule.predictive_success}
        return tuple(
            bayesian_stages(
                sizes,
                null_rate=staged.null,
                prior=staged.prior,
                success=rule.success,
                futility=rule.futility_below,
                **thresholds,
            )
        )
    assert rule.expected_rate and rule.alpha and rule.power
    errors = {
        "null_rate": staged.null,
        "rate": staged.good_rate(rule.expected_rate),
        "alpha": rule.alpha,
        "power": rule.power,
    }
    if rule.method == "triangular":
        return tuple(triangular_stages(sizes, **errors))
    found = _simon(errors, is_minimax=rule.method == "simon-minimax")
    return Stage(found.first_n, futility=found.first_r), Stage(found.n, efficacy=found.r + 1)


def _simon(errors: dict[str, float], *, is_minimax: bool) -> TwoStageDesign:
    designs = two_stage_designs(**errors, max_n=_MOST_FOR_SIMON)
    found = designs.minimax if is_minimax else designs.optimal
    if isinstance(found, NotEstimable):
        raise InvalidInput("method", f"finds nothing, since {found.reason}")
    return found


def _table(staged: Staged) -> tuple[Stage, ...]:
    stages = []
    for each in staged.rule.stated:
        if max(each.futility or 0, each.efficacy or 0) > each.subjects:
            raise InvalidInput("stages", f"has a bound of more events than the {each.subjects} subjects of its stage")
        futility, efficacy = (
            None if bound is None else staged.good_count(bound, each.subjects)
            for bound in (each.futility, each.efficacy)
        )
        if futility is not None and efficacy is not None and futility >= efficacy:
            raise InvalidInput(
                "stages", f"has bounds that overlap at {each.subjects} subjects. Check the endpoint's `better`"
            )
        stages.append(Stage(each.subjects, futility, efficacy))
    # Whatever does not succeed at the last stage fails, so a futility bound there adds nothing.
    last = stages[-1]
    efficacy = last.efficacy if last.efficacy is not None or last.futility is None else last.futility + 1
    return (*stages[:-1], Stage(last.n, efficacy=efficacy))
