"""The exact test of a split of cases, and its bounds. R's values are from R 4.2."""

from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr

from app.stats.comparison import SuperiorityMargin
from app.stats.estimable import NotEstimable
from app.stats.event_rates import Exposure
from app.stats.exact.binomial import binomial_chances
from app.stats.exact.case_split import split_cases
from app.stats.exact.split_bounds import SplitBound, SplitModel
from app.stats.exact.split_comparison import compare_case_split
from app.stats.operating.splits import SplitLook, sum_splits

THIRTY = SuperiorityMargin(0.3)
TREATED = [Exposure(3, 100), Exposure(5, 40), Exposure(0, 7)]
UNTREATED = [Exposure(14, 90), Exposure(20, 85), Exposure(6, 30)]


def compared(treatment, control, **more):
    return compare_case_split(treatment=[Exposure(*treatment)], control=[Exposure(*control)], **more)


@pytest.mark.parametrize(
    ("treatment", "control", "margin", "z"),
    [
        # -qnorm(poisson.test(cases, times, r = 1 - null, alternative = "less")$p.value)
        ((12, 100), (28, 100), THIRTY, 1.283635863),
        ((12, 100), (28, 100), 0.1, 2.695734551),
        ((0, 300), (9, 150), 0.0, 3.88671358),
        ((10, 1), (4990, 1), 0.0, 82.3449498),
        # qnorm(poisson.test(c(9, 0), c(100, 100), alternative = "greater")$p.value)
        ((9, 100), (0, 100), 0.0, -2.885634912),
    ],
)
def test_z_is_the_deviate_of_the_exact_p(treatment, control, margin, z):
    assert compared(treatment, control, margin=margin).statistic.z == approx(z, rel=1e-6)


def test_strata_are_those_of_the_conditional_likelihood():
    found = compare_case_split(treatment=TREATED, control=UNTREATED, margin=THIRTY)
    # 1 - exp(coef(glm(cbind(x1, x0) ~ offset(log(t1 / t0)), binomial))), and tails summed over expand.grid
    assert (found.estimate.value, found.statistic.z, *found.estimate.interval) == approx(
        (0.687224652, 2.003207917, 0.3101303599, 0.8753501753), rel=1e-8
    )
    assert SplitModel.of_strata(list(zip(TREATED, UNTREATED, strict=True)), 0.3).z(48)[8] == approx(2.003207917)


def test_a_stratum_without_time_in_an_arm_is_left_out_and_noted():
    found = compare_case_split(treatment=[*TREATED, Exposure(0, 0)], control=[*UNTREATED, Exposure(4, 9)])
    assert (found.estimate.value, len(found.notes)) == (approx(0.687224652), 1)


@pytest.mark.parametrize(("treatment", "control"), [((0, 5), (0, 5)), ((0, 0), (3, 5))])
def test_without_cases_or_time_nothing_is_estimable(treatment, control):
    assert isinstance(compared(treatment, control).statistic, NotEstimable)


def test_one_stratum_agrees_with_the_beta_formulas_and_with_the_bounds():
    random = np.random.default_rng(3)
    for _ in range(40):
        treated, untreated, ratio = int(random.integers(0, 60)), int(random.integers(1, 90)), random.lognormal(0, 2)
        found = compared((treated, ratio), (untreated, 1), margin=THIRTY, alpha=1e-4)
        plain = split_cases(treatment=Exposure(treated, ratio), control=Exposure(untreated, 1), alpha=1e-4).efficacy
        assert (found.estimate.value, *found.estimate.interval) == approx((plain.value, *plain.interval), rel=1e-7)
        assert found.statistic.z == approx(SplitModel(ratio, 0.3).z(treated + untreated)[treated], abs=1e-8)


@pytest.mark.parametrize(("cases", "ratio"), [(1, 1), (7, 2), (32, 1), (164, 0.5)])
def test_neither_tail_of_z_is_heavier_than_the_normal(cases, ratio):
    model = SplitModel(ratio, 0.3)
    z, chances = model.z(cases), binomial_chances(cases, model.null_share)
    for bound in np.linspace(0.01, 4, 50):
        assert max(chances[z >= bound].sum(), chances[z <= -bound].sum()) <= ndtr(-bound) + 1e-12


def test_the_sums_are_those_of_every_path():
    limits = [{"efficacy": None, "futility": 2, "harm": 3}, {"efficacy": 1, "futility": 3, "harm": 4}, {"efficacy": 3}]
    looks = [
        SplitLook(review=k, size=n, cases=n, bounds={kind: SplitBound(n, each, 0) for kind, each in limit.items()})
        for k, (n, limit) in enumerate(zip((3, 6, 9), limits, strict=True))
    ]
    counted = {"efficacy": [0, 0, 0], "futility": [0, 0, 0], "harm": [0, 0, 0]}
    for path in product((0, 1), repeat=9):
        for k, limit in enumerate(limits):
            seen, most = sum(path[: 3 * k + 3]), limit["efficacy"]
            crossed = ["efficacy"] if most is not None and seen <= most else []
            if crossed := crossed + [kind for kind in ("harm", "futility") if seen >= limit.get(kind, 99)]:
                counted[crossed[0]][k] += 0.4 ** sum(path) * 0.6 ** (9 - sum(path))
                break
    found = sum_splits(looks, share=0.4, reviews=3, obey_futility=True)
    assert {kind: list(getattr(found, kind)) for kind in counted} == {k: approx(v) for k, v in counted.items()}
