"""The toxicity bounds on one snapshot. They are judged afresh each time, so that a corrected record counts."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import Any

from app.ledger.events import RuleMet
from app.ledger.judging import Judgement
from app.ledger.state import State
from app.record import Record
from app.rules.base.judgement.doubts import CountDoubts
from app.rules.base.judgement.judge import RuleJudge
from app.rules.base.judgement.needs import CountNeeds, Tally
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
    """The number of subjects at which it was raised. A Bayesian bound goes by today's total alone."""
    not_judged: Counts
    probability: float | None = None
    """Under the Bayesian method, that of a rate above the acceptable one."""
    doubts: CountDoubts = CountDoubts()
    pending: int = 0
    """The subjects who are left out because their window is open and they have had no event."""


class ToxicityStored(Record):
    toxicity: dict[str, ToxicityResult] = {}


def judge_toxicity(plan: PlanOutline, name: str, rule: ToxicityRule, needs: CountNeeds) -> ToxicityResult:
    # A running count must not move an early event up the order, past subjects who have had none in a longer time.
    is_running = rule.method != "bayesian"
    tally, at_most = (
        needs.group_in_order(name, 0, rule.arms, at_most=wide, keeps_places=is_running) for wide in (False, True)
    )
    counts, met_at = tally.counts, _met_at(plan, rule, tally)
    return ToxicityResult(
        counts=counts,
        event_places=_event_places(tally),
        population=tally.population,
        bound=alert_count(plan, rule, counts.n) if counts.n else None,
        met_at=met_at,
        not_judged=tally.not_judged,
        probability=posterior_above(rule, counts) if rule.method == "bayesian" and counts.n else None,
        doubts=CountDoubts(
            early=tally.early,
            assumed=tally.assumed,
            undecided=at_most.events - tally.events,
            could_be_met=met_at is None and _met_at(plan, rule, at_most) is not None,
            missing=tally.missing,
            undated=tally.undated if met_at is None and _met_at(plan, rule, _undated_first(tally)) else 0,
        ),
        pending=tally.pending,
    )


def _undated_first(tally: Tally) -> Tally:
    """Move to the front the subjects with the event who have no date of enrolment. They are the last who had it."""
    moved = set(_event_places(tally)[::-1][: tally.undated])
    others = [had for place, had in enumerate(tally.had, start=1) if place not in moved]
    return replace(tally, had=[*[True] * len(moved), *others])


def _event_places(tally: Tally) -> list[int]:
    return [place for place, had in enumerate(tally.had, start=1) if had]


def _met_at(plan: PlanOutline, rule: ToxicityRule, tally: Tally) -> int | None:
    # A bound never falls, so a running count can first reach it only at a subject who has the event.
    running = [] if rule.method == "bayesian" else list(enumerate(_event_places(tally), start=1))
    looks = [*running, (tally.counts.events, tally.counts.n)]
    return next((n for count, n in looks if count and count >= (alert_count(plan, rule, n) or inf)), None)


class ToxicityJudge(RuleJudge[ToxicityRule, ToxicityStored]):
    stored = ToxicityStored

    def rules_met(self, judgement: Judgement) -> Iterator[RuleMet]:
        return (self.met(name) for name, result in self._results.items() if result.met_at)

    def results(self, judgement: Judgement, state: State, earlier: Mapping[str, Any]) -> dict[str, Any]:
        return {"toxicity": self._results}

    @cached_property
    def _results(self) -> dict[str, ToxicityResult]:
        plan, needs = self.context.plan, self.context.needs.counts
        return {name: judge_toxicity(plan, name, rule, needs) for name, rule in self.rules.items()}
