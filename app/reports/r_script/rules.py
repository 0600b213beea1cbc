"""The rules that have no group-sequential bounds."""

from collections.abc import Iterator
from functools import partial

from app.analysis.closed_analysis import ClosedResults
from app.analysis.results import Results
from app.document.numbers import because
from app.document.r_syntax import Call, call, heading, unchecked
from app.endpoints.closed import r_check_of
from app.plans import designs
from app.plans.plan import Plan
from app.plans.reestimating import size_limits, sizing_alpha, time_at_size
from app.plans.resizing import adapted
from app.plans.rules import BayesianRule, BlindedReestimationRule, PooledRateRule
from app.reports.r_script.looks import Layout, design_in_r, layout_in_r
from app.stats.comparison import benefit_sign, null_value
from app.stats.estimable import NotEstimable
from app.stats.sizing.blinded import Reestimate
from app.stats.sizing.signal import arm_shares


def bayesian(plan: Plan, closed: ClosedResults) -> Iterator[Call]:
    for name, result in closed.bayesian.items():
        rule = plan.rules_of(BayesianRule)[name]
        outcomes, endpoint = closed.endpoints[rule.endpoint].outcomes.arms, plan.endpoints[rule.endpoint]
        arms = [outcomes[arm.name].counts for arm in (plan.treatment_of(rule), plan.control)]
        priors = rule.prior.control_log_odds, rule.prior.log_odds_ratio
        yield heading(f"The Bayesian rule '{name}': {endpoint.label}")
        yield call(
            "check_posterior",
            events=[arm.events for arm in arms],
            n=[arm.n for arm in arms],
            mean=[prior.mean for prior in priors],
            sd=[prior.sd for prior in priors],
            sign=benefit_sign(endpoint.better),
            probability=result.posterior.probability_better,
            needs=["posterior"],
        )
        if isinstance(result.predictive_probability, float):
            yield unchecked("The predictive probability sums over every final table, which is beyond a short script.")


def safety_tests(plan: Plan, closed: ClosedResults) -> Iterator[Call]:
    for name, result in closed.safety_tests.items():
        yield heading(f"The safety tests of the rule '{name}' (rpact has no such rule)")
        for test in result.tests:
            what, arms = f"{test.label}, {test.arm} against {plan.control.name}", (test.treatment, test.control)
            if isinstance(test.p, NotEstimable):
                yield unchecked(f"{what}: {because(test.p)}.")
            else:
                events, n = [arm.events for arm in arms], [arm.n for arm in arms]
                yield call("check_fisher", f"{what}:", events=events, n=n, p=test.p, needs=["fisher"])


def pooled_rates(plan: Plan, closed: ClosedResults) -> Iterator[Call]:
    for name, result in closed.pooled_rates.items():
        endpoint, counts = plan.endpoints[plan.rules_of(PooledRateRule)[name].endpoint], result.counts
        worse = "<=" if endpoint.better == "higher" else ">="
        yield heading(f"The pooled rate of the rule '{name}': {endpoint.label}")
        found = Call(f"isTRUE({counts.events} / {counts.n} {worse} {result.limit!r})")
        yield call("compare", "limit reached (1 is yes)", result.triggered, found)


def reestimations(written: Plan, results: Results) -> Iterator[Call]:
    number = results.open.occasion.number or 0
    plan = adapted(written, [each for each in results.open.adaptations if each.review < number])
    for name, result in results.closed.reestimations.items():
        rule = plan.rules_of(BlindedReestimationRule)[name]
        yield heading(f"The blinded re-estimation '{name}' (rpact has no such rule)")
        if isinstance(result.size, NotEstimable):
            yield unchecked(f"There is no size, because {because(result.size)}.")
            continue
        assert isinstance(result.pooled, float)
        signal = _signal(plan, rule, result.pooled)
        if rule.boundaries is None:
            goal = {"alpha": sizing_alpha(plan, rule), "power": rule.power, "step": size_limits(plan, rule).multiple}
            yield call("check_blinded", signal, needs=["blinded"], **goal, required=result.size.required)
        else:
            yield from _held_power(plan, rule.boundaries, signal, result.size, number, result.subjects)


def _signal(plan: Plan, rule: BlindedReestimationRule, pooled: float) -> Call:
    endpoint = plan.endpoints[rule.endpoint]
    shares = arm_shares(plan.treatments[0].allocation / plan.control.allocation)
    null = null_value(measure=endpoint.effect_measure, better=endpoint.better, margin=endpoint.margin or 0.0)
    return r_check_of(endpoint).pooled_signal(partial(call, pooled=pooled, shares=shares, null=null))


def _held_power(plan: Plan, boundaries: str, signal: Call, size: Reestimate, number: int, now: int) -> Iterator[Call]:
    """This review's look falls where it did, and the others as planned unless this one has passed them."""
    sequential = designs.sequential(plan, boundaries)
    *interims, (_, last) = zip(sequential.numbers, sequential.design.schedule, strict=True)
    sizes = [(at, now if at == number else plan.reviews[at - 1].size, look) for at, look in interims]
    ahead = [
        (n, look) for at, n, look in sizes if (at == number or (at - number) * (n - now) > 0) and n < size.evaluable
    ]
    times = [*(time_at_size(sequential, each, n, size.evaluable) for n, each in ahead), None]
    looks = [(n, each.tests) for n, each in [*ahead, (size.evaluable, last)]]
    layout = Layout([], looks, size.evaluable, times)
    yield design_in_r(sequential.design)
    look = layout_in_r(sequential.design, layout)
    yield call("check_blinded_sequential", signal, Call("design"), look, size.power, needs=["blinded"])
