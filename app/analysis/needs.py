"""What the rules ask of a closed review's data."""

from datetime import date
from functools import cache, cached_property, partial

import pandas as pd

from app.analysis.adverse_events import clustered_group, group_counts
from app.analysis.clustered_events import clustered_differences
from app.analysis.pooled import PooledData, outcomes_by_arm
from app.analysis.progress import progress_of
from app.analysis.study_data import StudyData
from app.analysis.tallies import Tallies
from app.endpoints.base.evidence import Evidence
from app.rules.base.blinded import PooledOutcomes
from app.rules.base.judgement.needs import GroupCounts, Needs
from app.rules.base.judgement.progress import Progress
from app.stats.binary.clustered import ClusteredDifference
from app.stats.binary.counts import Counts


class RuleNeeds(Needs):
    def __init__(self, study: StudyData) -> None:
        self._study, self._pooled = study, PooledData(study.plan, study.data)
        self._evidence, self._progress = cache(study.evidence), cache(partial(progress_of, study))

    def pooled(self, endpoint: str) -> PooledOutcomes:
        return self._pooled.pooled(endpoint)

    def running_counts(self, endpoint: str) -> list[tuple[date, Counts]] | None:
        return self._pooled.running_counts(endpoint)

    def open_table(self, section: str) -> pd.DataFrame | None:
        return self._pooled.open_table(section)

    def evidence(self, endpoint: str, arm: str | None = None) -> Evidence:
        return self._evidence(endpoint, arm)

    def progress(self, endpoint: str, arm: str) -> Progress:
        return self._progress(endpoint, arm)

    @cached_property
    def counts(self) -> Tallies:
        return Tallies(self._study.plan, self._study.data, self._study.allocation.key)

    def group_counts(self, rule: str, place: int) -> GroupCounts:
        plan, data, arms = self._study.plan, self._study.data, self._study.arms
        name = plan.rules[rule].event_groups[place].endpoint
        if name is None:
            counts = group_counts(plan, data, arms(plan.safety_population), (rule, place))
            clustered = clustered_group(plan, data, arms(plan.safety_population), (rule, place))
            return GroupCounts(counts, plan.safety_population.described, is_harm=True, clustered=clustered)
        endpoint = plan.endpoints[name]
        population = plan.population(endpoint.population)
        outcomes = outcomes_by_arm(endpoint, data, name, arms(population)).arms
        counts = {arm: each.counts for arm, each in outcomes.items()}
        is_harm = endpoint.better == "lower"
        return GroupCounts(counts, population.described, is_harm=is_harm, clustered=self._clustered(name))

    def _clustered(self, endpoint: str) -> dict[str, ClusteredDifference]:
        if self._study.data.clusters is None:
            return {}
        sample = self._study.sample(endpoint).analysed()
        arms = {arm.name: sample.rows["arm"] == arm.name for arm in self._study.plan.arms}
        had = sample.rows["value"] > 0
        return clustered_differences(had, had.notna(), arms, sample.control, sample.clusters)

    @property
    def enrolled(self) -> list[str]:
        return self._study.enrolled.tolist()

    @property
    def set_aside(self) -> list[str]:
        return self._study.set_aside
