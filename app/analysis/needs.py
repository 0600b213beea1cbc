"""What the rules ask of a closed review's data."""

from datetime import date
from functools import cache

from app.analysis.adverse_events import group_counts
from app.analysis.pooled import PooledData, outcomes_by_arm
from app.analysis.study_data import StudyData
from app.endpoints.base.evidence import Evidence
from app.rules.base.blinded import PooledOutcomes
from app.rules.base.judgement.needs import GroupCounts, Needs
from app.stats.binary.counts import Counts


class RuleNeeds(Needs):
    def __init__(self, study: StudyData) -> None:
        self._study, self._pooled = study, PooledData(study.plan, study.data)
        self._evidence = cache(study.evidence)

    def pooled(self, endpoint: str) -> PooledOutcomes:
        return self._pooled.pooled(endpoint)

    def running_counts(self, endpoint: str) -> list[tuple[date, Counts]] | None:
        return self._pooled.running_counts(endpoint)

    def evidence(self, endpoint: str, arm: str | None = None) -> Evidence:
        return self._evidence(endpoint, arm)

    def group_counts(self, rule: str, place: int) -> GroupCounts:
        plan, data, arms = self._study.plan, self._study.data, self._study.arms
        name = plan.rules[rule].event_groups[place].endpoint
        if name is None:
            counts = group_counts(plan, data, arms(plan.safety_population), (rule, place))
            return GroupCounts(counts, plan.safety_population.described, is_harm=True)
        endpoint = plan.endpoints[name]
        population = plan.population(endpoint.population)
        outcomes = outcomes_by_arm(endpoint, data, name, arms(population)).arms
        counts = {arm: each.counts for arm, each in outcomes.items()}
        return GroupCounts(counts, population.described, is_harm=endpoint.better == "lower")

    @property
    def enrolled(self) -> list[str]:
        return self._study.enrolled.tolist()

    @property
    def set_aside(self) -> list[str]:
        return self._study.set_aside
