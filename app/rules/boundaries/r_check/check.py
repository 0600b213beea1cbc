"""Each boundaries rule in R: the bounds of its looks so far."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, cast

from app.document.numbers import because
from app.document.r_syntax import Call, call, heading, unchecked
from app.language.reviews import Test
from app.ledger.looks import Look
from app.ledger.proposals import ProposedLook, When
from app.ledger.terms import WHOLE
from app.rules.base.outline import PlanOutline
from app.rules.base.r_check.check import RuleCheck
from app.rules.base.r_check.single_bounds import redrawn_checks
from app.rules.base.r_check.taken import taken_checks, weighted_checks
from app.rules.base.report.record import Taken
from app.rules.boundaries.design.sequential import Sequential, bounds_tested, sequential_design
from app.rules.boundaries.fields import BoundariesRule
from app.rules.boundaries.judgement.results import BoundariesResult, BoundariesStored
from app.rules.boundaries.r_check.given import given_checks
from app.stats.estimable import NotEstimable
from app.stats.sequential.design import PlannedLook, StatedValues, Tested, has_grown
from app.stats.sequential.rules import Stated
from app.stats.statistic import Statistic


class BoundariesCheck(RuleCheck[BoundariesRule, BoundariesStored]):
    def endpoints_tested(self) -> list[str]:
        return [rule.endpoint for name, rule in self.rules.items() if name in self.stored.boundaries]

    def calls(self) -> Iterator[Call]:
        for name, result in self.stored.boundaries.items():
            yield heading(f"The bounds of the rule '{name}'")
            yield from self._of_rule(name, result)
        for name in self.rules if self.context.shows_efficacy else ():
            looks = self.context.record.state.drawn_on[name].looks
            if name not in self.stored.boundaries and (checks := list(redrawn_checks(looks))):
                yield heading(f"The bounds of the rule '{name}', which has no look at this review")
                yield from checks

    def _of_rule(self, name: str, result: BoundariesResult | NotEstimable) -> Iterator[Call]:
        context, rule = self.context, self.rules[name]
        plan, account = context.written if rule.only_if_stopping else context.plan, context.record.state.drawn_on[name]
        if isinstance(result, NotEstimable):
            yield unchecked(f"This review is not one of its looks, because {because(result)}.")
            yield from redrawn_checks(account.looks)
            return
        if account.test.name != name:
            yield call("note", f"It is a copy of the rule '{account.test.name}', and has that rule's bounds.")
            return
        for taken in context.record.taken(account, WHOLE):
            yield from _look(plan, name, taken)
        yield from redrawn_checks(account.looks)
        statistic = context.compared(rule).contrasts[plan.treatment_of(rule).name].comparison.statistic
        assert isinstance(statistic, Statistic)
        yield from given_checks(plan, name, result, account, statistic)
        yield from weighted_checks(account, account.looks[-1], statistic.z)


def _look(plan: PlanOutline, name: str, taken: Taken) -> Iterator[Call]:
    sequential, look = sequential_design(plan, name), taken.look
    held = look.number or taken.state.last_planned_number
    proposal = ProposedLook(
        test=name,
        when=When(look.review, look.number),
        information=look.information,
        maximum=look.used.max_information,
        tests=_tests(plan, name, taken),
        is_final=(look.number or 0) >= sequential.numbers[-1],
        design=sequential.design,
        remaining=sequential.looks_after(held),
    )
    return taken_checks(taken, proposal, _still_planned(sequential, look, held))


def _tests(plan: PlanOutline, name: str, taken: Taken) -> Tested:
    """Return what the look's review asked of the rule, and whatever else the look had a bound for."""
    sequential, look = sequential_design(plan, name), taken.look
    if look.source == "analysed" and not plan.rules_of(BoundariesRule)[name].only_if_stopping:
        due = bounds_tested(plan, name, cast(list[Test], taken.state.reviews[-1].tests), look.number)
    else:
        planned = dict(zip(sequential.numbers, sequential.design.schedule, strict=True)).get(look.number or 0)
        due = planned.tests if planned else None
    asked = vars(due) if due else {}
    had = vars(look.used.bounds)
    kinds: dict[str, Any] = {kind: asked.get(kind, False) or z is not None for kind, z in had.items()}
    tests = Tested(**kinds)
    if sequential.given is None:
        return tests
    # A given bound is taken as it was used, and is checked apart. The others are solved again.
    design, given = sequential.design, sequential.given
    is_solved = {
        "efficacy": look.used.final and design.efficacy == Stated(adjusts_last=True) and not given.triangle,
        "futility": given.rule.futility and given.rule.futility.limits_power,
        "harm": design.harm and not isinstance(design.harm.rule, Stated),
    }
    return replace(tests, stated=StatedValues(**{kind: None if is_solved[kind] else z for kind, z in had.items()}))


def _still_planned(sequential: Sequential, look: Look, held: int) -> list[tuple[float, PlannedLook]]:
    if look.used.final:
        return []
    now, maximum = look.used.information, look.used.max_information
    interims = [(each.fraction * sequential.maximum, each) for each in sequential.looks_after(held)[:-1]]
    ahead = [(amount, each) for amount, each in interims if has_grown(now, amount) and has_grown(amount, maximum)]
    return [*ahead, (maximum, sequential.design.schedule[-1])]
