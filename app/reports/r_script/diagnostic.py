"""A diagnostic trial's primary pair: both statistics, their bounds, and any increase."""

from collections.abc import Iterator

from app.analysis.diagnostic.advice import Trend, trend_of
from app.analysis.diagnostic.results import DiagnosticResult, Test, ThresholdAdvice, ZoneAdvice
from app.analysis.results import Results
from app.plans.diagnostic import MEASURES, Diagnostic, Measure
from app.plans.plan import Plan
from app.reports.numbers import because
from app.reports.r_script.looks import Layout, design_in_r, look_checks
from app.reports.r_script.syntax import Call, call, heading, unchecked
from app.stats.binary.one_rate import one_rate_statistic
from app.stats.sequential.design import Design, Tested
from app.stats.statistic import Statistic


def primary_pair(plan: Plan, results: Results) -> Iterator[Call]:
    section, result = plan.diagnostic, results.closed.diagnostic
    if section is None or result is None:
        return
    design = section.design(plan.reviews)
    yield design_in_r(design)
    for measure, test in result.pairs[0].tests.items():
        yield heading(f"{result.pairs[0].name}: {measure}")
        if isinstance(test, Test):
            yield from _statistic(section, result, measure, test)
            yield from _looks(design, result, test)
        else:
            yield unchecked(f"There is no test, because {because(test)}.")
    if isinstance(result.threshold, ThresholdAdvice):
        yield unchecked("The advice on thresholds needs each subject's score, which this script does not carry.")
    if isinstance(result.zone, ZoneAdvice):
        yield heading("The promising zone, from the final bounds as projected (rpact has no such rule for a review)")
        yield _zone(section, result, result.zone)


def _statistic(section: Diagnostic, result: DiagnosticResult, measure: Measure, test: Test) -> Iterator[Call]:
    if test.is_carried:
        yield unchecked("z is that of an earlier review, which had all the planned information.")
        return
    counts, goal = result.pairs[0].accuracy.of(measure), section.goals_of(section.endpoints[0]).of(measure)
    rule, z = section.promising_zone, test.now.z
    interim = test.looks[-2] if result.basis == "increased" and len(test.looks) > 1 else None
    if rule and rule.test == "weighted" and interim and interim.z is not None:
        plain = one_rate_statistic(counts, null_rate=goal, better="higher")
        assert isinstance(plain, Statistic)
        yield call(
            "check_weighted",
            stage_z=[interim.z, plain.z],
            information=[interim.used.information, counts.n],
            planned=interim.used.max_information,
            z=z,
            needs=["weighted"],
        )
        z = plain.z
    yield call("check_one_rate", right=counts.events, n=counts.n, goal=goal, z=z, needs=["one_rate"])


def _looks(design: Design, result: DiagnosticResult, test: Test) -> Iterator[Call]:
    for index, look in enumerate(test.looks):
        used, is_today = look.used, look is test.now and not test.is_carried
        # After an increase the final bound is the one for the information first planned.
        keeps_bound = is_today and result.basis == "increased" and index > 0
        now = used.max_information if keeps_bound else used.information, Tested(efficacy=used.efficacy_z is not None)
        ahead = [now, *((amount, Tested()) for amount in used.projected_information)]
        layout = Layout([each.used for each in test.looks[:index]], ahead, used.max_information)
        yield from look_checks(
            design, look.review, layout, used, may_be_older=not is_today or result.basis == "overrun"
        )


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
