"""A diagnostic plan in the terms of the simulation."""

from collections.abc import Mapping, Sequence
from math import inf

from app.compat.diagnostic_section import Diagnostic
from app.language.reviews import PlannedReview
from app.rules.co_primary.design.schedule import first_interim, looks_of, pair_design, restarted_bounds
from app.stats.diagnostic.simulation import DiagnosticCourse, IncreaseRule, RestartRule, Trial
from app.stats.sequential.boundaries import plan_boundaries


def simulated_trial(section: Diagnostic, reviews: Sequence[PlannedReview], *, pairs: int) -> Trial:
    endpoints, planned = section.tests.endpoints[:pairs], reviews[-1].size
    numbers = looks_of(reviews, set_aside=0, total=planned)
    bounds = dict(zip(numbers, plan_boundaries(pair_design(section.tests, reviews)).efficacy_z, strict=True))
    restart, increase = None, None
    if (change := section.threshold_change) and (first := first_interim(reviews)):
        seen = reviews[first - 1].size
        remaining, full = (
            _course(reviews, restarted_bounds(section.tests, reviews, set_aside=seen, total=total), seen, total)
            for total in (planned, min(seen + planned, section.maximum or 2 * planned))
        )
        changes = [not each.keeps_threshold for each in endpoints]
        restart = RestartRule(**change.model_dump(), remaining=remaining, full=full, changes=changes)
    if zone := section.promising_zone:
        increase = IncreaseRule(
            zone=zone.zone,
            judged_on=zone.judged_on,
            target=zone.target_power,
            least=max(zone.min_increase, 1),
            step=zone.step,
            maximum=section.maximum or planned,
            weighted=zone.test == "weighted",
        )
    return Trial(
        goals=[(goals.sensitivity, goals.specificity) for goals in (each.goals for each in endpoints)],
        course=_course(reviews, bounds, 0, planned),
        auc_limit=section.auc_futility_below or 0.0,
        restart=restart,
        increase=increase,
    )


def _course(
    reviews: Sequence[PlannedReview], bounds: Mapping[int, float | None], set_aside: int, total: int
) -> DiagnosticCourse:
    sizes = [(total if number == len(reviews) else reviews[number - 1].size) - set_aside for number in bounds]
    return DiagnosticCourse(sizes=sizes, bounds=[inf if z is None else z for z in bounds.values()], set_aside=set_aside)
