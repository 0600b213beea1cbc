"""Today's look of a boundaries rule, with the headline and the tone that it earns."""

from dataclasses import dataclass

from app.document.blocks import Tone
from app.ledger.accounts import Account
from app.ledger.looks import Look
from app.ledger.state import State
from app.ledger.terms import WHOLE
from app.rules.base.outline import PlanOutline
from app.rules.base.report.history import is_short_of_its_claim, look_at_the_stop, looks_in_the_overrun
from app.rules.base.report.verdicts import TONES, claim_of, standing_headline
from app.rules.base.report.words import has_ended
from app.rules.boundaries.design.sequential import sequential_design
from app.rules.boundaries.fields import BoundariesRule
from app.rules.boundaries.judgement.results import BoundariesResult
from app.rules.boundaries.report.given import is_in_the_mirror_triangle
from app.stats.estimable import NotEstimable
from app.stats.statistic import Statistic


@dataclass(frozen=True)
class Today:
    plan: PlanOutline
    name: str
    rule: BoundariesRule
    result: BoundariesResult
    state: State
    account: Account
    look: Look
    statistic: Statistic | NotEstimable

    @property
    def stop(self) -> Look | None:
        return look_at_the_stop(self.account, WHOLE)

    @property
    def earlier_harm(self) -> Look | None:
        """Return the earlier look whose finding of harm is today's verdict, unless an overrun repeats that look."""
        if self.result.untested:
            return None if self.look.outcome == "harm" else self.state.standing_harm(self.account.looks)
        looks = looks_in_the_overrun(self.account, WHOLE)
        return looks[-1] if looks and looks[-1].outcome == "harm" and looks[0].outcome != "harm" else None

    def when_crossed(self) -> str:
        """Say when the bound of today's outcome was crossed, since an overrun repeats an earlier look's outcome."""
        stop = self.stop
        if self.earlier_harm and self.result.outcome == "harm":
            return f"was crossed at “{self.earlier_harm.review}”"
        if stop is None or stop.outcome != self.result.outcome:
            return "is crossed"
        is_after = not stop.tested_efficacy and stop.position >= len(self.state.reviews_before_the_stop) > 0
        is_elsewhere = is_after or self.state.went_on_after(stop)
        return f"was crossed at “{stop.review}”" if is_elsewhere else "was crossed at the stop"

    @property
    def is_short_of_a_standing_verdict(self) -> bool:
        return is_short_of_its_claim(self.account, self.look)

    def tone(self, *, is_worse: bool) -> Tone:
        outcome = self.result.outcome
        is_refused = self.result.untested is not None and not (self.account.rejection or self.account.is_settled)
        if outcome != "harm" and (is_worse or is_refused or self.is_short_of_a_standing_verdict):
            return "notice"
        return TONES[outcome]

    def headline(self) -> str:
        result, claim = self.result, claim_of(self.plan, self.rule)
        verb = self.when_crossed()
        if result.outcome == "harm":
            return harm_headline(self.plan, self.rule, verb)
        if self.account.rejection and (self.look.crosses or verb != "is crossed"):
            return f"the efficacy bound {verb}, {claim}"
        if self.account.rejection or result.untested:
            return (
                standing_headline(self.plan, self.rule, self.account)
                or last_word_after_a_stop(self.state, self.account)
                or "only harm is tested, and its bound is not crossed"
            )
        if self.stop and result.outcome == "futility":
            return f"the futility bound {verb}"
        if self.look.crosses and self.look.decides and not self.look.counts:
            may_count = not has_ended(self.state) and self.state.can_be_funded(self.account)
            return f"z is past an efficacy bound that does not count{' yet' if may_count else ''}"
        if is_in_the_mirror_triangle(self.rule, result):
            return "the futility bound for benefit is crossed, and the test of harm goes on"
        if result.is_final and self.rule.efficacy:
            when = "the stop" if self.stop else "the final analysis" if has_ended(self.state) else "its last look"
            null = self.plan.endpoints[self.rule.endpoint].null
            missed = f", so {null.words.aim} is not shown" if null.has_margin else ""
            return f"the efficacy bound {'was' if self.stop else 'is'} not crossed at {when}{missed}"
        return "the futility bound is crossed" if result.outcome == "futility" else "no bound is crossed"


def planned_maximum(plan: PlanOutline, name: str, result: BoundariesResult) -> float:
    """Return the planned information, which a rule with stated bounds raises once an interim look has passed it."""
    is_raised = plan.rules_of(BoundariesRule)[name].states_efficacy and not result.is_final
    return min(result.maximum, sequential_design(plan, name).maximum) if is_raised else result.maximum


def harm_headline(plan: PlanOutline, rule: BoundariesRule, verb: str) -> str:
    return f"the harm bound {verb}, against {plan.treatment_of(rule).name}"


def last_word_after_a_stop(state: State, account: Account) -> str | None:
    """Give the last test's result, for the final analysis of a stopped trial that can add no test of its own."""
    tested = [look for look in account.looks if look.tested_efficacy and look.z is not None]
    if not (state.is_stopped and has_ended(state) and tested) or tested[-1].crosses:
        return None
    return f"the efficacy bound was not crossed at “{tested[-1].review}”"
