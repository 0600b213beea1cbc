"""Times to an event of 400 subjects, who enrol over 18 months and are followed to each look."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from app.stats.competing.compare import compare_incidence
from app.stats.covariates import Covariates
from app.stats.regression.outcomes import TimeToEvent
from app.stats.regression.table import compare_by_model
from app.stats.survival.hazards import compare_hazards
from app.stats.survival.monitored_horizon import Horizon
from benchmarks.type_one.monitored import Case, Look

SUBJECTS = 400
# At the first look, about 33 subjects of each arm have been enrolled for the horizon of 12 months.
LOOK_MONTHS = (15, 21, 30)


@dataclass(frozen=True)
class _Seen:
    time: np.ndarray
    cause: np.ndarray
    treated: np.ndarray
    stratum: np.ndarray
    covariates: Covariates

    @property
    def event(self) -> np.ndarray:
        return np.asarray(self.cause == 1)


def _trial(look: Callable[[_Seen], Look], competing: float, random: np.random.Generator) -> Iterator[Look]:
    """A stratum and a covariate both bear on the hazard, of about 0.05 a month. `competing` is the other event's."""
    enrolled, treated = random.uniform(0, 18, SUBJECTS), random.random(SUBJECTS) < 0.5
    stratum, age = random.integers(2, size=SUBJECTS), random.normal(size=SUBJECTS)
    event = random.exponential(25 * np.exp(-0.5 * age - 0.4 * stratum))
    other = random.exponential(1 / competing, SUBJECTS) if competing else np.full(SUBJECTS, np.inf)
    lost = random.exponential(200, SUBJECTS)
    for month in LOOK_MONTHS:
        ends, known = np.stack([np.minimum(lost, month - enrolled), event, other]), enrolled < month
        time, cause = ends.min(axis=0)[known], ends.argmin(axis=0)[known]
        yield look(_Seen(time, cause, treated[known], stratum[known], Covariates({"age": age[known]})))


def _log_rank(seen: _Seen) -> Look:
    found = compare_hazards(
        time=seen.time, event=seen.event, treated=seen.treated, better="lower", stratum=seen.stratum
    )
    return Look(found.statistic, seen.event.sum())


def _cox(seen: _Seen) -> Look:
    outcome = TimeToEvent(seen.time, seen.event, seen.stratum)
    found = compare_by_model(outcome=outcome, treated=seen.treated, better="lower", covariates=seen.covariates)
    return Look(found.statistic, seen.event.sum())


def _incidence(is_adjusted: bool, seen: _Seen) -> Look:
    covariates = seen.covariates if is_adjusted else None
    found = compare_incidence(
        time=seen.time, cause=seen.cause, treated=seen.treated, better="lower", covariates=covariates
    )
    return Look(found.statistic, seen.event.sum())


def _horizon(of_area: bool, is_adjusted: bool, seen: _Seen) -> Look:
    covariates = seen.covariates if is_adjusted else None
    found = Horizon(12, of_area, "months").compare(
        time=seen.time, event=seen.event, treated=seen.treated, better="higher", covariates=covariates
    )
    return Look(found.statistic)


CASES = [
    Case("Time to event, by the stratified log-rank test", partial(_trial, _log_rank, 0)),
    Case("Time to event, by a stratified Cox model with a covariate", partial(_trial, _cox, 0)),
    Case("Competing risks, by Gray's test", partial(_trial, partial(_incidence, False), 0.03)),
    Case(
        "Competing risks, by Fine and Gray's model with a covariate", partial(_trial, partial(_incidence, True), 0.03)
    ),
    Case("Restricted mean", partial(_trial, partial(_horizon, True, False), 0)),
    Case("Restricted mean, with a covariate", partial(_trial, partial(_horizon, True, True), 0)),
    Case("Survival at a fixed time", partial(_trial, partial(_horizon, False, False), 0)),
    Case("Survival at a fixed time, with a covariate", partial(_trial, partial(_horizon, False, True), 0)),
]
