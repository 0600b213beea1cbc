"""Each endpoint, summarised by arm and compared."""

from app.analysis.clusters import with_clustered_differences
from app.analysis.pooled import outcomes_by_arm
from app.analysis.study_data import StudyData
from app.endpoints.base.results import EndpointResult
from app.endpoints.closed import compare_arms
from app.endpoints.open import summariser_of


def compared(study: StudyData, name: str) -> EndpointResult:
    endpoint = study.plan.endpoints[name]
    also_in = {population: _within(study, name, population) for population in endpoint.also_in}
    return _within(study, name, endpoint.population).model_copy(update={"also_in": also_in})


def _within(study: StudyData, name: str, population: str | None) -> EndpointResult:
    plan, due = study.plan, study.sample(name, population)
    sample = due.analysed()
    endpoint = plan.endpoints[name].model_copy(update={"population": population})
    groups = {arm.name: sample.rows[sample.rows["arm"] == arm.name] for arm in plan.arms}
    contrasts = {arm.name: compare_arms(due, arm.name).contrast() for arm in plan.treatments}
    curves = summariser_of(endpoint).curves(groups, plan.control.name)
    return EndpointResult(
        outcomes=outcomes_by_arm(endpoint, study.data, name, study.arms(plan.population(population))),
        contrasts=contrasts,
        curves=with_clustered_differences(curves, sample) if curves and plan.clusters else curves,
    )
