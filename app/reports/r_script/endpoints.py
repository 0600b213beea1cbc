"""The statistics of the first endpoint, and of any other whose z a rule judges."""

from collections.abc import Iterator, Sequence
from functools import partial

from app.analysis.closed_analysis import ClosedResults
from app.document.numbers import because
from app.document.r_syntax import Call, call, heading, unchecked
from app.endpoints.base.fields import Endpoint
from app.endpoints.base.results import Clustering, Contrast, Sufficient
from app.endpoints.closed import r_check_of
from app.plans.plan import Plan
from app.stats.comparison import benefit_sign
from app.stats.estimable import NotEstimable
from app.stats.statistic import Statistic


def statistics(plan: Plan, closed: ClosedResults, judged: Sequence[str]) -> Iterator[Call]:
    for name in dict.fromkeys([*list(plan.endpoints)[:1], *judged]):
        result = closed.endpoints.get(name)
        for arm, contrast in (result.contrasts | result.factors).items() if result else ():
            endpoint = plan.endpoints[name]
            yield heading(f"{endpoint.label}: {arm} (treated = 1) against {plan.control_against(arm).name}")
            if contrast.complete_cases:
                yield from _pooled(endpoint, contrast)
            yield _statistic(endpoint, contrast.complete_cases or contrast)


def _pooled(endpoint: Endpoint, contrast: Contrast) -> Iterator[Call]:
    pooling, statistic = contrast.pooling, contrast.comparison.statistic
    if isinstance(statistic, NotEstimable):
        yield unchecked(f"There is no imputed z, because {because(statistic)}.")
    else:
        assert pooling and pooling.scores and endpoint.imputation
        yield call(
            "check_pooling",
            data=call("data.frame", needs=(), **pooling.scores),
            rubin=endpoint.imputation.pooling == "rubin",
            complete_df=pooling.complete_df,
            sign=benefit_sign(endpoint.better),
            z=statistic.z,
            needs=["pooling"],
        )
    yield call("note", "The complete cases alone, which decide nothing:")


def _statistic(endpoint: Endpoint, contrast: Contrast) -> Call:
    statistic = contrast.comparison.statistic
    if isinstance(statistic, NotEstimable):
        return unchecked(f"There is no z, because {because(statistic)}.")
    if contrast.clustering and contrast.by_cluster:
        return _clustered(contrast.clustering, contrast.by_cluster, statistic)
    if contrast.sufficient is None:
        return unchecked(
            f"z = {statistic.z:.6f} needs each subject's data, which this script does not carry. "
            f"The method: {contrast.comparison.method}."
        )
    data = call("data.frame", needs=(), **contrast.sufficient)
    check = partial(call, data=data, null=statistic.null, sign=benefit_sign(endpoint.better), z=statistic.z)
    return r_check_of(endpoint).statistic(check)


def _clustered(clustering: Clustering, table: Sufficient, statistic: Statistic) -> Call:
    assert not isinstance(clustering.spread, NotEstimable)
    data, sign = call("data.frame", needs=(), **table), benefit_sign(statistic.better)
    check = partial(call, data=data, null=statistic.null, sign=sign, z=statistic.z, needs=["clusters"])
    if "total" in table:
        return check("check_cr2")
    return check("check_jackknife", estimate=statistic.estimate, df=clustering.spread.degrees_of_freedom)
