"""The short cut to a posterior probability, against the general quadrature, which R's values hold in test_bayes.py."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.stats.bayes.joint import Marginal, over_control
from app.stats.bayes.nearly_normal import chance_of_lower
from app.stats.bayes.prior import Normal, Prior
from app.stats.bayes.slices import BinomialLikelihood

NORMALS = st.builds(Normal, st.floats(-5, 5), st.sampled_from([1e-4, 0.05, 1, 10, 1e4]))


@given(
    events=st.floats(5, 3000),
    ratio=st.floats(0.7, 1.4),
    others=st.tuples(st.integers(5, 5000), st.integers(5, 5000)),
    prior=st.builds(Prior, control_log_odds=NORMALS, log_odds_ratio=NORMALS),
)
def test_it_gives_the_general_answer_or_none(events, ratio, others, prior):
    arms = (BinomialLikelihood(each, each + rest) for each, rest in zip((events * ratio, events), others, strict=True))
    joint = over_control(*arms, prior)
    quick = chance_of_lower(joint)
    assert quick is None or quick == pytest.approx(Marginal(joint).chance_below(lambda odds: odds), abs=1e-9)


@pytest.mark.parametrize(("events", "answers"), [(4, False), (12, True), (255, True)])
def test_it_serves_ordinary_trials(events, answers):
    joint = over_control(BinomialLikelihood(events, 3000), BinomialLikelihood(1.2 * events, 3000), Prior())
    assert (chance_of_lower(joint) is not None) == answers
