"""A chain's verdicts are those of the `graph` calculator, which goes by sequential p-values and knows no ledger."""

from random import Random

import pytest
from pytest import approx
from scipy.stats import norm

from app.calculators.graph import CALCULATORS
from tests.ledger.proof.machine import EFFORT
from tests.ledger.proof.plans import SPENDING, boundaries, draw_graph
from tests.ledger.proof.scripted import held, version_of
from tests.ledger.proof.snapshots import SCORES

SIZES = (120, 240, 360)


@pytest.mark.parametrize("seed", range(5 * EFFORT))
def test_each_review_rejects_and_leaves_what_the_calculator_does(seed):
    random = Random(seed)
    family = draw_graph(random, list(SCORES))
    times = {score: random.choice([[1 / 3, 2 / 3, 1], [0.5, 0.9, 1], [0.2, 0.5, 1]]) for score in SCORES}
    rules = {score: boundaries(score, random.choice(SPENDING), spending_time=times[score]) for score in SCORES}
    version, review = version_of(SIZES, SCORES, rules=rules, families={"efficacy": family}), None
    sizes = [size + random.choice([-20, 0, 30]) for size in SIZES]
    z_values = {score: [random.gauss(2.3, 0.5) for _ in SIZES] for score in SCORES}
    for number, size in enumerate(sizes, start=1):
        review = held(version, number, {score: z[number - 1] for score, z in z_values.items()}, review, size=size)
        hypotheses = [
            {
                "weight": family["weights"][score],
                "efficacy": rules[score]["efficacy"],
                "information": [each / max(sizes) for each in sizes[:number]],
                "spending_time": times[score][:number],
                "p": norm.sf(z_values[score][:number]).tolist(),
            }
            for score in SCORES
        ]
        transitions = [[family["transitions"].get(one, {}).get(other, 0) for other in SCORES] for one in SCORES]
        expected = CALCULATORS[0].run({"hypotheses": hypotheses, "transitions": transitions})
        accounts = [review.account(score) for score in SCORES]
        assert [bool(each.rejection) for each in accounts] == expected["rejected"]
        assert [0 if each.rejection else review.state.level(each).held for each in accounts] == approx(
            expected["alpha_held"]
        )
