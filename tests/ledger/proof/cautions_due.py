"""The words that must stand beside a verdict, worked out from the course that the chain took."""

from tests.ledger.proof.hypotheses import USUAL_ALPHA, families_of
from tests.ledger.proof.printed_error import alpha_of, worst_error
from tests.ledger.proof.results import looks_of, zone_of


def cautions_due(review, name, hypothesis):
    looks = review.account(name).looks
    for look in looks:
        has_gone_on = any(each.position > look.position and each.basis != "overrun" for each in looks)
        if look.is_binding and look.outcome == "futility" and not look.is_last and has_gone_on:
            yield "went on past a binding futility bound"
        if look.source == "assumed" and hypothesis.kind != "if-stopping":
            yield "There is no record of"
    for each in review.chain:
        if any(look.tested_efficacy for look in looks_of(each, hypothesis, is_new=True)):
            yield from _second_tests(each, hypothesis)
        zones = [zone_of(each, other) for other, own in each.hypotheses.items() if own == hypothesis]
        if each is not review and any(zone and zone.type_one_error and not zone.type_one_error.holds for zone in zones):
            yield "does not keep the type I error"
    if review.account(name).rejection and _has_had_several_chances(review):
        yield "share no alpha"
    tested = {
        each: one.account(own).has_tested_efficacy for one in review.chain for own, each in one.hypotheses.items()
    }
    dropped = [each for each in tested if tested[each] and each not in review.hypotheses.values()]
    if hypothesis.carries_alpha and hypothesis not in review.chain[0].hypotheses.values():
        yield from ["a Bayesian rule had tested" for each in dropped if not each.carries_alpha]


def _has_had_several_chances(review):
    """Say whether the printed bounds give an error above the usual alpha, and above that of any one family."""
    versions = [each for one in review.chain for each in (*one.request.earlier_versions, one.request.version)]
    largest = max(alpha for each in versions for alpha, _, _ in families_of(each.content))
    return largest < alpha_of(review) and worst_error(review)[0] > max(largest, USUAL_ALPHA) * 1.002


def _second_tests(review, hypothesis):
    was = review.request.corrects
    while was:
        tested = [each for name, each in was.hypotheses.items() if any(k.tested_efficacy for k in was.new_looks(name))]
        if hypothesis in tested and was.request.cutoff != review.request.cutoff:
            yield "moved its cut-off"
        if tested and hypothesis not in was.hypotheses.values():
            yield "changed the hypothesis"
        was = was.request.corrects
