"""Conditional and predictive power."""

from math import sqrt

import pytest
from scipy.special import ndtr

from app.stats.estimable import NotEstimable
from app.stats.sequential.design import Design, Futility, PlannedLook
from app.stats.sequential.monitoring import monitor
from app.stats.sequential.power import DriftPrior, outlook, predictive_power
from app.stats.sequential.rules import KimDeMets, LanDeMetsOBrienFleming


def first_review(fractions, final=False, **options):
    design = Design(schedule=tuple(map(PlannedLook, fractions)), efficacy=LanDeMetsOBrienFleming(), **options)
    return monitor(
        design=design, past=[], information=fractions[0], max_information=1, remaining=design.schedule, final=final
    )


def test_one_remaining_look_has_closed_forms():
    z, t, bound = 1.5, 0.5, 1.968595641
    result = outlook(first_review((t, 1)), z=z, design_drift=3.0)
    for power, drift in ((result.trend, z / sqrt(t)), (result.design, 3), (result.null, 0)):
        assert power.drift == pytest.approx(drift)
        assert power.probability == pytest.approx(ndtr((z * sqrt(t) + drift * (1 - t) - bound) / sqrt(1 - t)))
    assert result.predictive == pytest.approx(ndtr((z - bound * sqrt(t)) / sqrt(1 - t)))


def test_predictive_power_over_three_looks_with_a_prior():
    # t <- c(0.6, 0.8, 1); s <- t - 0.3; v <- 1 / (0.3 + 1 / 4); m <- (1.2 * sqrt(0.3) + 3 / 4) * v
    # 1 - pmvnorm(upper = c(2.7, 2.3, 2) * sqrt(t) - 1.2 * sqrt(0.3) - m * s,
    #             sigma = outer(s, s, pmin) + v * outer(s, s), algorithm = TVPACK(1e-14))
    power = predictive_power(
        fractions=(0.3, 0.6, 0.8, 1), efficacy_z=(None, 2.7, 2.3, 2), look=1, z=1.2, prior=DriftPrior(mean=3, sd=2)
    )
    assert power == pytest.approx(0.64854261023, abs=1e-9)


def test_a_certain_prior_gives_conditional_power():
    result = outlook(first_review((0.3, 0.6, 1)), z=0.8, design_drift=2.5, prior=DriftPrior(mean=2.5, sd=1e-6))
    assert result.predictive == pytest.approx(result.design.probability, abs=1e-9)


def test_non_binding_futility_counts_only_if_asked():
    review = first_review((0.3, 0.6, 1), futility=Futility(KimDeMets(1)))
    ignored, obeyed = (outlook(review, z=0.5, obey_futility=obey).trend.probability for obey in (False, True))
    assert ignored == pytest.approx(outlook(first_review((0.3, 0.6, 1)), z=0.5).trend.probability)
    assert obeyed < ignored - 0.005


def test_the_final_look_has_no_outlook():
    assert isinstance(outlook(first_review((0.9, 1), final=True), z=1), NotEstimable)
