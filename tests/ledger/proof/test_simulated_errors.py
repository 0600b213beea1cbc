"""The chance of a false claim in simulated trials that use the bounds which the product printed."""

from functools import cache
from math import inf, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import multivariate_normal, norm

from tests.ledger.proof.mathematics import errors_by_look, weighted_z
from tests.ledger.proof.plans import OF, POCOCK, boundaries
from tests.ledger.proof.printed_error import bound_in_force
from tests.ledger.proof.scripted import held, version_of
from tests.ledger.proof.simulation import correlated_normals, null_z, rejections, standard_error, with_drift

ALPHA = 0.025
LIMIT = ALPHA + 3 * standard_error(ALPHA)
HALVES, SIZES = (0.5, 1.0), (200, 400)
OVERWHELMING = 6.0


def worst(name, errors):
    error = max(errors)
    print(f"\n{name}: {error:.5f} (standard error {standard_error(error):.5f})")
    return error


def graph(scores="yw", efficacy=(OF, POCOCK), **family):
    rules = {score: boundaries(score, method) for score, method in zip(scores, efficacy, strict=True)}
    return version_of(SIZES, scores, rules=rules, families={"efficacy": family})


def product_bounds(scores, *versions):
    """Ask the product for the bounds after each history of rejections. `versions` has the plan of each review."""

    @cache
    def review(number, rejected_at):
        earlier = review(number - 1, tuple(at * (at < number) for at in rejected_at)) if number > 1 else None
        z_values = {score: OVERWHELMING * (at == number) for score, at in zip(scores, rejected_at, strict=True)}
        return held(versions[number - 1], number, z_values, earlier)

    def bounds_after(number, rejected_at):
        today, table = review(number, rejected_at), np.full((len(scores), number), inf)
        for name, hypothesis in today.hypotheses.items():
            for look in today.account(name).looks:
                table[scores.index(hypothesis.column), look.position] = bound_in_force(look) or inf
        return table

    return bounds_after


def familywise_errors(bounds_after, correlation, *drifts):
    """A hypothesis is true where its drift is 0."""
    z = null_z(len(drifts[0]), HALVES, correlation)
    for each in drifts:
        yield rejections(with_drift(z, HALVES, each), bounds_after)[np.equal(each, 0)].any(axis=0).mean()


def test_the_recursion_agrees_with_the_multivariate_normal():
    information, upper = np.array([100, 104, 400]), (2.5, 2.4, 2.1)
    correlation = np.sqrt(np.minimum.outer(information, information) / np.maximum.outer(information, information))
    expected = 1 - multivariate_normal(cov=correlation, seed=1).cdf(upper)
    assert errors_by_look(tuple(information), upper)[-1] == approx(expected, abs=2e-5)


def test_solving_again_holds_the_error_where_catching_up_would_not():
    version = graph(holm={"y": 0.8, "w": 0.2})
    bounds_after, drifts = product_bounds("yw", version, version), [(0, 0), (2, 0), (2.5, 0), (3.5, 0), (0, 3)]
    used = bounds_after(1, (0, 0))[1, 0]
    caught_up = brentq(lambda last: errors_by_look(HALVES, (used, last))[-1] - ALPHA, 1.9, 2.3)
    assert (bounds_after(2, (2, 0))[1, 1], caught_up) == approx((2.201, 1.982), abs=5e-4)

    def catching_up(number, rejected_at):
        return [[inf, inf], [used, caught_up]] if rejected_at == (2, 0) else bounds_after(number, rejected_at)

    assert worst("Solving again", familywise_errors(bounds_after, 0.8, *drifts)) <= LIMIT
    assert worst("Catching up", familywise_errors(catching_up, 0.8, *drifts[1:4])) == approx(0.029, abs=1e-3)


def test_a_graph_of_three_holds_the_error_whichever_are_true():
    transitions = {"y": {"w": 0.5, "v": 0.5}, "w": {"v": 1}, "v": {"y": 1}}
    version = graph("ywv", (OF, POCOCK, POCOCK), weights={"y": 0.7, "w": 0.3, "v": 0}, transitions=transitions)
    bounds_after = product_bounds("ywv", version, version)
    drifts = [(0, 0, 0), (3, 0, 0), (0, 3, 0), (3.5, 3.5, 0), (0, 4, 4), (6, 0, 6)]
    errors = [error for each in (0, 0.8) for error in familywise_errors(bounds_after, each, *drifts)]
    assert 0.024 < worst("A graph of three", errors) <= LIMIT


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ({"holm": {"y": 0.2, "w": 0.8}}, {"order": ["y", "w"]}),
        ({"order": ["y", "w"]}, {"order": ["w", "y"]}),
    ],
    ids=["weights moved", "order reversed"],
)
def test_an_amended_graph_holds_the_error(before, after):
    bounds_after = product_bounds("yw", *(graph(efficacy=(POCOCK, POCOCK), **each) for each in (before, after)))
    errors = [error for each in (-0.5, 0.8) for error in familywise_errors(bounds_after, each, (0, 0), (3, 0), (0, 3))]
    assert 0.02 < worst("An amended graph", errors) <= LIMIT


def test_a_turned_rule_holds_the_error_however_its_endpoints_are_related():
    versions = (version_of(SIZES, "yw", rules={"rule": boundaries(score, POCOCK)}) for score in "yw")
    bounds_after = product_bounds("yw", *versions)
    errors = [error for each in (-0.9, 0, 0.8) for error in familywise_errors(bounds_after, each, (0, 0))]
    assert 0.024 < worst("A turned rule", errors) <= LIMIT


