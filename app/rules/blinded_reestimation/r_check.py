"""A blinded re-estimation in R."""

from collections.abc import Iterator
from functools import partial

from app.document.numbers import because
from app.document.r_syntax import Call, call, heading, unchecked
from app.endpoints.closed import r_check_of
from app.rules.base.outline import PlanOutline
from app.rules.base.r_check.check import RuleCheck
from app.rules.base.r_check.looks import LookLayout, design_in_r, layout_in_r
from app.rules.blinded_reestimation.blinded.reestimating import ReestimationStored
from app.rules.blinded_reestimation.design.sizing import size_limits, sizing_alpha, time_at_size
from app.rules.blinded_reestimation.fields import BlindedReestimationRule
from app.rules.boundaries.design.sequential import sequential_design
from app.stats.comparison import null_value
from app.stats.estimable import NotEstimable
from app.stats.sizing.blinded import Reestimate
from app.stats.sizing.signal import arm_shares


class ReestimationCheck(RuleCheck[BlindedReestimationRule, ReestimationStored]):
    def calls(self) -> Iterator[Call]:
        plan, number = self.context.before, self.context.occasion.number or 0
        for name, result in self.stored.reestimations.items():
            rule = plan.rules_of(BlindedReestimationRule)[name]
            yield heading(f"The blinded re-estimation '{name}' (rpact has no such rule)")
            if isinstance(result.size, NotEstimable):
                yield unchecked(f"There is no size, because {because(result.size)}.")
                continue
            assert isinstance(result.pooled, float)
            signal = _signal(plan, rule, result.pooled)
            if rule.boundaries is None:
                goal = {
                    "alpha": sizing_alpha(plan, rule),
                    "power": rule.power,
                    "step": size_limits(plan, rule).multiple,
                }
                yield call("check_blinded", signal, needs=["blinded"], **goal, required=result.size.required)
            else:
                yield from _held_power(plan, rule.boundaries, signal, result.size, number, result.subjects)


def _signal(plan: PlanOutline, rule: BlindedReestimationRule, pooled: float) -> Call:
    endpoint = plan.endpoints[rule.endpoint]
    shares = arm_shares(plan.treatments[0].allocation / plan.control.allocation)
    null = null_value(measure=endpoint.effect_measure, better=endpoint.better, margin=endpoint.tested_margin)
    return r_check_of(endpoint).pooled_signal(partial(call, pooled=pooled, shares=shares, null=null))


def _held_power(
    plan: PlanOutline, boundaries: str, signal: Call, size: Reestimate, number: int, now: int
) -> Iterator[Call]:
    """Yield the R calls that check the power of a re-estimated size under a sequential design.

    This review's look falls where it did, and the others as planned unless this one has passed them.
    """
    sequential = sequential_design(plan, boundaries)
    *interims, (_, last) = zip(sequential.numbers, sequential.design.schedule, strict=True)
    sizes = [(at, now if at == number else plan.reviews[at - 1].size, look) for at, look in interims]
    ahead = [
        (n, look) for at, n, look in sizes if (at == number or (at - number) * (n - now) > 0) and n < size.evaluable
    ]
    times = [*(time_at_size(sequential, each, n, size.evaluable) for n, each in ahead), None]
    looks = [(n, each.tests) for n, each in [*ahead, (size.evaluable, last)]]
    layout = LookLayout([], looks, size.evaluable, times)
    yield design_in_r(sequential.design)
    look = layout_in_r(sequential.design, layout)
    yield call("check_blinded_sequential", signal, Call("design"), look, size.power, needs=["blinded"])
