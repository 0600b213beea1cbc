"""The pause rules on one snapshot. They are judged afresh each time, so that a corrected record counts."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from app.ledger.events import RuleMet
from app.ledger.judging import Judgement
from app.ledger.state import State
from app.record import Record
from app.rules.base.judgement.doubts import CountDoubts
from app.rules.base.judgement.judge import RuleJudge
from app.rules.base.judgement.needs import CountNeeds, Tally
from app.rules.base.outline import PlanOutline
from app.rules.pause.design import counted_apart
from app.rules.pause.fields import PauseRule
from app.stats.binary.counts import Counts


class PauseCount(Record):
    arms: tuple[str, ...]
    kind: str | None
    """The term or the organ class, where the rule counts each by itself."""
    count: int
    subjects: int
    """All who are counted in these arms."""


class PauseResult(Record):
    counts: list[PauseCount]
    """All that meet the rule, and the highest of the others. The highest comes first."""
    is_met: bool
    population: str
    not_judged: Counts
    doubts: CountDoubts = CountDoubts()


class PauseStored(Record):
    pauses: dict[str, PauseResult] = {}


_MOST_UNMET = 5


def judge_pause(plan: PlanOutline, name: str, rule: PauseRule, needs: CountNeeds) -> PauseResult:
    tallies, at_most = (
        {
            arms: needs.group_in_order(name, 0, arms, first=rule.among_first, at_most=wide, of_one=rule.of_one)
            for arms in counted_apart(plan, rule)
        }
        for wide in (False, True)
    )
    counts = [each for arms, tally in tallies.items() for each in _counts(rule, arms, tally)]
    counts.sort(key=lambda each: -each.count)
    met, first = sum(each.count >= rule.at_least for each in counts), next(iter(tallies.values()))
    highest = max(each.count for arms, tally in at_most.items() for each in _counts(rule, arms, tally))
    undated = sum(each.undated for each in tallies.values()) if rule.among_first and not met else 0
    # One subject can bring any number of events.
    could_move_in = rule.count == "events" or any(
        each.count + tally.undated >= rule.at_least
        for arms, tally in tallies.items()
        for each in _counts(rule, arms, tally)
    )
    return PauseResult(
        counts=counts[: met + _MOST_UNMET],
        is_met=met > 0,
        population=first.population,
        not_judged=first.not_judged,
        doubts=CountDoubts(
            early=sum(each.early for each in tallies.values()),
            assumed=sum(each.assumed for each in tallies.values()),
            undecided=sum(at_most[arms].events - each.events for arms, each in tallies.items()),
            could_be_met=not met and highest >= rule.at_least,
            missing=sum(each.missing for each in tallies.values()),
            undated=undated if could_move_in else 0,
        ),
    )


def _counts(rule: PauseRule, arms: tuple[str, ...], tally: Tally) -> Iterator[PauseCount]:
    kinds: dict[str | None, tuple[int, int]] = dict(tally.terms[rule.of_one].items()) if rule.of_one else {}
    for kind, (subjects, events) in (kinds or {None: (tally.counts.events, tally.events)}).items():
        yield PauseCount(
            arms=arms, kind=kind, count=events if rule.count == "events" else subjects, subjects=tally.counts.n
        )


class PauseJudge(RuleJudge[PauseRule, PauseStored]):
    stored = PauseStored

    def rules_met(self, judgement: Judgement) -> Iterator[RuleMet]:
        return (self.met(name) for name, result in self._results.items() if result.is_met)

    def results(self, judgement: Judgement, state: State, earlier: Mapping[str, Any]) -> dict[str, Any]:
        return {"pauses": self._results}

    @cached_property
    def _results(self) -> dict[str, PauseResult]:
        plan, needs = self.context.plan, self.context.needs.counts
        return {name: judge_pause(plan, name, rule, needs) for name, rule in self.rules.items()}
