"""The statistics of the first endpoint, and of any other that a boundaries rule judges."""

from collections.abc import Iterator
from functools import partial

from app.analysis.closed_analysis import ClosedResults
from app.analysis.endpoints import Contrast
from app.document.numbers import because
from app.document.r_syntax import Call, call, heading, unchecked
from app.plans.endpoints import AnyEndpoint, BinaryEndpoint, ContinuousEndpoint
from app.plans.plan import Plan
from app.plans.rules import BoundariesRule
from app.stats.comparison import benefit_sign
from app.stats.estimable import NotEstimable

_RATES = ["rates", "rates_test"]


def statistics(plan: Plan, closed: ClosedResults) -> Iterator[Call]:
    judged = [rule.endpoint for name, rule in plan.rules_of(BoundariesRule).items() if name in closed.boundaries]
    for name in dict.fromkeys([*list(plan.endpoints)[:1], *judged]):
        for arm, contrast in closed.endpoints[name].contrasts.items() if name in closed.endpoints else ():
            endpoint = plan.endpoints[name]
            yield heading(f"{endpoint.label}: {arm} (treated = 1) against {plan.control.name}")
            yield _statistic(endpoint, contrast)


def _statistic(endpoint: AnyEndpoint, contrast: Contrast) -> Call:
    statistic = contrast.comparison.statistic
    if isinstance(statistic, NotEstimable):
        return unchecked(f"There is no z, because {because(statistic)}.")
    if contrast.sufficient is None:
        return unchecked(
            f"z = {statistic.z:.6f} needs each subject's data, which this script does not carry. "
            f"The method: {contrast.comparison.method}."
        )
    data = call("data.frame", needs=(), **contrast.sufficient)
    check = partial(call, data=data, null=statistic.null, sign=benefit_sign(endpoint.better), z=statistic.z)
    if isinstance(endpoint, BinaryEndpoint):
        function, needs = ("check_logistic", ["logistic"]) if endpoint.covariates else ("check_rates", _RATES)
        return check(function, measure=endpoint.measure, test=endpoint.rate_test, needs=needs)
    if isinstance(endpoint, ContinuousEndpoint):
        return check("check_means", variance=endpoint.variance, needs=["means"])
    return check("check_hazards", test=endpoint.test, ties=endpoint.ties, needs=["hazards"])
