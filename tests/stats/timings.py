"""Times each specialised calculation beside the general one that could replace it, and prints the ratios.

These ratios are why both are kept. Run `python -m tests.stats.timings`.
"""

import os
from time import process_time

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from app.stats.bayes.joint import Marginal, over_control
from app.stats.bayes.nearly_normal import chance_of_lower
from app.stats.bayes.prior import DEFAULT_PRIOR
from app.stats.bayes.slices import BinomialLikelihood
from app.stats.binary.counts import Counts
from app.stats.binary.logistic import maximise
from app.stats.binary.rates import rate_statistic
from app.stats.covariates import Covariates, model_columns
from app.stats.missing.logistic_batch import Batch, patterns
from app.stats.operating.tables import RateTestOverTables, Tables
from app.stats.regression.outcomes import TimeToEvent
from app.stats.regression.table import compare_by_model
from app.stats.survival.hazards import compare_hazards


def logistic_sets():
    """200 imputations of 1,000 subjects, with two factors"""
    generator = np.random.default_rng(1)
    factors = {"site": generator.integers(6, size=1000), "arm": np.arange(1000) % 2}
    matrix = model_columns(Covariates(factors=factors), size=1000).matrix.independent()
    events = (generator.random((200, 1000)) < 0.3).astype(float)

    def together():
        distinct, gather = patterns(matrix)
        sizes = gather.sum(axis=0)
        return Batch(distinct, sizes).fit(events @ gather, np.zeros(sizes.size))

    return together, lambda: [maximise(matrix, each, np.zeros(1000), np.zeros(matrix.width)) for each in events]


def two_arm_cox():
    """The hazard ratio of 8,000 subjects"""
    generator = np.random.default_rng(1)
    time, event, treated = generator.integers(1, 1000, 8000), generator.random(8000) < 0.3, np.arange(8000) % 2
    return (
        lambda: compare_hazards(time=time, event=event, treated=treated, better="lower", test="wald"),
        lambda: compare_by_model(outcome=TimeToEvent(time, event), treated=treated, better="lower"),
    )


def rate_tables():
    """The z of every likely table of 400 subjects, with a margin"""
    tables = Tables.likely((200, 200), (0.3, 0.3))
    return (
        lambda: RateTestOverTables(better="lower", margin=0.1).over(tables),
        lambda: [
            rate_statistic(treatment=Counts(treated, 200), control=Counts(control, 200), better="lower", margin=0.1)
            for treated in tables.treatment
            for control in tables.control
        ],
    )


def posterior_short_cut():
    """The posterior probability of benefit, with 400 subjects"""
    joint = over_control(BinomialLikelihood(45, 200), BinomialLikelihood(60, 200), DEFAULT_PRIOR)
    return lambda: chance_of_lower(joint), lambda: Marginal(joint).chance_below(lambda log_odds: log_odds)


def seconds(work):
    """Return the least processor time of five runs."""
    times = []
    for _ in range(5):
        start = process_time()
        work()
        times.append(process_time() - start)
    return min(times)


if __name__ == "__main__":
    for case in (logistic_sets, two_arm_cox, rate_tables, posterior_short_cut):
        special, general = map(seconds, case())
        print(f"{case.__doc__:<62}{special * 1000:>8.2f} ms{general * 1000:>9.1f} ms{general / special:>8.1f} times")
