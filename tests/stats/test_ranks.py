import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import mannwhitneyu

from app.stats.comparison import two_sided_p
from app.stats.estimable import NotEstimable
from app.stats.rank_sum import hodges_lehmann_shift, rank_sum_z
from app.stats.roc import roc_curve

values = st.lists(
    st.integers(-20, 20).map(lambda tenths: tenths / 10) | st.floats(-1e12, 1e12), min_size=2, max_size=25
)


@given(values, values)
def test_the_shift_is_the_median_of_all_pairs(treatment, control):
    assert hodges_lehmann_shift(treatment=treatment, control=control) == np.median(
        np.subtract.outer(treatment, control)
    )


def test_the_shift_of_billions_of_pairs():
    control = np.arange(100_000) / 8
    assert hodges_lehmann_shift(treatment=control + 2.5, control=control) == 2.5


@given(values, values)
def test_the_rank_sum_test_matches_scipy_and_mirrors(treatment, control):
    z = rank_sum_z(treatment=treatment, control=control, better="higher")
    assert z == rank_sum_z(treatment=control, control=treatment, better="lower")
    if not isinstance(z, NotEstimable):
        assert two_sided_p(z) == approx(mannwhitneyu(treatment, control, method="asymptotic").pvalue)


@given(values, values)
def test_the_auc_is_the_share_of_pairs_in_order(cases, controls):
    curve = roc_curve(score=cases + controls, truth=[1] * len(cases) + [0] * len(controls))
    assert curve.auc == approx((np.sign(np.subtract.outer(cases, controls)).mean() + 1) / 2)


def test_the_direction_of_a_score_is_never_guessed():
    assert roc_curve(score=[1, 2, 3, 4], truth=[1, 1, 0, 0]).auc == 0


def test_one_case_is_too_few_for_a_curve():
    assert isinstance(roc_curve(score=[1, 2, 3], truth=[0, 0, 1]), NotEstimable)
