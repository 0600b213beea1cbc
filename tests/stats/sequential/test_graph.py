"""Alpha that passes along a graph. Expected weights are worked out from Algorithm 1 of Bretz and others (2009)."""

from fractions import Fraction
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.stats.estimable import InvalidInput
from app.stats.sequential.graph import AlphaGraph
from app.stats.sequential.sequential_p import rejected_by

TWO_DOSES = AlphaGraph(
    {"a": 0.5, "b": 0.5, "c": 0, "d": 0},
    {"a": {"b": 0.5, "c": 0.5}, "b": {"a": 0.5, "d": 0.5}, "c": {"b": 1}, "d": {"a": 1}},
)


def bretz(weights, matrix, rejected):
    """The paper's update, in exact fractions."""
    left = set(range(len(weights)))
    for j in rejected:
        left.remove(j)
        weights = {i: weights[i] + weights[j] * matrix[j][i] for i in left}
        loop = {i: matrix[i][j] * matrix[j][i] for i in left}
        matrix = {
            i: {
                k: 0 if i == k or loop[i] == 1 else (matrix[i][k] + matrix[i][j] * matrix[j][k]) / (1 - loop[i])
                for k in left
            }
            for i in left
        }
    return weights


def shares(parts):
    """The last part is the one that is given up."""
    return [Fraction(part, sum(parts) or 1) for part in parts[:-1]]


PARTS = st.lists(st.sampled_from([0, 0, 1, 2, 1000]), min_size=5, max_size=5)


@given(PARTS, st.lists(PARTS, min_size=4, max_size=4), st.permutations(range(4)), st.integers(1, 3))
def test_the_update_is_that_of_the_paper(weights, rows, order, count):
    weights = shares(weights)
    matrix = [shares([0 if i == j else part for j, part in enumerate(row)]) for i, row in enumerate(rows)]
    graph = AlphaGraph(
        {str(i): float(weight) for i, weight in enumerate(weights)},
        {str(i): {str(j): float(share) for j, share in enumerate(row) if share} for i, row in enumerate(matrix)},
    )
    expected = {str(i): float(weight) for i, weight in bretz(weights, matrix, order[:count]).items()}
    assert graph.without(*map(str, order[:count])).weights == pytest.approx(expected, abs=1e-9)


def test_a_rejection_reroutes_the_transitions():
    after = TWO_DOSES.without("a", "unknown", "a")
    assert after.weights == {"b": 0.75, "c": 0.25, "d": 0}
    assert after.transitions["b"] == pytest.approx({"c": 1 / 3, "d": 2 / 3})


def test_a_closed_loop_passes_nothing_and_a_tiny_transition_passes_all():
    loop = AlphaGraph({"a": 0.5, "b": 0.5, "c": 0}, {"a": {"b": 1}, "b": {"a": 1}})
    assert loop.most("c") == 0
    leaking = AlphaGraph(loop.weights, {"a": {"b": 1}, "b": {"a": 1 - 1e-12, "c": 1e-12}})
    for order in permutations("ab"):
        assert leaking.without(*order).weights["c"] == pytest.approx(1, abs=1e-12)


def test_the_short_forms():
    weights = {"a": 0.5, "b": 0.3, "c": 0.2}
    assert AlphaGraph.holm(weights).without("a").weights == pytest.approx({"b": 0.6, "c": 0.4})
    assert AlphaGraph.fixed_order("abc").without("a").weights == {"b": 1, "c": 0}
    assert [AlphaGraph.fallback(weights).most(name) for name in "abc"] == pytest.approx([0.5, 0.8, 1])


def test_holm_rejects_as_r_does():
    # R: p.adjust(c(0.008, 0.012, 0.03), "holm") is 0.024, 0.024, 0.030.
    holm = AlphaGraph.holm(dict.fromkeys("abc", 1 / 3))
    assert rejected_by(holm, 0.025, {"a": 0.008, "b": 0.012, "c": 0.03}) == ["a", "b"]


def test_a_hypothesis_without_alpha_is_not_rejected():
    assert rejected_by(AlphaGraph.fixed_order("ab"), 0.025, {"a": 0.1, "b": 0.0}) == []


@pytest.mark.parametrize(
    ("weights", "transitions"),
    [({"a": 0.6, "b": 0.6}, {}), ({"a": -0.1}, {}), ({"a": 1}, {"a": {"a": 1}}), ({"a": 1}, {"a": {"b": 1, "c": 0.1}})],
)
def test_a_graph_that_would_make_alpha_is_refused(weights, transitions):
    with pytest.raises(InvalidInput):
        AlphaGraph(weights, transitions)
