"""Print how each method's processor time grows with ten times the subjects, and ten times the sites.

Run `python -m benchmarks.growth [WORD...]`. It exits with 1 if the win ratio needs a gigabyte.
"""

import sys
import tracemalloc
from collections.abc import Callable
from time import process_time

import numpy as np

from app.stats.binary.adjusted import compare_adjusted_rates
from app.stats.comparison import Comparison
from app.stats.counts.rates import compare_counts
from app.stats.covariates import Covariates
from app.stats.estimable import NotEstimable
from app.stats.means import compare_means
from app.stats.missing.analysis import Analysis
from app.stats.missing.by_regression import impute_by_regression
from app.stats.missing.inference import analyse_imputed
from app.stats.ordinal.compare import compare_grades
from app.stats.regression.outcomes import Binary, EventCounts, Outcome, TimeToEvent
from app.stats.regression.poolability import poolability
from app.stats.regression.table import compare_by_model
from app.stats.survival.hazards import compare_hazards
from app.stats.wins.compare import compare_hierarchy
from app.stats.wins.levels import Level

SUBJECTS, SITES = 20_000, 1_900
_MOST_BYTES = 1e9


class Trial:
    """A synthetic trial with an outcome of every kind, each of which depends on age and site."""

    def __init__(self, subjects: int, sites: int) -> None:
        random = np.random.default_rng(1)
        self.treated, self.site = random.random(subjects) < 0.5, random.integers(0, sites, subjects)
        age = random.normal(size=subjects)
        risk = 0.3 * age + random.normal(0, 0.3, sites)[self.site] - 0.2 * self.treated
        self.covariates = Covariates({"age": age}, {"site": self.site})
        self.value = risk + random.logistic(size=subjects)
        self.event, self.grade = self.value > 0.8, np.digitize(self.value, [-2, -1, 0, 1, 2])
        self.followed = random.integers(100, 1000, subjects).astype(float)
        self.count = random.poisson(random.gamma(2, 0.5, subjects) * np.exp(risk) * self.followed / 400)
        death, admission = (np.ceil(random.exponential(mean * np.exp(-risk))) for mean in (2000, 1000))
        self.time, self.died = np.minimum(death, self.followed), death <= self.followed
        self.is_missing = random.random(subjects) < 0.1
        self.levels = [
            Level(self.time, is_exact=self.died),
            Level(np.minimum(admission, self.time), is_exact=admission <= self.time),
            Level(np.where(self.is_missing | self.died, np.nan, self.value), "lower", least_difference=0.5),
        ]

    def modelled(self, outcome: Outcome) -> Comparison:
        return compare_by_model(outcome=outcome, treated=self.treated, better="lower", covariates=self.covariates)

    def imputed(self, *, binary: bool) -> Comparison:
        values = np.where(self.is_missing, np.nan, self.event if binary else self.value)
        imputation = impute_by_regression(
            values=values, binary=binary, treated=self.treated, covariates=self.covariates, imputations=10, seed=1
        )
        assert not isinstance(imputation, NotEstimable)
        analysis = Analysis(
            measure="odds-ratio" if binary else "mean-difference",
            better="lower",
            covariates=self.covariates,
            test="wald",
        )
        return analyse_imputed(imputation=imputation, analysis=analysis).comparison


METHODS: dict[str, Callable[[Trial], object]] = {
    "Binary, adjusted": lambda t: compare_adjusted_rates(
        event=t.event, treated=t.treated, covariates=t.covariates, better="lower"
    ),
    "Continuous, adjusted": lambda t: compare_means(
        values=t.value, treated=t.treated, covariates=t.covariates, better="lower"
    ),
    "Counts, adjusted": lambda t: compare_counts(
        events=t.count, time=t.followed, treated=t.treated, covariates=t.covariates, better="lower"
    ),
    "Ordinal, adjusted": lambda t: compare_grades(
        grade=t.grade, treated=t.treated, covariates=t.covariates, better="lower"
    ),
    "Cox, adjusted": lambda t: t.modelled(TimeToEvent(t.time, t.died)),
    "Log-rank, stratified": lambda t: compare_hazards(
        time=t.time, event=t.died, treated=t.treated, stratum=t.site, better="lower"
    ),
    "Win ratio": lambda t: compare_hierarchy(levels=t.levels, treated=t.treated),
    "Win ratio, stratified": lambda t: compare_hierarchy(levels=t.levels, treated=t.treated, stratum=t.site),
    "Supporting logistic model": lambda t: t.modelled(Binary(t.event)),
    "Supporting negative binomial model": lambda t: t.modelled(EventCounts(t.count, t.followed)),
    "Pooling across sites, binary": lambda t: poolability(outcome=Binary(t.event), treated=t.treated, site=t.site),
    "Imputation, binary": lambda t: t.imputed(binary=True),
    "Imputation, continuous": lambda t: t.imputed(binary=False),
}


def seconds(method: Callable[[Trial], object], trial: Trial) -> float:
    """Return the least processor time of up to five runs, of which a slow method has one."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < 0.5:
        start = process_time()
        method(trial)
        times.append(process_time() - start)
    return min(times)


def peak_bytes(method: Callable[[Trial], object], trial: Trial) -> int:
    tracemalloc.start()
    method(trial)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def main(words: list[str]) -> bool:
    """Print the table, and say whether the win ratio fits in its memory."""
    trials = Trial(SUBJECTS // 10, SITES // 10), Trial(SUBJECTS, SITES // 10), Trial(SUBJECTS, SITES)
    print(f"| Method | Subjects × 10 | Sites × 10 | At {SUBJECTS:,} and {SITES:,} |\n|---|---|---|---|")
    for name, method in METHODS.items():
        if not words or any(word.casefold() in name.casefold() for word in words):
            small, usual, wide = (seconds(method, each) for each in trials)
            print(f"| {name} | {usual / small:.1f} | {wide / usual:.1f} | {wide:.2f} s |", flush=True)
    wins = METHODS["Win ratio"]
    peak, usual, large = peak_bytes(wins, trials[1]), seconds(wins, trials[1]), seconds(wins, Trial(10 * SUBJECTS, 1))
    print(f"The win ratio of {SUBJECTS:,} subjects needs {peak / 1e6:.0f} MB.")
    print(f"That of ten times as many takes {large:.2f} s, which is {large / usual:.1f} times as long.")
    return peak < _MOST_BYTES


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))
