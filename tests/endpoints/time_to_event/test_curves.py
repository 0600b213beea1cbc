"""The numbers behind the Kaplan-Meier curves that a report draws."""

import numpy as np
import pandas as pd
from pytest import approx

from app.endpoints.time_to_event.summary.curves import kaplan_meier_curves


def test_the_difference_in_risk_at_the_landmark():
    groups = {
        "C": pd.DataFrame({"time": [1, 2, 3, 4, 5, 6], "value": [1, 1, 0, 1, 1, 0]}),
        "T": pd.DataFrame({"time": [2, 4, 6, 7, 7, 7], "value": [1, 0, 1, 0, 0, 0]}),
    }
    found = kaplan_meier_curves(groups, "C")
    assert (found.landmark, found.arms["T"].at_risk) == (6, [6, 6, 6, 5, 5, 4, 4, 3])
    # s <- summary(survfit(Surv(time, value) ~ arm), times = 6); -diff(s$surv) ± qnorm(.975) * sqrt(sum(s$std.err^2))
    difference = found.differences["T"]
    assert (difference.value, *difference.interval) == approx((-0.4027777778, -0.9661095941, 0.1605540386))


def test_a_long_curve_is_thinned_but_ends_where_it_should():
    times = np.random.default_rng(1).exponential(100, 20_000)
    [curve] = kaplan_meier_curves({"": pd.DataFrame({"time": times, "value": times < 150})}, None).arms.values()
    assert len(curve.steps) <= 401
    assert curve.steps[-1][:2] == approx((times.max(), np.mean(times >= 150)), abs=1e-6)
