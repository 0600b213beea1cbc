"""A diagnostic trial's primary pair: both statistics, their bounds, and any increase."""

from collections.abc import Iterator
from functools import partial

from app.document.numbers import because
from app.document.r_syntax import Call, call, heading, unchecked
from app.endpoints.accuracy.fields import MEASURES, AccuracyMeasure
from app.endpoints.closed import r_check_of
from app.ledger.accounts import Account
from app.ledger.proposals import ProposedLook, When
from app.rules.base.fields import only_rule
from app.rules.base.r_check.check import RuleCheck
from app.rules.base.r_check.single_bounds import redrawn_checks
from app.rules.base.r_check.taken import taken_checks, weighted_checks
from app.rules.base.report.record import Taken
from app.rules.co_primary.design.schedule import pair_design
from app.rules.co_primary.fields import CoPrimaryRule
from app.rules.co_primary.judgement.increase import Trend, trend_of
from app.rules.co_primary.judgement.results import CoPrimaryStored, DiagnosticResult, MeasureTest, ZoneAdvice
from app.stats.binary.one_rate import one_rate_statistic
from app.stats.sequential.design import Design, PlannedLook, Tested
from app.stats.statistic import Statistic


class CoPrimaryCheck(RuleCheck[CoPrimaryRule, CoPrimaryStored]):
    def calls(self) -> Iterator[Call]:
        co_primary, result, record = only_rule(self.rules), self.stored.diagnostic, self.context.record
        if result is None:
            return
        design, account = (
            pair_design(co_primary, self.context.written.reviews),
            record.state.drawn_on[result.pairs[0].name],
        )
        for measure, test in result.pairs[0].tests.items():
            yield heading(f"{result.pairs[0].name}: {measure}")
            if not isinstance(test, MeasureTest):
                yield unchecked(f"There is no test, because {because(test)}.")
                continue
            if test.is_carried:
                yield unchecked("z is that of an earlier review, which had all the planned information.")
            else:
                yield from _statistic(co_primary, result, measure, account)
            for taken in record.taken(account, measure):
                yield from _look(design, taken)
            yield from redrawn_checks(account.looks_of(measure))
        if isinstance(result.zone, ZoneAdvice):
            yield heading(
                "The promising zone, from the final bounds as projected (rpact has no such rule for a review)"
            )
            yield _zone(co_primary, result, result.zone)


def _statistic(
    co_primary: CoPrimaryRule, result: DiagnosticResult, measure: AccuracyMeasure, account: Account
) -> Iterator[Call]:
    counts, goal = result.pairs[0].accuracy.of(measure), co_primary.primary.goals.of(measure)
    look, plain = account.looks_of(measure)[-1], one_rate_statistic(counts, null_rate=goal, better="higher")
    assert isinstance(plain, Statistic)
    weighted = list(weighted_checks(account, look, plain.z))
    yield from weighted
    z = plain.z if weighted else look.z
    yield r_check_of(co_primary.primary).statistic(partial(call, right=counts.events, n=counts.n, goal=goal, z=z))


def _look(design: Design, taken: Taken) -> Iterator[Call]:
    look = taken.look
    proposal = ProposedLook(
        test=look.test,
        when=When(look.review, look.number),
        information=look.information,
        maximum=look.used.max_information,
        tests=Tested(efficacy=look.tested_efficacy),
        design=design,
        overrun="solve-again",
    )
    later = [(amount, PlannedLook(amount / proposal.maximum)) for amount in look.used.projected_information]
    return taken_checks(taken, proposal, later)


def _zone(co_primary: CoPrimaryRule, result: DiagnosticResult, advice: ZoneAdvice) -> Call:
    rule, trend = co_primary.promising_zone, trend_of(result.pairs[0])
    assert rule is not None and co_primary.maximum is not None and isinstance(trend, Trend)
    return call(
        "check_zone",
        z=trend.z.tolist(),
        fraction=trend.fraction.tolist(),
        bound=trend.bound.tolist(),
        planned=result.size,
        least=result.size + max(rule.min_increase, 1),
        most=co_primary.maximum - result.set_aside,
        step=rule.step,
        set_aside=result.set_aside,
        zone=rule.zone,
        on_both=rule.judged_on == "both",
        target=rule.target_power,
        weighted=rule.test == "weighted",
        power=[getattr(advice.planned, measure) for measure in MEASURES],
        size=(advice.increased or advice.planned).subjects,
        needs=["promising"],
    )
