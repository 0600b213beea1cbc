"""The nine rules of docs/methods/ledger.md, as checks on the latest review of a chain.

They know a hypothesis, its data and its z from what was drawn, and work out levels and bounds for themselves.
"""

import re
from dataclasses import replace

from pytest import approx

from app.ledger.cautions.gathering import cautions_on
from app.reports.html import standalone_html
from app.stats.sequential.multi_arm import multi_arm_boundaries
from tests.ledger.proof.cautions_due import cautions_due
from tests.ledger.proof.direct import analysed
from tests.ledger.proof.first_page import first_page_text, has_label_to_itself, has_verdict, said_of, verdicts_on
from tests.ledger.proof.hypotheses import families_of, rules_of, steps_of
from tests.ledger.proof.mathematics import errors_by_look, spent_by, weighted_z, weights_after
from tests.ledger.proof.printed_error import alpha_of, bound_in_force, is_shared, worst_error
from tests.ledger.proof.results import carries_harm_over, looks_of, result_of, review_with_a_zone
from tests.support.reviews import text_of

ROUNDING = 1e-6
"""Of an error rate. Both the product and the check integrate numerically."""


def used_bounds_stay_on_record(review):
    """Rule 1. A look gives way only to one on the same data, to its overrun or, if it was assumed, to a real one."""
    before = review.request.corrects or review.request.previous
    assert before is None or review.results.ledger[: len(before.results.ledger)] == before.results.ledger
    for name, hypothesis in review.hypotheses.items():
        account = review.account(name)
        kept = [_as_used(look) for look in account.looks]
        for look in _looks_when_last_tested(review, hypothesis):
            if _as_used(look) not in kept:
                assert _as_used(look) in map(_as_used, account.replaced), f"{name} has lost a look"
                [heir] = [each for each in review.new_looks(name) if each.part == look.part]
                may_go = look.source == "assumed" or heir.basis == "overrun" or not look.tested_efficacy
                assert may_go or _data_of(review, hypothesis, look) == _data_of(review, hypothesis, heir)
        if result := result_of(review, name):
            rows = [row.bounds for row in result.looks if not row.is_former]
            shown = [tuple(bound and bound.z for bound in (row.efficacy, row.futility, row.harm)) for row in rows]
            for used in (look.used for look in account.looks):
                assert (used.efficacy_z, used.futility_z, used.harm_z) in shown, f"{name} shows other bounds"


def each_boundary_follows_its_spending_function(review):
    """Rules 1 and 2. Each bound spends what is due at its level, given those before it, and none catches up."""
    for name, hypothesis in review.hypotheses.items():
        for looks in _by_part(review.account(name).looks) if hypothesis.kind in _SEQUENTIAL else ():
            looks = [look for look in looks if look.basis != "overrun"]
            tested = [look for look in looks if bound_in_force(look) is not None]
            if any(is_shared(look) for look in tested) and not review.is_amended:
                _shares_the_familywise_bounds(tested)
            if (
                not tested
                or any(look.is_binding or is_shared(look) for look in looks)
                or review.account(name).sums_p_values
            ):
                continue
            errors = errors_by_look(
                tuple(look.used.information for look in tested),
                tuple(map(bound_in_force, tested)),
                tuple(-bound_in_force(look) if look.sides == 2 else None for look in tested),
            )
            for look, error in zip(tested, errors, strict=True):
                used, level = look.used, look.standing_alpha
                time = used.spending_time or used.information / used.max_information
                due = level if used.final else spent_by(look.rule.method, look.rule.parameters, level, time)
                due = None if look.rule.is_stated and not look.rule.parameters["adjusts_last"] else due
                assert due is None or error == approx(due, abs=10 * ROUNDING), f"{name} at {look.review}"
            assert tested[0].standing_alpha >= tested[-1].standing_alpha - 1e-12, f"{name} has caught up"


def _shares_the_familywise_bounds(looks):
    """The calculator is held to mvtnorm by the reference cases."""
    fractions = [look.used.information / look.used.max_information for look in looks]
    times = [1 if look.used.final else fraction for look, fraction in zip(looks, fractions, strict=True)]
    if times == sorted(times) and len({look.used.max_information for look in looks}) == 1:
        rule = looks[0].rule.for_engine().spending
        common = multi_arm_boundaries(treatments=2, fractions=fractions, efficacy=rule, spending_times=times)
        assert list(map(bound_in_force, looks)) == approx(common, abs=2e-3)


def alpha_passes_along_the_graph(review):
    """Rule 2. Until an amendment, each hypothesis that is not rejected is tested at just what the graph gives it."""
    if review.is_amended:
        return
    for alpha, weights, transitions in families_of(review.plan):
        rejected = [name for name in weights if review.account(name).rejection]
        for name, weight in weights_after(weights, transitions, rejected).items():
            if review.hypotheses[name].carries_alpha and not review.hypotheses[name].set_aside:
                for look in (each for each in review.account(name).looks if each.tested_efficacy):
                    level = look.standing_alpha if bound_in_force(look) is not None else 0
                    assert level == approx(alpha * weight), f"{name} at {look.review}"


