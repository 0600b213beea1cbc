"""Monitoring as it really goes. `last` in the R comments is defined in test_boundaries.py."""

import json
from dataclasses import asdict
from math import exp, log, sqrt

import numpy as np
import pytest

from app.stats.sequential import design as designs
from app.stats.sequential.boundaries import Bounds, plan_boundaries
from app.stats.sequential.design import Design, Futility, Harm, PlannedLook
from app.stats.sequential.monitoring import InformationDidNotGrow, UsedLook, monitor
from app.stats.sequential.rules import HaybittlePeto, KimDeMets, LanDeMetsOBrienFleming, Unified, UserSpending
from app.stats.sequential.scales import classify, scaled_bounds
from app.stats.statistic import Statistic

LD_OF = LanDeMetsOBrienFleming()
THIRDS = (1 / 3, 2 / 3, 1)


def design_of(fractions=THIRDS, efficacy=LD_OF, **options):
    return Design(schedule=tuple(map(PlannedLook, fractions)), efficacy=efficacy, **options)


DESIGNS = {
    "spending": design_of(futility=Futility(KimDeMets(2))),
    "binding spending": design_of(futility=Futility(KimDeMets(2), binding=True)),
    "shape": design_of(efficacy=Unified(0.8), futility=Futility(Unified(0.8))),
    "binding shape": design_of(efficacy=Unified(1), futility=Futility(Unified(0.7), binding=True)),
    "haybittle-peto": design_of(efficacy=HaybittlePeto(), harm=Harm(Unified(1), 0.1)),
    "user": design_of(efficacy=UserSpending(fractions=THIRDS, cumulative=(0.001, 0.01, 0.025))),
    "two-sided": design_of(alpha=0.05, sides=2, futility=Futility(KimDeMets(3))),
}
every_design = pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)


def run(design, *looks, ends=True):
    """Each look is (information, maximal information). What is carried forward goes through JSON."""
    past, reviews = [], []
    for number, (information, maximum) in enumerate(looks, start=1):
        review = monitor(
            design=design,
            past=past,
            information=information,
            max_information=maximum,
            remaining=design.schedule[number:],
            final=ends and number == len(looks),
        )
        past.append(UsedLook(**json.loads(json.dumps(asdict(review.used), allow_nan=False))))
        reviews.append(review)
    return reviews


@every_design
def test_looks_on_schedule_give_the_planned_bounds(design):
    planned = plan_boundaries(design)
    for review in run(design, (100, 300), (200, 300), (300, 300)):
        for side in ("efficacy_z", "futility_z", "harm_z", "drift"):
            assert getattr(review.boundaries, side) == pytest.approx(getattr(planned, side), abs=1e-6)


@every_design
@pytest.mark.parametrize(
    "looks",
    [
        [(70, 300), (160, 300), (161, 300), (250, 300), (340, 300)],
        [(130, 300), (240, 300)],
        [(110, 300), (290, 400), (395, 400)],
        [(90, 300), (180, 220), (221, 220)],
    ],
    ids=["added and overrun", "skipped and underrun", "larger maximum", "smaller maximum"],
)
def test_used_bounds_stand_and_alpha_adds_up(design, looks):
    reviews = run(design, *looks)
    for review in reviews:
        assert reviews[-1].boundaries.at(review.index) == review.bounds
        assert review.boundaries.cumulative_alpha[-1] == pytest.approx(design.alpha, abs=1e-9)
        assert review.boundaries.cumulative_beta[-1] == pytest.approx(1 - design.power, abs=1e-8)


def test_overrun_does_not_move_past_bounds():
    final = run(design_of(), (205, 387), (285, 387), (440, 387))[-1]
    assert final.boundaries.efficacy_z == pytest.approx((2.8669, 2.3930, 2.0306), abs=5e-5)


def test_an_interim_look_with_all_the_information_is_final():
    review = run(design_of(), (205, 387), (285, 387), (440, 387), ends=False)[-1]
    assert review.final
    assert review.reached_maximum
    assert review.bounds.efficacy == pytest.approx(2.0306, abs=5e-5)


def test_irregular_looks_match_rpact():
    # getDesignGroupSequential(typeOfDesign = "asOF", informationRates = c(0.22, 0.41, 0.58, 0.83, 1))
    final = run(design_of(), *((events, 100) for events in (22, 41, 58, 83, 100)))[-1]
    assert final.boundaries.efficacy_z == pytest.approx((4.637360, 3.311635, 2.737187, 2.230986, 2.039654), abs=2e-6)


def test_spending_after_a_larger_maximum():
    # last(2.9625880427, c(100, 180), 2 * pnorm(qnorm(0.0125) / sqrt(180 / 300))), then the same with 0.025 at 300
    final = run(design_of(), (100, 200), (180, 300), (300, 300))[-1]
    assert final.boundaries.efficacy_z[1:] == pytest.approx((2.7768715594, 1.9862994660), abs=1e-7)


