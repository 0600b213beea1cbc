"""The familywise error of a plan: the chance of at least one false claim of benefit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import hypot, inf, prod

from app.checking.randomised.approximation import Approximation
from app.checking.randomised.characteristics import scenario_figure
from app.checking.randomised.running import Runner
from app.checking.randomised.scenarios import Truth
from app.checking.randomised.sharing import Hypothesis, PlainStep, Pool
from app.checking.results import Computed
from app.plans.plan import Plan
from app.rules.bayesian.fields import BayesianRule
from app.rules.boundaries.design.sequential import one_sided_level, sequential_design
from app.rules.boundaries.fields import BoundariesRule
from app.stats.comparison import critical_z
from app.stats.estimable import NotEstimable
from app.stats.operating.familywise import ArmTest, any_crossing
from app.stats.sequential.crossing import as_infinite
from app.stats.sequential.kernel import ABOVE, BELOW

Chance = Computed | NotEstimable

_NO_LEVEL = NotEstimable("the type I error of a Bayesian test is not known where it is gated, or has no scenario")
# What an endpoint says beyond these fields decides its statistic.
_COSMETIC = {"label", "expected", "also_in"}


@dataclass(frozen=True)
class Familywise:
    plan: Plan
    runner: Runner
    truths: Sequence[Truth]
    pools: Sequence[Pool]

    @cached_property
    def with_no_benefit(self) -> Chance:
        """The error when no treatment has any benefit, if hypotheses of unknown correlation are independent.

        No alpha passes, and no gate opens, until some hypothesis crosses the bounds that it starts with. So that
        is the only event to count.
        """
        chances = [self._any_crosses(cluster) for cluster in self.clusters]
        known = [chance for chance in chances if isinstance(chance, Computed)]
        if len(known) < len(chances):
            return next(chance for chance in chances if isinstance(chance, NotEstimable))
        return Computed(value=1 - prod(1 - chance.value for chance in known), standard_error=_noise(known))

    @cached_property
    def limit(self) -> Chance:
        """The most that the error can be, whatever the correlations and whichever hypotheses are true."""
        limits = [self._limit_of(pool) for pool in self.pools]
        known = [limit for limit in limits if isinstance(limit, Computed)]
        if len(known) < len(limits):
            return next(limit for limit in limits if isinstance(limit, NotEstimable))
        return Computed(value=min(sum(limit.value for limit in known), 1.0), standard_error=_noise(known))

    @cached_property
    def clusters(self) -> list[list[Hypothesis]]:
        """The hypotheses that are tested from the start, in groups within which the correlations are known."""
        groups: dict[object, list[Hypothesis]] = {}
        for hypothesis in dict.fromkeys(each for pool in self.pools for each in pool.first):
            groups.setdefault(self._cluster_key(hypothesis), []).append(hypothesis)
        return list(groups.values())

    def _cluster_key(self, hypothesis: Hypothesis) -> object:
        """Return what two hypotheses have alike if they test one endpoint, at looks that are measured alike."""
        unit: str = self.plan.reviews[-1].unit
        if isinstance(hypothesis, PlainStep):
            if hypothesis.alpha is None:
                return hypothesis
            endpoint = self.plan.all_endpoints[hypothesis.endpoint]
            if hypothesis.test == "superiority":
                endpoint = endpoint.model_copy(update={"margin": None})
        elif isinstance(rule := self.plan.rules[hypothesis], BoundariesRule):
            endpoint = self.plan.endpoints[rule.endpoint]
            unit = sequential_design(self.plan, hypothesis).unit if rule.looks else unit
        else:
            return hypothesis
        return endpoint.model_dump_json(exclude=_COSMETIC), unit

    def _any_crosses(self, cluster: Sequence[Hypothesis]) -> Chance:
        if len(cluster) == 1:
            return self._error_of(cluster[0])
        value, error = any_crossing([self._arm_test(hypothesis) for hypothesis in cluster])
        return Computed(value=value, standard_error=error)

    def _limit_of(self, pool: Pool) -> Chance:
        """Return a family's alpha, or the largest of a sequence's levels: its first true hypothesis guards the rest."""
        if pool.family_level is not None:
            return Computed(value=pool.family_level)
        return _largest([self._error_of(hypothesis) for hypothesis in pool.hypotheses])

    def _error_of(self, hypothesis: Hypothesis) -> Chance:
        if isinstance(hypothesis, PlainStep):
            return _NO_LEVEL if hypothesis.alpha is None else Computed(value=hypothesis.alpha)
        if isinstance(self.plan.rules[hypothesis], BayesianRule):
            nulls = [truth for truth in self.truths if truth.rule == hypothesis and truth.is_null]
            return _largest([scenario_figure(self.runner, truth, "type-one-error") for truth in nulls] or [_NO_LEVEL])
        return Computed(value=one_sided_level(self.plan, hypothesis))

    def _arm_test(self, hypothesis: Hypothesis) -> ArmTest:
        ratios = {arm.name: arm.allocation / self.plan.control.allocation for arm in self.plan.treatments}
        if isinstance(hypothesis, PlainStep):
            assert hypothesis.alpha is not None
            arm, bound = hypothesis.arm, critical_z(hypothesis.alpha)
            return ArmTest(arm=arm, ratio=ratios[arm], sizes=[self.plan.reviews[-1].size], lower=[-inf], upper=[bound])
        normal = Approximation(self.plan, hypothesis)
        arm, bounds = self.plan.treatment_of(normal.rule).name, normal.bounds
        whole = self._whole_trial(normal, ratios[arm])
        return ArmTest(
            arm=arm,
            ratio=ratios[arm],
            sizes=[fraction * whole for fraction in bounds.fractions],
            lower=as_infinite(
                bounds.futility_z if normal.sequential.design.binding else [None] * len(bounds.fractions), BELOW
            ),
            upper=as_infinite(bounds.efficacy_z, ABOVE),
        )

    def _whole_trial(self, normal: Approximation, ratio: float) -> float:
        """Return the size of all the arms together at a rule's last look, so that two arms' looks can be compared."""
        if not normal.rule.looks:
            return self.plan.reviews[-1].size * normal.stretch
        everyone = sum(arm.allocation for arm in self.plan.arms) / self.plan.control.allocation
        per_control = ratio / (1 + ratio) if normal.sequential.unit == "statistical" else 1 + ratio
        return normal.sequential.maximum / per_control * everyone


def _largest(chances: Sequence[Chance]) -> Chance:
    """Return the largest chance, or the reason why one of them is not known."""
    return max(chances, key=lambda chance: chance.value if isinstance(chance, Computed) else inf)


def _noise(chances: Sequence[Computed]) -> float | None:
    errors = [chance.standard_error for chance in chances if chance.standard_error is not None]
    return hypot(*errors) if errors else None
