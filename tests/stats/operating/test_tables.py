"""The vectorised z against the statistic that reviews use, which is itself tested against R."""

import numpy as np
import pytest
from scipy.stats import binom

from app.stats.binary.counts import Counts
from app.stats.binary.rates import rate_statistic
from app.stats.estimable import NotEstimable
from app.stats.operating.tables import RateTestOverTables, Tables, binomial, likely_counts


@pytest.mark.parametrize("better", ["lower", "higher"])
@pytest.mark.parametrize("test", ["score", "miettinen-nurminen", "wald"])
@pytest.mark.parametrize(
    ("measure", "margin"),
    [("difference", 0), ("difference", 0.1), ("ratio", 0), ("ratio", 1.3), ("odds-ratio", 0), ("odds-ratio", 1.5)],
)
def test_every_table_has_the_z_of_a_review(measure, margin, test, better):
    options = {"better": better, "measure": measure, "test": test, "margin": margin}
    found = RateTestOverTables(**options).over(Tables(np.arange(15), np.arange(10), 14, 9))
    errors = RateTestOverTables(**options).standard_errors(np.arange(15)[:, None], 14, np.arange(10), 9)
    for (treated, untreated), z in np.ndenumerate(found):
        statistic = rate_statistic(treatment=Counts(treated, 14), control=Counts(untreated, 9), **options)
        if isinstance(statistic, NotEstimable):
            assert np.isnan(z), (treated, untreated)
        else:
            assert z == pytest.approx(statistic.z, abs=1e-6), (treated, untreated)
            assert errors[treated, untreated] == pytest.approx(statistic.standard_error, rel=1e-5)


@pytest.mark.parametrize(("n", "rate"), [(0, 0.3), (1, 0.5), (40, 0.001), (255, 0.9), (4000, 0.1), (10**6, 0.5)])
def test_the_likely_counts_hold_nearly_all_the_chance(n, rate):
    counts = likely_counts(n, rate)
    assert binomial(counts, n, rate) == pytest.approx(binom.pmf(counts, n, rate), rel=1e-7)
    assert binom.cdf(counts[0] - 1, n, rate) + binom.sf(counts[-1], n, rate) < 1e-10
