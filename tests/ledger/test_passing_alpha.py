"""Families over a chain of reviews.

Bounds are from rpact 3.3.4, for the design, the alpha and the fractions t beside them:
    getDesignGroupSequential(typeOfDesign = "asP", alpha = alpha, informationRates = t)$criticalValues
"""

from math import e, log

from pytest import approx

from app.plans.amending import amendment_faults
from tests.ledger.scored_trial import ENDPOINTS, HARM, POCOCK, SCORE, Held, order, plan, rule, scores

SHARE = log(1 + (e - 1) / 2)
"""Of its alpha that Pocock's function spends by half of the information."""


def graph(first=0.8, second=0.2, other=None, **sections):
    weights = {"primary": first, "second": second}
    families = {"both": {"weights": weights, "transitions": {"primary": {"second": 1}, "second": {"primary": 1}}}}
    return plan(others={"second": other or rule("w", POCOCK)}, families=families, **sections)


def test_passed_alpha_solves_the_whole_boundary_again_beside_the_bound_that_was_used():
    interim = Held(graph(), scores(200, 1, 1), 1)
    second = Held(graph(), scores(400, 3, 2.1), 2, interim).closed.boundaries["second"]
    first, last = second.looks
    assert first.bounds.efficacy.z == approx(2.736951, abs=1e-5)  # alpha = 0.005, t = c(0.5, 1)
    assert [first.redrawn.z, last.bounds.efficacy.z] == approx([2.156999, 2.200977], abs=1e-5)  # alpha = 0.025
    assert (second.alpha, second.outcome) == (approx(0.025), "continue")


def test_alpha_that_arrives_late_rejects_on_an_earlier_z_with_no_new_look():
    early = graph(other=rule("w", POCOCK, looks={"Review 1": 200}))
    interim = Held(early, scores(200, 1, 2.1), 1)
    final = Held(early, scores(400, 3, 0), 2, interim)
    rejection = final.state.drawn_on["second"].rejection
    assert (interim.closed.boundaries["second"].outcome, "second" in final.closed.boundaries) == ("continue", False)
    assert (rejection.review, rejection.crossed_at, rejection.alpha) == ("Review 2", "Review 1", approx(0.025))


def test_a_hypothesis_without_alpha_crosses_nothing_but_is_watched_for_harm():
    waiting = graph(1, 0, rule("w", POCOCK, harm=HARM))
    good, bad = (Held(waiting, scores(200, 1, z), 1).closed.boundaries["second"] for z in (5, -3))
    assert (good.is_funded, good.outcome, good.rejection, bad.outcome) == (False, "continue", None, "harm")


def test_a_caution_does_not_pass_to_a_hypothesis_that_was_rejected_earlier():
    both = graph(0.5, 0.5, rule("w", POCOCK, maximum=800), primary=rule(looks={"Review 1": 200}))
    interim = Held(both, scores(200, 5, 1), 1)
    final = Held(both, scores(400, 5, 4), 2, interim)
    assert "The type I error holds only if" in final.cautions("second")
    assert final.cautions("primary") == ""


def test_a_hypothesis_behind_one_that_failed_its_last_look_is_said_to_be_lost():
    lost, waiting = (
        Held(graph(1, 0, primary=rule(looks=looks)), scores(200, 1, 5), 1).text
        for looks in ({"Review 1": 200}, {"Review 1": 200, "Review 2": 400})
    )
    assert "can no longer be shown" in lost and "bound that does not count yet" not in lost
    assert "can no longer be shown" not in waiting and "bound that does not count yet" in waiting


def test_a_later_rule_of_a_testing_order_waits_for_the_one_before():
    ordered = plan(others={"second": rule("w")}, analyses=order("primary", "second"))
    interim = Held(ordered, scores(200, 1, 4), 1)
    assert (interim.steps, interim.closed.boundaries["second"].outcome) == (["waiting", "waiting"], "continue")
    assert Held(ordered, scores(400, 3, 1), 2, interim).steps == ["shown", "shown"]
    assert Held(ordered, scores(400, 1, 4), 2, interim).steps == ["not-shown", "exploratory"]


def test_weights_that_an_amendment_moves_leave_room_for_what_was_spent():
    pocock = rule(efficacy=POCOCK)
    before, after = (graph(*weights, primary=pocock) for weights in ((0.2, 0.8), (1, 0)))
    assert amendment_faults([before], after, {1}) == []
    final = Held(after, scores(400, 1, 1), 2, Held(before, scores(200, 1, 1), 1))
    assert final.level("primary") == approx(0.025 - 0.02 * SHARE)


def test_a_hypothesis_added_to_a_family_shares_only_what_is_unspent():
    pocock = rule(efficacy=POCOCK)
    final = Held(graph(0.5, 0.5, primary=pocock), scores(400, 1, 1), 2, Held(plan(pocock), scores(200, 1), 1))
    assert final.level("second") == approx(0.025 - 0.025 * SHARE)
    assert (final.bounds()[-1], final.rule.outcome) == (None, "continue")


def test_redefining_a_later_step_costs_the_first_nothing():
    sections = {"others": {"second": rule("w", POCOCK)}, "analyses": order("primary", "second")}
    amended = plan(endpoints=ENDPOINTS | {"w": SCORE | {"column": "w", "better": "lower"}}, **sections)
    final = Held(amended, scores(400, 3, 0), 2, Held(plan(**sections), scores(200, 1, 1), 1))
    assert (final.level("primary"), final.level("second")) == approx((0.025, 0.025 - 0.025 * SHARE))


def test_a_hypothesis_that_returns_has_its_looks_and_pays_for_the_one_between():
    sizes = (100, 200, 400)
    on_y, on_w = (plan(rule(endpoint, POCOCK), sizes=sizes) for endpoint in "yw")
    second = Held(on_w, scores(200, 1, 1), 2, Held(on_y, scores(100, 1, 1), 1))
    final = Held(on_y, scores(400, 1, 1), 3, second)
    assert [look.information for look in final.state.drawn_on["primary"].looks] == [100, 400]
    assert final.level("primary") == approx(0.025 - second.level("primary") * SHARE)


def test_splitting_a_family_is_refused_and_gains_nothing():
    apart = plan(others={"second": rule("w", POCOCK)})
    assert len(amendment_faults([graph()], apart, {1})) == 2
    final = Held(apart, scores(400, 1, 1), 2, Held(graph(), scores(200, 1, 1), ["efficacy"]))
    assert final.level("primary") + final.level("second") <= 0.025 + 1e-12