@pytest.mark.parametrize("efficacy", [OF, POCOCK], ids=["O'Brien-Fleming", "Pocock"])
def test_a_step_after_an_early_stop_holds_the_error_where_the_full_alpha_would_not(efficacy):
    order = [{"type": "testing-order", "steps": [{"rule": "lead"}, {"endpoint": "w"}]}]
    version = version_of(SIZES, "yw", rules={"lead": boundaries("y", efficacy)}, analyses=order)
    crossing, flat = {"y": OVERWHELMING, "w": 0}, {"y": 0, "w": 0}
    stopped = held(version, 2, crossing, held(version, 1, crossing), size=204, is_stopped=True)
    completed = held(version, 2, crossing, held(version, 1, flat))
    interim, final = (row.bounds.efficacy.z for row in completed.results.closed.boundaries["lead"].looks)
    steps = [each.results.supporting.found[0].steps[1].standard.efficacy_z for each in (stopped, completed)]
    fractions, errors, unadjusted = (0.5, 0.51, 1.0), [], []
    for correlation in (0.5, 0.8, 0.95):
        z = null_z(2, fractions, correlation)
        for drift in (1, 1.5, 2, 2.5, 3, 5):
            lead, step = with_drift(z, fractions, (drift, 0))
            stops, is_shown = lead[0] >= interim, lead[2] >= final
            for found, (early, late) in ((errors, steps), (unadjusted, [norm.isf(ALPHA)] * 2)):
                found.append(np.where(stops, step[1] >= early, is_shown & (step[2] >= late)).mean())
    assert worst("A step after a stop", errors) <= LIMIT
    assert worst("The same at the full alpha", unadjusted) > 0.03


def zoned(limits, test):
    zone = {"type": "promising-zone", "boundaries": "y", "zone": limits, "target_power": 0.9, "maximum": 1600}
    rules = {score: boundaries(score, OF) for score in "yw"}
    return version_of(SIZES, "yw", rules=rules | {"zone": zone | {"test": test}})


def chosen_size(z, final_bound, limits, test):
    """Apply the rule of Mehta and Pocock (2011) at 200 of 400 subjects, for 90% power with at most 1,600."""
    sizes = np.arange(400, 1601)
    # The final z is the interim one times the root of this share, plus the second stage's times the root of the rest.
    share = 0.5 if test == "weighted" else 200 / sizes
    enough = (final_bound + norm.isf(0.1) * np.sqrt(1 - share)) / (
        share**0.5 + np.sqrt((1 - share) * (sizes / 200 - 1))
    )
    power = norm.cdf(2 * z - final_bound * sqrt(2))
    wanted = sizes[np.minimum(np.searchsorted(-enough, -z), len(sizes) - 1)]
    return np.where((limits[0] <= power) & (power < limits[1]), wanted, 400)


def after_a_zone(limits, test, drift):
    """Give a final review after an increase, and both rules' errors: by the tests that they used, and unweighted."""
    version = zoned(limits, test)
    interim = held(version, 1, {"y": 1.2, "w": 0.5})
    [increase] = interim.results.closed.proposals
    final = held(version, 2, {"y": 3, "w": 1}, interim, size=increase.size + increase.size % 2, adaptations=(increase,))
    results = [final.results.closed.boundaries[score] for score in "yw"]
    assert increase.size == approx(int(chosen_size(1.2, results[0].current.bounds.efficacy.z, limits, test)), abs=1)
    assert results[1].z == approx(weighted_z(0.5, 200, 1, results[1].information, 400))
    first, second = correlated_normals(2, 2, 0.8).transpose(1, 0, 2)
    drifts = np.array([[drift], [0]])
    interim_z = first + drifts * sqrt(0.5)
    early, late = np.array([[row.bounds.efficacy.z for row in each.looks] for each in results]).T[:, :, None]
    size = chosen_size(interim_z[0], late[0, 0], limits, test)
    ordinary = (
        interim_z * sqrt(200) + (second + drifts * np.sqrt((size - 200) / 400)) * np.sqrt(size - 200)
    ) / size**0.5
    used = np.where([[each.is_weighted] for each in results], weighted_z(interim_z, 200, ordinary, size, 400), ordinary)
    return final, *(((interim_z >= early) | (z >= late)).mean(axis=1) for z in (used, ordinary))


@pytest.mark.parametrize("test", ["weighted", "conventional"])
def test_a_second_rule_holds_the_error_after_a_promising_zone(test):
    _, (_, error), (_, unweighted) = after_a_zone((0.1, 0.9), test, drift=1.5)
    assert 0.024 < worst("A second rule after a zone", [error]) <= LIMIT
    assert worst("The same unweighted", [unweighted]) == approx(0.0283, abs=5e-4)


@pytest.mark.parametrize(("limits", "holds"), [((0.33, 0.9), True), ((0.02, 0.5), False)])
def test_a_conventional_zone_holds_the_error_or_the_verdict_says_that_it_does_not(limits, holds):
    final, (error, _), _ = after_a_zone(limits, "conventional", drift=0)
    warns = "does not keep the type I error" in " ".join(final.report.sections[0].blocks[0].sentences)
    assert (worst("A conventional zone", [error]) <= LIMIT, warns) == (holds, not holds)
