"""Each boundaries rule: the bounds of its looks so far, and its promising zone."""

from collections.abc import Iterator
from typing import cast

from app.analysis.boundaries import BoundariesResult
from app.analysis.promising import PromisingResult
from app.analysis.results import Results
from app.document.numbers import because
from app.document.r_syntax import Call, call, heading, unchecked
from app.language.reviews import Test
from app.ledger.looks import Look
from app.ledger.proposals import ProposedLook, When
from app.ledger.terms import WHOLE
from app.plans import designs
from app.plans.designs import Sequential
from app.plans.plan import Plan
from app.plans.resizing import adapted
from app.plans.rules import BoundariesRule, PromisingZoneRule
from app.reports.ledger.showing import shows_efficacy
from app.reports.r_script.record import LedgerRecord, Taken
from app.reports.r_script.single_bounds import redrawn_checks
from app.reports.r_script.taken import taken_checks, weighted_checks
from app.stats.estimable import NotEstimable
from app.stats.sequential.design import PlannedLook, Tested, has_grown
from app.stats.statistic import Statistic


def boundaries(written: Plan, results: Results, record: LedgerRecord) -> Iterator[Call]:
    for name, result in results.closed.boundaries.items():
        rule, account = written.rules_of(BoundariesRule)[name], record.state.drawn_on[name]
        plan = written if rule.only_if_stopping else adapted(written, results.open.adaptations)
        yield heading(f"The bounds of the rule '{name}'")
        if isinstance(result, NotEstimable):
            yield unchecked(f"This review is not one of its looks, because {because(result)}.")
            yield from redrawn_checks(account.looks)
            continue
        if account.test.name != name:
            yield call("note", f"It is a copy of the rule '{account.test.name}', and has that rule's bounds.")
            continue
        for taken in record.taken(account, WHOLE):
            yield from _look(plan, name, taken)
        yield from redrawn_checks(account.looks)
        contrast = results.closed.endpoints[rule.endpoint].contrasts[plan.treatment_of(rule).name]
        assert isinstance(contrast.comparison.statistic, Statistic)
        yield from weighted_checks(account, account.looks[-1], contrast.comparison.statistic.z)
        if (zone := designs.promising_zone_of(plan, name)) and isinstance(result.promising_zone, PromisingResult):
            yield heading("The promising zone, from the final bound as projected (rpact has no such rule for a review)")
            yield _zone(zone, result, result.promising_zone)
    for name in written.rules_of(BoundariesRule) if shows_efficacy(written, results) else ():
        if name not in results.closed.boundaries and (
            checks := list(redrawn_checks(record.state.drawn_on[name].looks))
        ):
            yield heading(f"The bounds of the rule '{name}', which has no look at this review")
            yield from checks


def _look(plan: Plan, name: str, taken: Taken) -> Iterator[Call]:
    sequential, look = designs.sequential(plan, name), taken.look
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


def _tests(plan: Plan, name: str, taken: Taken) -> Tested:
    """Return what the look's review asked of the rule, and whatever else the look had a bound for."""
    sequential, look = designs.sequential(plan, name), taken.look
    if look.source == "analysed" and not plan.rules_of(BoundariesRule)[name].only_if_stopping:
        due = designs.tested(plan, name, cast(list[Test], taken.state.reviews[-1].tests), look.number)
    else:
        planned = dict(zip(sequential.numbers, sequential.design.schedule, strict=True)).get(look.number or 0)
        due = planned.tests if planned else None
    asked = vars(due) if due else {}
    return Tested(**{kind: asked.get(kind, False) or z is not None for kind, z in vars(look.used.bounds).items()})


def _still_planned(sequential: Sequential, look: Look, held: int) -> list[tuple[float, PlannedLook]]:
    if look.used.final:
        return []
    now, maximum = look.used.information, look.used.max_information
    interims = [(each.fraction * sequential.maximum, each) for each in sequential.looks_after(held)[:-1]]
    ahead = [(amount, each) for amount, each in interims if has_grown(now, amount) and has_grown(amount, maximum)]
    return [*ahead, (maximum, sequential.design.schedule[-1])]


def _zone(rule: PromisingZoneRule, look: BoundariesResult, result: PromisingResult) -> Call:
    final = look.looks[-1].bounds.efficacy
    assert final is not None
    return call(
        "check_zone",
        z=look.z,
        fraction=round(look.information) / result.planned,
        bound=final.z,
        planned=result.planned,
        least=result.planned + rule.min_increase,
        most=rule.maximum,
        step=rule.step,
        set_aside=0,
        zone=rule.zone,
        on_both=False,
        target=rule.target_power,
        weighted=rule.test == "weighted",
        power=result.decision.conditional_power,
        size=result.decision.new_n,
        needs=["promising"],
    )