def no_family_spends_more_than_its_alpha(review):
    """Rules 3 and 9. Fixed interim bounds alone can overspend, and the report must then say so."""
    error, true = worst_error(review)
    if error > alpha_of(review) + ROUNDING:
        assert "more than the plan's" in first_page_text(review), f"The error is {error:.5f} if these are true: {true}"
        looks = [look for each in review.state.accounts.values() for look in each.looks]
        assert any(look.rule.method in ("haybittle-peto", "stated") for look in looks), (
            f"The error is {error:.5f}: {true}"
        )


def a_claim_is_made_just_when_a_bound_is_crossed(review):
    """Rule 4. A rejection needs a crossing, a crossing makes one, and it is never taken back."""
    earlier = review.request.previous.rejected if review.request.previous else set()
    for name, hypothesis in review.hypotheses.items():
        account = review.account(name)
        if hypothesis.claim in earlier:
            assert account.rejection, f"{name} is no longer rejected"
        elif hypothesis.carries_alpha:
            assert bool(account.rejection) == _has_crossed(account, hypothesis), name
        elif account.rejection:
            beliefs = [look.posterior for look in account.looks if look.posterior.threshold]
            assert any(each.probability > each.threshold for each in beliefs), name


def nothing_contradicts_a_verdict(review):
    """Rule 4. The rule's result, its step in a testing order and the report's first page all say the same."""
    for name in review.hypotheses:
        is_rejected, result = bool(review.account(name).rejection), result_of(review, name)
        if result and result.outcome != "harm":
            assert (result.outcome == "efficacy") == is_rejected, name
        for verdict in verdicts_on(review, name) if review.hypotheses[name].kind == "boundaries" else ():
            if has_label_to_itself(review, name):
                assert is_rejected or (verdict.tone != "good" and "efficacy bound is crossed" not in verdict.headline)
                assert not (is_rejected and re.search("not crossed|no bound is|cannot be judged", verdict.headline))
    for order in review.results.supporting.found.values():
        for name, step in zip(steps_of(review.plan), order.steps, strict=True):
            assert (step.status == "shown") == bool(review.account(name).rejection), name
    for pair in review.results.closed.diagnostic.pairs if review.results.closed.diagnostic else ():
        assert bool(pair.shown_at) == bool(review.account(pair.name).rejection), pair.name


def statistics_are_of_one_hypothesis(review):
    """Rule 5. Every z on record is that of this hypothesis and cohort, in the data of its own review."""
    for name, hypothesis in review.hypotheses.items():
        looks = [look for look in review.account(name).looks if look.z is not None]
        for look in looks:
            then = review.chain[look.position]
            assert hypothesis in then.hypotheses.values(), f"{name} has the look of another hypothesis"
            if hypothesis.unit == "subjects":
                assert look.information == then.request.data.information(hypothesis, look.part)
            assert look.is_weighted or look.z == approx(then.request.data.z(hypothesis, look.part), abs=1e-6)
        if result := result_of(review, name):
            own = {look.z for look in (*looks, *review.account(name).replaced)}
            assert {row.z for row in result.looks} <= {None, *own}, name


def each_bound_that_is_due_is_judged(review):
    """Rule 6. Harm is always tested. So is efficacy, if it has alpha and new data and no adaptation forbids it."""
    occasion = review.request.occasion
    if review.request.is_stopped and occasion.number is None:
        # The verdict at an accepted stop stands until the final analysis.
        return
    for name, rule in rules_of(review.plan, "boundaries").items():
        is_listed = not rule.get("looks") or occasion.name in rule["looks"]
        if rule.get("only_if_stopping") or occasion.stopping_at or not is_listed:
            continue
        result, hypothesis = result_of(review, name), review.hypotheses[name]
        if "efficacy" in occasion.tests if rule.get("sides") == 2 else rule.get("harm") and "harm" in occasion.tests:
            assert result and result.current.bounds.harm, f"{name} is not tested for harm"
            crosses = review.request.data.z(hypothesis) <= result.current.bounds.harm.z
            was_stopped_for_harm = result.basis == "overrun" and any(
                look.outcome == "harm" for look in review.account(name).replaced
            )
            stands = was_stopped_for_harm or carries_harm_over(review, name)
            assert (result.outcome == "harm") == crosses or (stands and not crosses), name
        past = [look for look in review.account(name).looks if look not in review.new_looks(name)]
        has_grown = all(look.information < review.request.data.information(hypothesis) for look in past)
        is_plain = not any(look.is_last for look in past) and not review_with_a_zone(review.request.previous)
        if "efficacy" in occasion.tests and has_grown and is_plain and not review.is_amended:
            assert result and not result.untested, f"{name} is not tested"


