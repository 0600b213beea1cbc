"""The tests of one rate at one review.

A stage counts its first subjects in order of enrolment, and is judged once. So the design's exact error holds
whenever the reviews fall, and however many there are.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import sha256
from itertools import accumulate, pairwise
from typing import Any

from app.ledger.drawing import Drawing
from app.ledger.judging import Judgement
from app.ledger.looks import SHORT, CountedStage
from app.ledger.proposals import ProposedLook, Refused
from app.ledger.state import State
from app.rules.base.judgement.conclusions import Conclusions
from app.rules.base.judgement.judge import RuleJudge
from app.rules.base.judgement.needs import RuleContext, Tally
from app.rules.one_sample.design.stages import Staged
from app.rules.one_sample.fields import OneSampleRule
from app.rules.one_sample.judgement.results import OneSampleResult, OneSampleStored
from app.stats.estimable import NotEstimable
from app.stats.exact.stage_designs import chances_above, chances_of_reaching
from app.stats.exact.stages import Stage, StagedEstimate, cut_short, infer_after_stages
from app.stats.sequential.design import Tested

_USUAL_TAIL = 0.025


class OneSampleJudge(RuleJudge[OneSampleRule, OneSampleStored]):
    stored = OneSampleStored

    def looks(self) -> Iterator[ProposedLook]:
        return (each.proposal for each in self._due.values() if each.proposal)

    def results(self, judgement: Judgement, state: State, earlier: Mapping[str, Any]) -> dict[str, Any]:
        return {"one_sample": {name: each.result(judgement.drawing(name)) for name, each in self._due.items()}}

    @staticmethod
    def conclusions(stored: OneSampleStored) -> Conclusions:
        has_crossed = any(each.outcome != "continue" for each in stored.one_sample.values())
        return Conclusions(judged=frozenset(stored.one_sample), has_crossed=has_crossed)

    @cached_property
    def _due(self) -> dict[str, "_Today"]:
        context = self.context
        is_due = context.today.ends_trial or {"efficacy", "futility"} & set(context.occasion.tests)
        return {name: _Today(context, name, rule) for name, rule in self.rules.items() if is_due}


@dataclass(frozen=True)
class _Today:
    context: RuleContext
    name: str
    rule: OneSampleRule

    @cached_property
    def staged(self) -> Staged:
        return Staged.in_plan(self.context.plan, self.rule)

    @cached_property
    def tally(self) -> Tally:
        return self.context.needs.counts.outcomes_in_order(self.rule.endpoint, self.rule.arms)

    @cached_property
    def proposal(self) -> ProposedLook | None:
        """The look at the stages that have been reached since the last one judged, if there are any."""
        new = self._new_stages()
        if not new:
            return None
        last, planned = new[-1].stage, self.staged.stages[-1]
        return ProposedLook(
            test=self.name,
            when=self.context.today,
            digest=sha256(bytes(self.tally.had[: last.n])).hexdigest(),
            information=last.n,
            maximum=planned.n,
            tests=Tested(),
            is_final=last.n >= planned.n or (self.context.today.ends_trial and new[-1].outcome != "futility"),
            has_planned_size=self.context.today.ends_trial and last in self.staged.stages[:-1],
            stages=tuple(new),
            is_binding=self.staged.is_binding,
            outcome=new[-1].outcome,
        )

    def result(self, drawing: Drawing) -> OneSampleResult:
        judged = [each for look in drawing.looks for each in look.stages]
        outcome = judged[-1].outcome if judged else "continue"
        is_final = any(look.is_last for look in drawing.looks)
        ahead = [] if is_final else self._after(judged)
        stages = [*(each.stage for each in judged), *ahead]
        return OneSampleResult(
            counts=self.tally.counts,
            running=list(accumulate(map(int, self.tally.had))),
            population=self.tally.population,
            judged=judged,
            ahead=ahead,
            outcome=outcome,
            is_final=is_final,
            error=self.staged.error(stages),
            is_shortened=is_final and self._is_set_again(judged[-1].stage),
            passed_over=sum(before < judged[-1].stage.n for before in self.tally.awaited) if judged else 0,
            undated=self.tally.unplaced if any(self._hangs_on_the_order(each.stage) for each in judged) else 0,
            untested=self._why_untested(drawing) if ahead or self.proposal else None,
            after_stopping=self._after_stopping(judged) if is_final or outcome != "continue" else None,
            **self._beliefs(),
        )

    def _why_untested(self, drawing: Drawing) -> NotEstimable | None:
        if self._is_dropped:
            return NotEstimable("the arm has been dropped")
        admission = drawing.admission
        return NotEstimable(admission.reason) if self.proposal and isinstance(admission, Refused) else None

    @property
    def _is_dropped(self) -> bool:
        return any(map(self.context.plan.has_dropped, self.rule.arms))

    @cached_property
    def _first_size(self) -> float:
        """The least size of a stage that can be judged. An amended hypothesis waits for subjects who are new.

        Until there are any, it proposes the very stage that was tested, and the ledger refuses that with its reason.
        """
        state = self.context.state
        account = state.drawn_on[self.name]
        former = state.former_hypotheses(account) if account.is_late else []
        tested = max((look.information for each in former for look in each.looks if look.tested_efficacy), default=0)
        return min(tested + (len(self.tally.had) > tested), self.staged.stages[-1].n)

    def _new_stages(self) -> list[CountedStage]:
        state, staged, reached = self.context.state, self.staged, len(self.tally.had)
        account = state.drawn_on[self.name]
        past = [each for look in account.looks for each in look.stages]
        has_failed = bool(past) and past[-1].outcome == "futility"
        is_short = self.context.today.ends_trial and reached < staged.stages[-1].n
        has_stopped = state.is_stopped or (is_short and reached < SHORT * staged.stages[-1].n)
        stopped_on_it = has_failed and has_stopped and not state.went_on_after(account.looks[-1])
        if account.rejection or account.is_settled or stopped_on_it or self._is_dropped:
            return []
        new: list[CountedStage] = []
        for stage in (each for each in self._after(past) if each.n <= reached):
            new.append(self._counted(stage))
            # Once the board has gone on past a failed stage, only a success ends the judging before today's last.
            if new[-1].outcome == "efficacy" or (new[-1].outcome == "futility" and not has_failed):
                return new
        if is_short and reached > (past[-1].stage.n if past else 0):
            earlier = [each for each in new if each.stage.n < reached]
            # The new bound takes no credit for a futility bound that the trial went past.
            before = [
                replace(each.stage, futility=None) if each.outcome == "futility" else each.stage
                for each in (*past, *earlier)
            ]
            # The later bounds were solved with that credit, so they are then no guide either.
            went_past = any(each.outcome == "futility" for each in (*past, *earlier))
            later = [] if went_past else [stage for stage in staged.stages if stage.n > reached]
            last = cut_short(before, reached, later, null_rate=staged.null, alpha=staged.level)
            return [*earlier, self._counted(last)]
        return new

    def _hangs_on_the_order(self, stage: Stage) -> bool:
        """Say whether the stage's outcome could change with the places of the subjects who have no date."""
        had = self.tally.had
        dated = len(had) - self.tally.unplaced
        undated = sorted(had[dated:])
        counts = {
            sum(had[: stage.n - taken]) + sum(chosen[:taken])
            for taken in range(max(0, stage.n - dated), min(len(undated), stage.n) + 1)
            for chosen in (undated, undated[::-1])
        }
        stages = (CountedStage(stage=stage, successes=self.staged.good_count(count, stage.n)) for count in counts)
        return len({each.outcome for each in stages}) > 1

    def _is_set_again(self, last: Stage) -> bool:
        return last.n < self.staged.stages[-1].n and last not in self.staged.stages

    def _after(self, judged: Sequence[CountedStage]) -> list[Stage]:
        return [
            stage for stage in self.staged.stages if stage.n >= (judged[-1].stage.n + 1 if judged else self._first_size)
        ]

    def _counted(self, stage: Stage) -> CountedStage:
        return CountedStage(stage=stage, successes=self.staged.good_count(sum(self.tally.had[: stage.n]), stage.n))

    def _after_stopping(self, judged: Sequence[CountedStage]) -> StagedEstimate | NotEstimable:
        *earlier, last = judged
        if any(each.outcome != "continue" for each in earlier):
            return NotEstimable("the trial went on after crossing a bound")
        if any(
            not 0 <= later.successes - each.successes <= later.stage.n - each.stage.n
            for each, later in pairwise(judged)
        ):
            return NotEstimable("the outcomes of an earlier stage have changed since it was judged")
        stages, tail = [each.stage for each in judged], self.rule.alpha or _USUAL_TAIL
        found = infer_after_stages(stages, last.successes, null_rate=self.staged.null, tail=tail)
        low, high = sorted(map(self.staged.good_rate, found.interval))
        return replace(found, unbiased=self.staged.good_rate(found.unbiased), interval=(low, high))

    def _beliefs(self) -> dict[str, float]:
        staged, counts = self.staged, self.tally.counts
        if self.rule.method != "bayesian" or not counts.n:
            return {}
        good, last = staged.good_count(counts.events, counts.n), staged.stages[-1]
        beliefs = {"probability": float(chances_above(counts.n, rate=staged.null, prior=staged.prior)[good])}
        if counts.n < last.n:
            beliefs["predictive"] = float(chances_of_reaching(counts.n, last=last, prior=staged.prior)[good])
        return beliefs
