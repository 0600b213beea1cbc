"""The toxicity bounds on one snapshot. They are judged afresh each time, so that a corrected record counts."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from math import inf
from typing import Any

from app.ledger.judging import Judgement
from app.ledger.state import State
from app.record import Record
from app.rules.base.judgement.judge import RuleJudge
from app.rules.base.judgement.needs import CountNeeds
from app.rules.base.outline import PlanOutline
from app.rules.toxicity.design import alert_count, posterior_above
from app.rules.toxicity.fields import ToxicityRule
from app.stats.binary.counts import Counts


class ToxicityResult(Record):
    counts: Counts
    event_places: list[int]
    """The place, in order of enrolment and from 1, of each subject who had the event."""
    population: str
    bound: int | None
    """The count that raises the alert among today's subjects."""
    met_at: int | None
    """The number of subjects at which it was raised. Only a continuous bound looks back before today's total."""
    not_judged: Counts
    probability: float | None = None
    """Under the Bayesian method, that of a rate above the acceptable one."""


class ToxicityStored(Record):
    toxicity: dict[str, ToxicityResult] = {}


def judge_toxicity(plan: PlanOutline, name: str, rule: ToxicityRule, needs: CountNeeds) -> ToxicityResult:
    tally = needs.group_in_order(name, 0, rule.arms)
    counts, places = tally.counts, [place for place, had in enumerate(tally.had, start=1) if had]
    # A bound never falls, so a running count can first reach it only at a subject who has the event.
    looks = list(enumerate(places, start=1)) if rule.method == "continuous" else [(counts.events, counts.n)]
    return ToxicityResult(
        counts=counts,
        event_places=places,
        population=tally.population,
        bound=alert_count(plan, rule, counts.n) if counts.n else None,
        met_at=next((n for count, n in looks if count and count >= (alert_count(plan, rule, n) or inf)), None),
        not_judged=tally.not_judged,
        probability=posterior_above(rule, counts) if rule.method == "bayesian" and counts.n else None,
    )


class ToxicityJudge(RuleJudge[ToxicityRule, ToxicityStored]):
    stored = ToxicityStored

    def rules_met(self, judgement: Judgement) -> Iterator[str]:
        return (name for name, result in self._results.items() if result.met_at)

    def results(self, judgement: Judgement, state: State, earlier: Mapping[str, Any]) -> dict[str, Any]:
        return {"toxicity": self._results}

    @cached_property
    def _results(self) -> dict[str, ToxicityResult]:
        plan, needs = self.context.plan, self.context.needs.counts
        return {name: judge_toxicity(plan, name, rule, needs) for name, rule in self.rules.items()}
