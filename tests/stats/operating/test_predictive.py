"""The table of predictive probabilities against the one-table quadrature, which shares none of its algebra."""

import numpy as np
import pytest

from app.stats.bayes.predictive import predictive_probability
from app.stats.bayes.prior import Normal, Prior
from app.stats.binary.counts import Counts
from app.stats.operating.predictive import predictive_table
from app.stats.operating.tables import Tables

SCEPTICAL = Prior(control_log_odds=Normal(-1, 0.5), log_odds_ratio=Normal(0.1, 0.2))
AT_ODDS = Prior(control_log_odds=Normal(0.5, 0.1))


@pytest.mark.parametrize(
    ("arms", "final", "rates", "prior"),
    [
        ((60, 30), (200, 100), (0.2, 0.3), Prior()),
        ((200, 200), (600, 600), (0.005, 0.01), Prior()),
        ((20, 20), (50, 50), (0.9, 0.95), Prior()),
        ((100, 100), (300, 300), (0.2, 0.3), SCEPTICAL),
        ((100, 100), (400, 400), (0.15, 0.2), AT_ODDS),
    ],
)
def test_likely_tables_have_the_predictive_probability_of_a_review(arms, final, rates, prior):
    tables = Tables.likely(arms, rates)
    found = predictive_table(tables, final=final, threshold=0.975, prior=prior, checked_near=0.1)
    typical = round(arms[1] * rates[1]) - tables.control[0]
    for column, wanted in ((typical, 0.05), (max(typical - 3, 0), 0.3)):
        row = np.abs(found[:, column] - wanted).argmin()
        expected = predictive_probability(
            treatment=Counts(tables.treatment[row], arms[0]),
            control=Counts(tables.control[column], arms[1]),
            treatment_final_n=final[0],
            control_final_n=final[1],
            threshold=0.975,
            better="lower",
            prior=prior,
        )
        assert found[row, column] == pytest.approx(expected, abs=1e-6)