def an_adaptation_fixes_the_final_test(review):
    """Rule 7. After a size was chosen from a result, a test is the planned one, is weighted, or carries a caution."""
    interim = review_with_a_zone(review.request.previous)
    if interim is None:
        return
    is_resized = any(each.kind == "size" and each.review == interim.number for each in review.request.adaptations)
    for name, hypothesis in review.hypotheses.items():
        for look in (each for each in review.new_looks(name) if each.tested_efficacy and each.decides):
            firsts = [each for each in looks_of(interim, hypothesis, is_new=True) if each.part == look.part]
            if look.is_weighted:
                [first, *_], data = firsts, review.request.data
                stages = first.z, first.information, data.z(hypothesis, look.part), look.information
                assert look.z == approx(weighted_z(*stages, first.used.max_information), abs=1e-6), name
            if look.basis == "adapted":
                assert look.used.max_information == approx(firsts[0].used.max_information), name
                assert review.account(name).sums_p_values or look.used.information == look.used.max_information, name
                assert (
                    look.is_weighted
                    or review.account(name).sums_p_values
                    or _may_be_unweighted(interim, hypothesis, look)
                ), name
            elif is_resized and look.basis != "overrun" and hypothesis.carries_alpha:
                assert "The size was chosen" in said_of(review, name), f"{name} ignores the adaptation"


def a_correction_is_the_review_over_again(review):
    """Rule 8. But for its cautions, it gives what the review would have given with the right data."""
    request = review.request
    if request.corrects is None:
        return
    first = request
    while first.corrects:
        first = first.corrects.request
    if first.version is request.version:
        again = analysed(replace(request, corrects=None))
        for part in (
            "boundaries",
            "bayesian",
            "diagnostic",
            "proposals",
            "trails",
            "one_sample",
            "unblinded_reestimation",
        ):
            assert getattr(review.results.closed, part) == getattr(again.closed, part), part
        assert review.results.open.adaptations == again.open.adaptations


def a_lost_error_rate_is_said_beside_the_verdict(review):
    """Rule 9. The causes are found here from the chain's own course, and each must be told at every later review."""
    for name, hypothesis in review.hypotheses.items():
        said = said_of(review, name)
        if not has_verdict(review, name):
            continue
        for words in cautions_due(review, name, hypothesis):
            assert words in said, f"{name} lacks the caution “{words}”"
        for caution in cautions_on(review.state, name):
            assert re.sub("^This rests on “.*?”. ", "", caution) in said, (
                f"The report lacks a caution on {name}: {caution}"
            )
            assert not has_label_to_itself(review, name) or all(v.tone != "good" for v in verdicts_on(review, name))


def the_report_has_no_missing_number(review):
    assert not re.search(r"\b(nan|inf|None(?! yet)|NaT)\b", text_of(standalone_html(review.report)))


CHECKS = (
    used_bounds_stay_on_record,
    each_boundary_follows_its_spending_function,
    alpha_passes_along_the_graph,
    no_family_spends_more_than_its_alpha,
    a_claim_is_made_just_when_a_bound_is_crossed,
    nothing_contradicts_a_verdict,
    statistics_are_of_one_hypothesis,
    each_bound_that_is_due_is_judged,
    an_adaptation_fixes_the_final_test,
    a_correction_is_the_review_over_again,
    a_lost_error_rate_is_said_beside_the_verdict,
    the_report_has_no_missing_number,
)
_SEQUENTIAL = ("boundaries", "if-stopping", "accuracy")


def _as_used(look):
    return look.model_copy(update={"redrawn": None})


def _by_part(looks):
    return [[look for look in looks if look.part == part] for part in dict.fromkeys(look.part for look in looks)]


def _looks_when_last_tested(review, hypothesis):
    return next(filter(None, (looks_of(each, hypothesis) for each in reversed(review.chain[:-1]))), [])


def _data_of(review, hypothesis, look):
    return review.chain[look.position].request.data.fingerprint(hypothesis, look.part)


def _has_crossed(account, hypothesis):
    """Both parts of a pair must cross at one review, unless one of them has had its last look."""
    parts = ("sensitivity", "specificity") if hypothesis.kind == "accuracy" else ("",)
    bounded = [look for look in account.looks if look.decides and None not in (look.z, bound_in_force(look))]
    crossing = [look for look in bounded if look.z >= bound_in_force(look)]
    return any(
        {each.part for each in crossing if each.position == at or (each.is_last and each.position < at)} == set(parts)
        for at in {look.position for look in crossing}
    )


def _may_be_unweighted(interim, hypothesis, look):
    """Only the rule that chose the size can have the conventional test, and a short trial must pass both."""
    if hypothesis.kind == "accuracy":
        is_conventional = interim.plan["diagnostic"]["promising_zone"]["test"] == "conventional"
    else:
        zone = interim.plan["rules"]["zone"]
        is_conventional = zone["test"] == "conventional" and interim.hypotheses[zone["boundaries"]] == hypothesis
    return is_conventional or look.information < 0.9 * look.used.max_information
