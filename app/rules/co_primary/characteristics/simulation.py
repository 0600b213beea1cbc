"""A diagnostic trial in the terms of the simulation, and the figures of its simulated trials."""

from collections.abc import Iterator, Mapping, Sequence
from math import inf, sqrt

from app.language.reviews import PlannedReview
from app.rules.base.characteristics.fields import Scenario
from app.rules.base.characteristics.results import Computed
from app.rules.co_primary.design.schedule import looks_of, pair_design
from app.rules.co_primary.fields import CoPrimaryRule
from app.stats.diagnostic.guidelines import Flags
from app.stats.diagnostic.score_model import Truth
from app.stats.diagnostic.simulation import DiagnosticCourse, IncreaseRule, Runs, Trial, simulate_trials
from app.stats.diagnostic.simulation import RestartRule as SimulatedRestart
from app.stats.sequential.boundaries import plan_boundaries

Figures = dict[str, Computed]

_SEED = 1
# Memory and time go with runs times the subjects of the first look, so a very large trial gets fewer runs.
_MOST_SCORES, _FEWEST_RUNS = 4_000_000, 100
# How far the other measure lies above its goal, as a share of the way to 1.
_EDGE_STEPS = (0.2, 0.5, 0.9)
EDGE_PREVALENCE = 0.5


def truth_of(scenario: Scenario) -> Truth:
    return Truth(**scenario.model_dump(include={"prevalence", "sensitivity", "specificity"}))


def edge_of_the_null(sensitivity: float, specificity: float) -> Iterator[Truth]:
    """Yield truths in which one of the two measures sits exactly on its goal."""
    for step in (0, *_EDGE_STEPS):
        yield Truth(prevalence=EDGE_PREVALENCE, sensitivity=sensitivity, specificity=_towards_one(specificity, step))
    for step in _EDGE_STEPS:
        yield Truth(prevalence=EDGE_PREVALENCE, sensitivity=_towards_one(sensitivity, step), specificity=specificity)


def simulated_trial(
    rule: CoPrimaryRule, reviews: Sequence[PlannedReview], restart: SimulatedRestart | None, *, pairs: int
) -> Trial:
    """Return the trial that tests the first `pairs` at these reviews."""
    planned, increase = reviews[-1].size, None
    numbers = looks_of(reviews, set_aside=0, total=planned)
    bounds = dict(zip(numbers, plan_boundaries(pair_design(rule, reviews)).efficacy_z, strict=True))
    if zone := rule.promising_zone:
        increase = IncreaseRule(
            zone=zone.zone,
            judged_on=zone.judged_on,
            target=zone.target_power,
            least=max(zone.min_increase, 1),
            step=zone.step,
            maximum=rule.maximum or planned,
            weighted=zone.test == "weighted",
        )
    return Trial(
        goals=[(each.goals.sensitivity, each.goals.specificity) for each in rule.endpoints[:pairs]],
        course=diagnostic_course(reviews, bounds, set_aside=0, total=planned),
        auc_limit=rule.auc_futility_below or 0.0,
        restart=restart,
        increase=increase,
    )


def diagnostic_course(
    reviews: Sequence[PlannedReview], bounds: Mapping[int, float | None], *, set_aside: int, total: int
) -> DiagnosticCourse:
    """Return the looks that have these bounds, in a trial of `total` subjects less those set aside."""
    sizes = [(total if number == len(reviews) else reviews[number - 1].size) - set_aside for number in bounds]
    return DiagnosticCourse(sizes=sizes, bounds=[inf if z is None else z for z in bounds.values()], set_aside=set_aside)


def simulated_figures(trial: Trial, truths: Sequence[Truth], *, runs: int) -> list[Figures]:
    """Simulate up to `runs` trials under each truth, and return their figures by name."""
    runs = max(_FEWEST_RUNS, min(runs, _MOST_SCORES // trial.course.sizes[0]))
    return [_figures(each) for each in simulate_trials(trial, truths, runs=runs, seed=_SEED)]


def _towards_one(goal: float, step: float) -> float:
    return goal + step * (1 - goal)


def _figures(runs: Runs) -> Figures:
    spread = float(runs.subjects.std(ddof=1))
    return {
        "futility-chance": _share(runs.auc_is_low),
        "restart-chance": _share(runs.restarted),
        "increase-chance": _share(runs.increased),
        "early-stop-chance": _share(runs.stopped_early),
        "power": _share(runs.primary_crossed),
        "power-all": _share(runs.all_crossed),
        "type-one-error": _share(runs.primary_crossed & runs.null_holds),
        "expected-size": Computed(
            value=float(runs.subjects.mean()), standard_error=spread / sqrt(runs.subjects.size), spread=spread
        ),
    }


def _share(happens: Flags) -> Computed:
    # The error is that of one run at least, since a chance that never came up is not known to be zero.
    runs, count = happens.size, int(happens.sum())
    inner = min(max(count, 1), runs - 1) / runs
    return Computed(value=count / runs, standard_error=sqrt(inner * (1 - inner) / runs))
