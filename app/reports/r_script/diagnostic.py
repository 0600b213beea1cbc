"""A diagnostic trial's primary pair: both statistics, their bounds, and any increase."""

from collections.abc import Iterator

from app.analysis.diagnostic.advice import Trend, trend_of
from app.analysis.diagnostic.results import DiagnosticResult, Test, ThresholdAdvice, ZoneAdvice
from app.analysis.results import Results
from app.document.numbers import because
from app.document.r_syntax import Call, call, heading, unchecked
from app.ledger.accounts import Account
from app.ledger.proposals import ProposedLook, When
from app.plans.diagnostic import MEASURES, Diagnostic, Measure
from app.plans.plan import Plan
from app.reports.r_script.record import LedgerRecord, Taken
from app.reports.r_script.single_bounds import redrawn_checks
from app.reports.r_script.taken import taken_checks, weighted_checks
from app.stats.binary.one_rate import one_rate_statistic
from app.stats.sequential.design import Design, PlannedLook, Tested
from app.stats.statistic import Statistic


def primary_pair(plan: Plan, results: Results, record: LedgerRecord) -> Iterator[Call]:
    section, result = plan.diagnostic, results.closed.diagnostic
    if section is None or result is None:
        return
    design, account = section.design(plan.reviews), record.state.drawn_on[result.pairs[0].name]
    for measure, test in result.pairs[0].tests.items():
        yield heading(f"{result.pairs[0].name}: {measure}")
        if not isinstance(test, Test):
            yield unchecked(f"There is no test, because {because(test)}.")
            continue
        if test.is_carried:
            yield unchecked("z is that of an earlier review, which had all the planned information.")
        else:
            yield from _statistic(section, result, measure, account)
        for taken in record.taken(account, measure):
            yield from _look(design, taken)
        yield from redrawn_checks(account.looks_of(measure))
    if isinstance(result.threshold, ThresholdAdvice):
        yield unchecked("The advice on thresholds needs each subject's score, which this script does not carry.")
    if isinstance(result.zone, ZoneAdvice):
        yield heading("The promising zone, from the final bounds as projected (rpact has no such rule for a review)")
        yield _zone(section, result, result.zone)


def _statistic(section: Diagnostic, result: DiagnosticResult, measure: Measure, account: Account) -> Iterator[Call]:
    counts, goal = result.pairs[0].accuracy.of(measure), section.goals_of(section.endpoints[0]).of(measure)
    look, plain = account.looks_of(measure)[-1], one_rate_statistic(counts, null_rate=goal, better="higher")
    assert isinstance(plain, Statistic)
    weighted = list(weighted_checks(account, look, plain.z))
    yield from weighted
    z = plain.z if weighted else look.z
    yield call("check_one_rate", right=counts.events, n=counts.n, goal=goal, z=z, needs=["one_rate"])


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


def _zone(section: Diagnostic, result: DiagnosticResult, advice: ZoneAdvice) -> Call:
    rule, trend = section.promising_zone, trend_of(result.pairs[0])
    assert rule is not None and section.maximum is not None and isinstance(trend, Trend)
    return call(
        "check_zone",
        z=trend.z.tolist(),
        fraction=trend.fraction.tolist(),
        bound=trend.bound.tolist(),
        planned=result.size,
        least=result.size + max(rule.min_increase, 1),
        most=section.maximum - result.set_aside,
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
