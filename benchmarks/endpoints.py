"""Models of simulated trials, beside the R packages that fit them. Each function returns our seconds and R's."""

import numpy as np
import pandas as pd

from app.stats.comparison import Comparison
from app.stats.competing.compare import compare_incidence
from app.stats.counts.rates import compare_counts
from app.stats.covariates import Covariates
from app.stats.estimable import NotEstimable
from app.stats.ordinal.compare import compare_grades
from app.stats.repeated.compare import compare_repeated_measures
from benchmarks.peer import beside_r

_SUBJECTS = 20_000
_SLOPES = {"x1": 0.3, "x2": -0.2, "x3": 0.1, "x4": 0.0, "x5": 0.15}


def measure_counts() -> tuple[float, float]:
    """Time the negative binomial model of 20,000 subjects and 5 covariates."""
    random = np.random.default_rng(1)
    trial, effect = _trial(random)
    trial["time"] = random.uniform(0.3, 1.5, _SUBJECTS)
    trial["events"] = random.poisson(1.2 * trial["time"] * np.exp(effect) * random.gamma(1 / 0.6, 0.6, _SUBJECTS))

    def compare() -> Comparison:
        return compare_counts(
            events=trial["events"],
            time=trial["time"],
            treated=trial["treated"],
            covariates=_covariates(trial),
            better="lower",
        )

    return beside_r(lambda: _figures(compare()), "counts", trial, agreement=1e-5)


def measure_grades() -> tuple[float, float]:
    """Time the proportional odds model of 20,000 subjects, 7 grades and 5 covariates."""
    random = np.random.default_rng(2)
    trial, effect = _trial(random)
    trial["grade"] = np.digitize(effect + random.logistic(size=_SUBJECTS), [-2.2, -1.2, -0.4, 0.3, 1.2, 2.0])

    def compare() -> Comparison:
        return compare_grades(
            grade=trial["grade"], treated=trial["treated"], covariates=_covariates(trial), better="lower"
        )

    return beside_r(lambda: _figures(compare()), "grades", trial, agreement=1e-4)


def measure_fine_gray() -> tuple[float, float]:
    """Time 5,000 subjects, with the arm and two covariates. About 45% have the event, and 30% a competing one."""
    generator, size = np.random.default_rng(1999), 5000
    treated, age, score = np.arange(size) % 2, generator.normal(size=size), generator.normal(size=size)
    rates = [np.full(size, 0.5), np.exp(-0.3 * treated + 0.3 * age + 0.2 * score), np.full(size, 0.6)]
    times = generator.exponential(1 / np.array(rates))
    time, cause = times.min(axis=0), times.argmin(axis=0)

    def work() -> list[float]:
        covariates = Covariates(numeric={"age": age, "score": score})
        return _figures(
            compare_incidence(time=time, cause=cause, treated=treated, better="lower", covariates=covariates)
        )

    data = {"time": time, "cause": cause, "treated": treated, "age": age, "score": score}
    return beside_r(work, "fine_gray", data, agreement=1e-4)


def measure_mixed_model() -> tuple[float, float]:
    """Time 1,000 subjects at 8 visits. About 30% drop out, and 5% of the other visits are missed."""
    generator, size, visits = np.random.default_rng(2008), 1000, np.arange(8)
    treated, baseline = np.arange(size) % 2, generator.normal(20, 4, size=size)
    noise = generator.normal(0, 3, size=(size, 1)) + generator.normal(0, 2, size=(size, visits.size)).cumsum(axis=1)
    values = 0.6 * baseline[:, None] - 0.3 * treated[:, None] * visits + noise
    values[visits >= generator.geometric(0.05, size=(size, 1))] = np.nan
    values[generator.random(values.shape) < 0.05] = np.nan

    def work() -> list[float]:
        last = compare_repeated_measures(values=values, treated=treated, baseline=baseline, better="lower").visits[-1]
        interval = last.difference.interval
        if isinstance(interval, NotEstimable):
            raise RuntimeError(interval.reason)
        return list(interval)

    subject, visit = np.nonzero(~np.isnan(values))
    data = {"id": subject, "visit": visit, "treated": treated[subject], "baseline": baseline[subject]}
    return beside_r(work, "mixed_model", data | {"value": values[subject, visit]}, agreement=1e-3)


def _trial(random: np.random.Generator) -> tuple[pd.DataFrame, "pd.Series[float]"]:
    """Return the arms and covariates, and their effect on the model's scale."""
    trial = pd.DataFrame({name: random.normal(size=_SUBJECTS) for name in _SLOPES})
    trial["treated"] = np.arange(_SUBJECTS) % 2
    return trial, trial.dot(pd.Series(_SLOPES | {"treated": -0.25}))


def _covariates(trial: pd.DataFrame) -> Covariates:
    return Covariates(numeric={name: trial[name] for name in _SLOPES})


def _figures(comparison: Comparison) -> list[float]:
    if isinstance(comparison.statistic, NotEstimable):
        raise RuntimeError(comparison.statistic.reason)
    return [comparison.statistic.estimate, comparison.statistic.standard_error]
