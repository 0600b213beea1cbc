"""Bias and coverage of multiple imputation in synthetic trials whose outcomes go missing at random.

python -m benchmarks.imputation [trials]
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from math import log
from time import process_time

import numpy as np
from scipy.special import expit

from app.stats.columns import Flags, Floats
from app.stats.comparison import RATIO_MEASURES, Interval
from app.stats.covariates import Covariates
from app.stats.missing.analysis import Analysis, analyser
from app.stats.missing.by_hazards import impute_from_hazards
from app.stats.missing.by_regression import impute_by_regression
from app.stats.missing.follow_up import FollowUp
from app.stats.missing.imputation import Departure, Imputation
from app.stats.missing.inference import PooledTest, analyse_imputed
from app.stats.missing.tipping import tipping_grid

DAYS = 30


@dataclass(frozen=True)
class Trial:
    """`values` are the outcomes before any went missing."""

    values: Floats
    treated: Flags
    analysis: Analysis
    impute: Callable[..., object]

    def imputed(self, imputations: int, seed: int) -> Imputation:
        imputation = self.impute(treated=self.treated, imputations=imputations, seed=seed)
        assert isinstance(imputation, Imputation), imputation
        return imputation

    def estimate(self, rows: Flags) -> float:
        """On the working scale, from the true outcomes of these subjects."""
        covariates = (self.analysis.covariates or Covariates()).rows(rows)
        analysis = replace(self.analysis, covariates=covariates)
        departure: Departure = "shift" if analysis.measure == "mean-difference" else "odds"
        whole = Imputation(self.values[rows], self.treated[rows], np.zeros((2, 0)), departure, "")
        return self.working(PooledTest(analyser(whole, analysis).run(None), analysis, "rubin").value())

    def working(self, value: object) -> float:
        assert isinstance(value, float), value
        return log(value) if self.analysis.measure in RATIO_MEASURES else value


@dataclass(frozen=True)
class Performance:
    """Biases are against the same trials with nothing missing, in units of the estimate's SD."""

    missing: float
    bias: float
    complete_case_bias: float
    coverage: float


Scenario = Callable[[np.random.Generator, int], Trial]


def by_regression(generator: np.random.Generator, size: int, *, binary: bool, proper: bool = True) -> Trial:
    """Sicker treated subjects, and healthier controls, are the more likely to be missing."""
    treated, severity, site = np.arange(size) % 2 == 0, generator.normal(size=size), generator.integers(3, size=size)
    expected = 1.2 * severity + 0.3 * site - 0.5 * treated
    values = (expected + generator.logistic(size=size) > 0) * 1.0 if binary else expected + generator.normal(size=size)
    lost = generator.random(size) < expit(np.where(treated, severity, -severity) - 1)
    covariates = Covariates({"severity": severity}, {"site": site})
    analysis = Analysis(
        measure="odds-ratio" if binary else "mean-difference", better="lower", covariates=covariates.only(["site"])
    )
    impute = partial(
        impute_by_regression, values=np.where(lost, np.nan, values), binary=binary, covariates=covariates, proper=proper
    )
    return Trial(values, treated, analysis, impute)


def by_hazards(
    generator: np.random.Generator, size: int, *, last_change: int = 5, complete_cases: bool = False
) -> Trial:
    """In half, a count falls by day `last_change`. That triples the hazard, and sways withdrawal from day 6."""
    treated, site, group = np.arange(size) % 2 == 0, generator.integers(3, size=size), generator.integers(3, size=size)
    falls = np.where(generator.random(size) < 0.5, generator.integers(1, last_change + 1, size=size), DAYS)
    days = np.arange(DAYS)
    low = days >= falls[:, None]
    hazard = (0.010 * np.exp(0.2 * site + 0.2 * group - 0.5 * treated))[:, None] * np.where(low, 3, 1)
    bleeds = generator.exponential(size=low.shape) < hazard
    leaves = (generator.random(low.shape) < np.where(low == treated[:, None], 0.05, 0.005)) & (days >= 5)
    subject, day = np.nonzero((leaves.cumsum(axis=1) == 0) & (bleeds.cumsum(axis=1) - bleeds == 0))
    follow_up = FollowUp(subject, day, day + 1, bleeds[subject, day], Covariates({"low count": low[subject, day]}))
    covariates = Covariates(factors={"site": site, "group": group})
    impute = partial(
        impute_from_hazards,
        follow_up=follow_up,
        horizon=DAYS,
        covariates=covariates.only(["site"]),
        stratum=group,
        complete_cases=complete_cases,
    )
    return Trial(
        bleeds.any(axis=1) * 1.0, treated, Analysis(measure="odds-ratio", better="lower", covariates=covariates), impute
    )


SCENARIOS: dict[str, Scenario] = {
    "Linear": partial(by_regression, binary=False),
    "Logistic": partial(by_regression, binary=True),
    "Cox": by_hazards,
    "Cox, count still changing after withdrawal": partial(by_hazards, last_change=DAYS - 1),
    "Cox, fitted to complete cases": partial(by_hazards, complete_cases=True),
    "Logistic, not proper": partial(by_regression, binary=True, proper=False),
}


def simulate(
    scenario: Scenario, *, trials: int, size: int = 330, imputations: int = 20, population: int = 400_000
) -> Performance:
    """The true effect is that in one trial of `population` subjects with nothing missing."""
    generator = np.random.default_rng(2026)
    truth = scenario(generator, population).estimate(np.ones(population, dtype=bool))
    rows = []
    for seed in range(trials):
        trial = scenario(generator, size)
        imputation = trial.imputed(imputations, seed)
        estimate = analyse_imputed(imputation=imputation, analysis=trial.analysis).comparison.estimate
        assert isinstance(estimate.interval, Interval), estimate
        covered = trial.working(estimate.interval.lower) <= truth <= trial.working(estimate.interval.upper)
        whole, known = trial.estimate(np.ones(size, dtype=bool)), trial.estimate(~imputation.missing)
        rows.append((imputation.missing.mean(), trial.working(estimate.value), whole, known, covered))
    missing, imputed, wholes, knowns, coverage = np.array(rows).T
    biases = (float(np.mean(each - wholes) / imputed.std()) for each in (imputed, knowns))
    return Performance(float(missing.mean()), next(biases), next(biases), float(coverage.mean()))


def seconds(scenario: Scenario) -> tuple[float, float]:
    """Processor time for 200 imputations of 1,000 subjects with their interval, and for an 11 by 11 grid on 20."""
    trial, start = scenario(np.random.default_rng(1), 1000), process_time()
    analyse_imputed(imputation=trial.imputed(200, 1), analysis=trial.analysis)
    middle, steps = process_time(), np.linspace(0.75, 1.25, 11).tolist()
    tipping_grid(imputation=trial.imputed(20, 1), analysis=trial.analysis, treatment=steps, control=steps)
    return middle - start, process_time() - middle


def main() -> None:
    trials = int(sys.argv[1]) if len(sys.argv) > 1 else 500
    for name, scenario in SCENARIOS.items():
        found, (once, grid) = simulate(scenario, trials=trials), seconds(scenario)
        print(
            f"{name}: {found.missing:.0%} missing, bias {found.bias:+.2f} SD "
            f"(complete cases {found.complete_case_bias:+.2f}), coverage {found.coverage:.1%}; "
            f"{once:.2f} s, grid {grid:.2f} s",
            flush=True,
        )


if __name__ == "__main__":
    main()
