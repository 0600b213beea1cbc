"""Each endpoint, summarised by arm and compared."""

from app.analysis.clusters import with_clustered_differences
from app.analysis.pooled import outcomes_by_arm
from app.analysis.study_data import StudyData
from app.endpoints.base.comparison.sample import Sample
from app.endpoints.base.results import Contrast, EndpointResult
from app.endpoints.closed import compare_arms
from app.endpoints.open import summariser_of
from app.stats.estimable import NotEstimable
from app.stats.regression.interaction import interaction_of_estimates


def compared(study: StudyData, name: str) -> EndpointResult:
    endpoint = study.plan.endpoints[name]
    also_in = {population: _within(study, name, population) for population in endpoint.also_in}
    return _within(study, name, endpoint.population).model_copy(update={"also_in": also_in})


def _within(study: StudyData, name: str, population: str | None) -> EndpointResult:
    plan, due = study.plan, study.sample(name, population)
    sample = due.analysed()
    endpoint = plan.endpoints[name].model_copy(update={"population": population})
    groups = {arm.name: sample.rows[sample.rows["arm"] == arm.name] for arm in plan.arms}
    contrasts = {arm.name: _contrast(study, due, arm.name) for arm in plan.treatments}
    curves = summariser_of(endpoint).curves(groups, plan.control.name)
    return EndpointResult(
        outcomes=outcomes_by_arm(endpoint, study.data, name, study.arms(plan.population(population))),
        contrasts=contrasts,
        factors={each: _of_factor(study, name, each, population) for each in plan.factors},
        curves=with_clustered_differences(curves, sample) if curves and plan.clusters else curves,
    )


def _contrast(study: StudyData, sample: Sample, treatment: str) -> Contrast:
    contrast = compare_arms(sample, treatment).contrast()
    if treatment not in study.plan.arm_changes | study.plan.factors:
        return contrast
    pair = sample.against_control(treatment)
    return contrast.model_copy(update={"groups": {arm: pair.outcomes_on(arm) for arm in (treatment, pair.control)}})


def _of_factor(study: StudyData, name: str, treatment: str, population: str | None) -> Contrast:
    whole, factor = study.sample(name, population), study.plan.factors[treatment]
    within = {
        given: compare_arms(whole.regrouped({given: given, against: against}, control=against), given).statistic
        for given, against in zip(factor.given, factor.against, strict=True)
    }
    test = interaction_of_estimates(within).test
    contrast = _contrast(study, study.sample_for(name, treatment, population), treatment)
    return contrast.model_copy(update={"interaction_p": test if isinstance(test, NotEstimable) else test.p})
