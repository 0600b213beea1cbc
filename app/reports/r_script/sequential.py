"""Each boundaries rule: the bounds of its looks so far, and its promising zone."""

from collections.abc import Iterator

from app.analysis.boundaries import BoundariesResult
from app.analysis.promising import PromisingResult
from app.analysis.results import Results
from app.analysis.trails import TrailLook as Look
from app.plans import designs
from app.plans.designs import Sequential
from app.plans.plan import Plan
from app.plans.resizing import adapted
from app.plans.rules import BoundariesRule, PromisingZoneRule
from app.reports.numbers import because
from app.reports.r_script.looks import Layout, design_in_r, look_checks
from app.reports.r_script.syntax import Call, call, heading, unchecked
from app.stats.estimable import NotEstimable
from app.stats.sequential.design import PlannedLook, Tested, has_grown
from app.stats.statistic import Statistic


def boundaries(written: Plan, results: Results) -> Iterator[Call]:
    for name, result in results.closed.boundaries.items():
        rule = written.rules_of(BoundariesRule)[name]
        plan = written if rule.only_if_stopping else adapted(written, results.open.adaptations)
        yield heading(f"The bounds of the rule '{name}'")
        if isinstance(result, NotEstimable):
            yield unchecked(f"This review is not one of its looks, because {because(result)}.")
            continue
        yield from _looks(designs.sequential(plan, name), result)
        if result.is_weighted:
            contrast = results.closed.endpoints[rule.endpoint].contrasts[plan.treatment_of(rule).name]
            assert isinstance(contrast.comparison.statistic, Statistic)
            yield _weighted(result, contrast.comparison.statistic.z)
        if (zone := designs.promising_zone_of(plan, name)) and isinstance(result.promising_zone, PromisingResult):
            yield heading("The promising zone, from the final bound as projected (rpact has no such rule for a review)")
            yield _zone(zone, result, result.promising_zone)


def _looks(sequential: Sequential, result: BoundariesResult) -> Iterator[Call]:
    yield design_in_r(sequential.design)
    looks = result.trail.looks
    for index, look in enumerate(looks):
        is_today = look is looks[-1]
        # A final look after a promising zone leaves out the looks for harm that came between.
        count = sum(row.bounds.status == "past" for row in result.looks) if is_today else index
        held = max(each.number or 0 for each in looks[: index + 1])
        later = _still_planned(sequential, look, held)
        ahead = [(look.used.information, _tests(sequential, look)), *((amount, each.tests) for amount, each in later)]
        times = [look.used.spending_time, *(each.spending_time for _, each in later)]
        layout = Layout([each.used for each in looks[:count]], ahead, look.used.max_information, times)
        yield from look_checks(sequential.design, look.review, layout, look.used, may_be_older=not is_today)


def _tests(sequential: Sequential, look: Look) -> Tested:
    """What the plan has this review test, and whatever else it had a bound for, as an unscheduled one may."""
    planned = dict(zip(sequential.numbers, sequential.design.schedule, strict=True)).get(look.number or 0)
    asked = vars(planned.tests) if planned else {}
    return Tested(**{kind: asked.get(kind, False) or z is not None for kind, z in vars(look.used.bounds).items()})


def _still_planned(sequential: Sequential, look: Look, held: int) -> list[tuple[float, PlannedLook]]:
    if look.used.final:
        return []
    now, maximum = look.used.information, look.used.max_information
    interims = [(each.fraction * sequential.maximum, each) for each in sequential.looks_after(held)[:-1]]
    ahead = [(amount, each) for amount, each in interims if has_grown(now, amount) and has_grown(amount, maximum)]
    return [*ahead, (maximum, sequential.design.schedule[-1])]


def _weighted(result: BoundariesResult, z: float) -> Call:
    interim = next(look for look in result.trail.looks if look.zone)
    return call(
        "check_weighted",
        stage_z=[interim.z, z],
        information=[interim.used.information, result.information],
        planned=interim.used.max_information,
        z=result.z,
        needs=["weighted"],
    )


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