def test_nothing_is_due_while_the_rule_is_behind_what_was_spent():
    reviews = run(design_of(), (100, 200), (150, 400), (400, 400))
    assert reviews[1].bounds.efficacy is None
    assert reviews[2].boundaries.cumulative_alpha[-1] == pytest.approx(0.025, abs=1e-10)


def test_constrained_shape_after_a_larger_maximum():
    # In R, uniroot for C in below(c(2.7242980086, C * c(0.75, 1)^-0.3), c(160, 345, 460)) = 0.975
    review = run(design_of((0.4, 0.7, 1), Unified(0.8)), (160, 400), (345, 460), ends=False)[-1]
    assert review.boundaries.efficacy_z == pytest.approx((2.7242980086, 2.2658608806, 2.0785076177), abs=1e-7)


def test_haybittle_peto_underrun():
    # last(c(3, 3), c(70, 150, 230), 0.025)
    final = run(design_of(efficacy=HaybittlePeto()), (70, 300), (150, 300), (230, 300))[-1]
    assert final.boundaries.efficacy_z == pytest.approx((3, 3, 1.9763839496), abs=1e-7)


def test_user_spending_runs_straight_between_the_planned_looks():
    (review,) = run(DESIGNS["user"], (150, 300), ends=False)
    assert review.boundaries.cumulative_alpha[0] == pytest.approx(0.0055)


def test_overtaken_looks_are_dropped_and_untested_bounds_absent():
    design = DESIGNS["spending"]
    review = monitor(
        design=design,
        past=[],
        information=210,
        max_information=300,
        remaining=design.schedule[1:],
        tests=designs.Tested(efficacy=False),
    )
    assert review.information == (210, 300)
    assert review.boundaries.efficacy_z == pytest.approx((None, 1.959964), abs=1e-6)
    assert review.boundaries.cumulative_beta[0] == pytest.approx(0.1 * 0.7**2)


@pytest.mark.parametrize("information", [100, 80, 0])
def test_information_that_fails_to_grow_is_explained(information):
    with pytest.raises(InformationDidNotGrow, match="nothing new to test"):
        run(design_of(), (100, 300), (information, 300))


def test_the_lower_side_of_a_two_sided_design():
    (review,) = run(design_of((0.5, 1), alpha=0.05, sides=2), (152, 230), ends=False)
    assert (review.bounds.harm, review.bounds.efficacy) == pytest.approx((-2.5222, 2.5222), abs=5e-5)
    verdict = classify(z=-3, bounds=review.bounds, sides=2)
    assert verdict.outcome == "harm"
    assert verdict.nominal_p == pytest.approx(0.0027, abs=5e-6)


@pytest.mark.parametrize(("z", "outcome"), [(2.5, "efficacy"), (1, "continue"), (0, "futility"), (-2, "harm")])
def test_a_bound_is_crossed_on_reaching_it(z, outcome):
    assert classify(z=z, bounds=Bounds(efficacy=2.5, futility=0, harm=-2)).outcome == outcome


def test_bounds_on_the_ratio_scale_respect_the_margin():
    (review,) = run(design_of((2 / 3, 1)), (200, 300), ends=False)
    statistic = Statistic(log(1.3 / 0.75) / 0.2, log(0.75), 0.2, log(1.3), "hazard-ratio", "lower")
    now, last = scaled_bounds(review, statistic)
    assert (now.status, last.status) == ("current", "projected")
    assert now.efficacy.effect == pytest.approx(1.3 * exp(-2.5093 * 0.2), abs=1e-5)
    assert now.efficacy.nominal_p == pytest.approx(0.006048, abs=1e-6)
    assert last.efficacy.effect == pytest.approx(1.3 * exp(-last.efficacy.z * 0.2 * sqrt(2 / 3)))


@pytest.mark.parametrize("name", ["spending", "binding spending", "binding shape"])
def test_simulated_subjects_hold_the_type_one_error(name):
    design, random, trials, rejected = DESIGNS[name], np.random.default_rng(20), 5000, 0
    schedules = 12
    for _ in range(schedules):
        interim = np.sort(random.choice(np.arange(40, 290), size=random.integers(1, 5), replace=False))
        sizes = np.append(interim, random.integers(291, 360))
        maxima = [300] + [int(random.integers(300, 340))] * len(interim)
        bounds = run(design, *zip(sizes.tolist(), maxima, strict=True))[-1].boundaries
        events = (random.random((2, trials, sizes[-1]), dtype=np.float32) < 0.4).cumsum(axis=2, dtype=np.int16)
        rates = events[:, :, sizes - 1] / sizes
        pooled = rates.mean(axis=0)
        z = (rates[0] - rates[1]) / np.sqrt(2 * pooled * (1 - pooled) / sizes)
        running = np.ones(trials, dtype=bool)
        for look in range(len(sizes)):
            crossed = running & (z[:, look] >= (bounds.efficacy_z[look] or np.inf))
            rejected += crossed.sum()
            running &= ~crossed & (z[:, look] > ((design.binding and bounds.futility_z[look]) or -np.inf))
    total = schedules * trials
    assert rejected / total == pytest.approx(0.025, abs=3 * sqrt(0.025 * 0.975 / total))
