"""The numbers behind the curves that a report draws."""

from math import sqrt

import numpy as np
import pandas as pd
from pytest import approx
from scipy.special import ndtr

from app.endpoints.time_to_event.summary.curves import kaplan_meier_curves
from app.rules.bayesian.judgement.density import difference_density
from app.stats.bayes.prior import DEFAULT_PRIOR
from app.stats.binary.counts import Counts
from app.stats.comparison import Interval
from tests.support.reviews import Reviewed, bounds_rule, counts, plan_with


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


def test_conditional_power_across_effects_follows_lan_and_wittes():
    rule = Reviewed(plan_with(rules=bounds_rule()), counts((10, 50), (15, 50))).rule
    final, error = rule.looks[-1].bounds.efficacy.z, sqrt(0.25 * 0.75 * 2 / 50)
    for effect, power in rule.power_curve.points:
        drift = -effect / error * sqrt(2)
        assert power == approx(ndtr((rule.z * sqrt(0.5) + drift * 0.5 - final) / sqrt(0.5)), abs=1e-7)
    assert (rule.power_curve.trend[0], rule.power_curve.null[0]) == approx((-0.1, 0))


def test_the_posterior_density():
    values, heights = np.array(difference_density(Counts(3, 40), Counts(8, 40), DEFAULT_PRIOR, Interval(-0.2, 0))).T
    # f(d) is integrate() over p of dbinom(8, 40, p) dbinom(3, 40, p + d), the priors and their Jacobian; these are
    # 120 * integrate(f, a, a + 1 / 120) / integrate(f, -0.7, 0.6), for a in -0.2, -0.1 and 0.
    assert values[[12, 24, 36]] == approx(np.array([-0.2, -0.1, 0]) + 1 / 240)
    assert heights[[12, 24, 36]] == approx([1.3511403, 6.2656836, 2.2139503], rel=1e-4)
