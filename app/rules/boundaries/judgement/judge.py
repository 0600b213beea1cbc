"""The boundaries rules at one review."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from app.ledger.folding import Ledger
from app.ledger.judging import Judgement, assume_looks
from app.ledger.proposals import ProposedLook
from app.ledger.state import State
from app.rules.base.judgement.conclusions import Conclusions, Ending, Endings
from app.rules.base.judgement.course import has_run_its_course
from app.rules.base.judgement.judge import RuleJudge
from app.rules.base.judgement.reach import doubted_growth
from app.rules.base.outline import PlanOutline
from app.rules.boundaries.design.designer import looks_before_stopping
from app.rules.boundaries.fields import BoundariesRule
from app.rules.boundaries.judgement.listed_looks import listed_looks
from app.rules.boundaries.judgement.proposing import propose_look, tests_due
from app.rules.boundaries.judgement.reading import boundaries_result
from app.rules.boundaries.judgement.results import BoundariesResult, BoundariesStored
from app.stats.estimable import NotEstimable
from app.stats.sequential.inference import Inference
from app.stats.sequential.monitoring import Monitoring


class BoundariesJudge(RuleJudge[BoundariesRule, BoundariesStored]):
    stored = BoundariesStored

    def with_earlier_looks(self, ledger: Ledger) -> Ledger:
        number = self.context.occasion.stopping_at
        return (
            assume_looks(ledger, looks_before_stopping(self.context.plan, ledger.state, number)) if number else ledger
        )

    def looks(self) -> Iterator[ProposedLook]:
        return (look for look in self._due.values() if isinstance(look, ProposedLook))

    def results(self, judgement: Judgement, state: State, earlier: Mapping[str, Any]) -> dict[str, Any]:
        return {
            "boundaries": {
                name: look if isinstance(look, NotEstimable) else self._result(name, judgement)
                for name, look in self._due.items()
            }
        }

    def _result(self, name: str, judgement: Judgement) -> BoundariesResult | NotEstimable:
        context, rule = self.context, self.rules[name]
        result = boundaries_result(context.plan, name, context.comparison(rule), judgement)
        if isinstance(result, NotEstimable) or isinstance(result.outlook, NotEstimable):
            return result
        doubted = doubted_growth(context, rule, result.maximum / result.information)
        return result.model_copy(update={"doubted_growth": doubted})

    def endings(self, stored: BoundariesStored, judgement: Judgement) -> Endings:
        return {
            name: _ending(self.rules[name], result, judgement.drawing(name).monitoring)
            for name, result in stored.boundaries.items()
            if isinstance(result, BoundariesResult) and len(result.looks) > 1
        }

    @staticmethod
    def history(plan: PlanOutline, state: State, stored: BoundariesStored) -> dict[str, Any]:
        listed = {}
        for name, rule in plan.rules_of(BoundariesRule).items():
            result, looks = stored.boundaries.get(name), state.drawn_on[name].looks
            if looks and not rule.only_if_stopping:
                listed[name] = result.trail if isinstance(result, BoundariesResult) else listed_looks(plan, name, looks)
        return {"trails": listed}

    @staticmethod
    def conclusions(stored: BoundariesStored) -> Conclusions:
        outcomes = {each.outcome for each in stored.boundaries.values() if isinstance(each, BoundariesResult)}
        return Conclusions(judged=frozenset(stored.boundaries), has_crossed=bool(outcomes - {"continue"}))

    @cached_property
    def _due(self) -> dict[str, ProposedLook | NotEstimable]:
        context, when = self.context, self.context.today
        if number := context.occasion.stopping_at:
            # The comparison stands in for the review at which the board decided, and uses its data.
            when = replace(when, review=context.plan.reviews[number - 1].name, number=number)
        due = {
            name: propose_look(context.plan, context.state, name, context.comparison(rule), tests, when)
            for name, rule in self.rules.items()
            if (tests := tests_due(context, name))
        }
        proposed = {name: look for name, look in due.items() if isinstance(look, ProposedLook)}
        informed = [name for name, look in proposed.items() if not look.is_short]
        return due | {
            name: replace(look, is_short=False)
            for name, look in proposed.items()
            if look.is_short and has_run_its_course(context, self.rules[name], informed=informed)
        }


def _ending(
    rule: BoundariesRule, result: BoundariesResult, monitoring: Monitoring | None
) -> Ending | NotEstimable | None:
    if not isinstance(result.after_stopping, Inference):
        return result.after_stopping
    if monitoring is None or result.basis == "adapted" or rule.only_if_stopping:
        return NotEstimable("the method does not cover a trial that was resized, or stopped outside its rule")
    return Ending(monitoring, rule.ordering)
