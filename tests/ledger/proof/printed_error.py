"""The chance of a false claim, from the bounds that a chain of reviews printed.

For any set of hypotheses that might be true, the first false claim is made against a bound that was printed before any
of them had been rejected. Nothing is assumed about their correlation, so their chances are added.
"""

from itertools import combinations
from math import inf, isclose

from scipy.special import ndtr

from tests.ledger.proof.hypotheses import families_of
from tests.ledger.proof.mathematics import errors_by_look


def bound_in_force(look):
    """Give the bound at which a look's z would be a claim. Until a hypothesis has alpha there is none."""
    if look.redrawn:
        return look.redrawn.efficacy_z
    return look.used.efficacy_z if look.is_funded else None


def is_shared(look):
    """Say whether a look's bound in force takes credit for the control that it shares with another treatment."""
    sharing = look.rule.sharing
    return sharing is not None and isclose(2 * look.standing_alpha, sharing.family_alpha)


def alpha_of(review):
    """Give all the alpha of the plan under which the trial first tested efficacy. No amendment may add to it."""
    for each in review.chain:
        looks = [look for name in each.hypotheses for look in each.account(name).looks if bound_in_force(look)]
        if looks:
            versions = [*each.request.earlier_versions, each.request.version]
            plans = versions if any(look.source == "held-elsewhere" for look in looks) else versions[-1:]
            return max(sum(alpha for alpha, _, _ in families_of(version.content)) for version in plans)
    return 0.0


def worst_error(review):
    """Give the largest error over all sets of true hypotheses, with that set."""
    chain = review.chain
    claims = sorted({each.claim for one in chain for each in one.hypotheses.values() if each.carries_alpha}, key=repr)
    sets = (true for size in range(1, len(claims) + 1) for true in combinations(claims, size))
    # Adding the errors of treatments that share a bound would overstate them, so they have a check of their own.
    shared = {
        each.claim
        for one in chain
        for name, each in one.hypotheses.items()
        if any(map(is_shared, one.account(name).looks))
    }
    sets = (true for true in sets if len(shared & set(true)) < 2)
    return max(((_error_if_true(chain, set(true)), true) for true in sets), key=lambda each: each[0], default=(0, ()))


def _error_if_true(chain, true):
    bounds = {}
    for review in chain:
        wrong = review.rejected & true
        # At the review of the first false claim, the others' bounds may already hold the alpha that it passed on.
        counted = true if not wrong else wrong if len(wrong) == 1 else set()
        for name, hypothesis in review.hypotheses.items():
            if hypothesis.claim in counted:
                _note_bounds(review, name, bounds.setdefault(hypothesis, {}))
        if wrong:
            break
    # A pair is claimed wrongly only if the part that is truly no better than its goal crosses.
    return sum(max(map(_error_of, parts.values()), default=0.0) for parts in bounds.values())


def _note_bounds(review, name, parts):
    for look in review.account(name).looks:
        bound = inf if bound_in_force(look) is None else bound_in_force(look)
        floor = look.used.futility_z if look.is_binding else -bound if look.sides == 2 and bound < inf else None
        if look.basis == "adapted" and review.account(name).sums_p_values:
            parts["sum of p"] = _error_of_the_sum(next(each for each in review.account(name).looks if each.fixed_test))
        elif look.decides and (bound < inf or floor is not None):
            lowest, key = parts.setdefault(look.part, {}), (round(look.used.information, 6), look.z)
            lowest[key] = min(bound, lowest.get(key, (bound,))[0]), floor


def _error_of_the_sum(first):
    early = ndtr(-(first.used.efficacy_z or inf))
    is_obeyed = first.is_binding and first.used.futility_z is not None and first.outcome != "futility"
    limit = first.fixed_test.sum_below
    last = min(limit, ndtr(-first.used.futility_z)) if is_obeyed else limit
    return float(early + limit * (last - early) - (last**2 - early**2) / 2)


def _error_of(lowest):
    """Two tests with the same information and other data have no known correlation, and so are added too."""
    if isinstance(lowest, float):
        return lowest
    once, again = {}, 0.0
    for (information, _), bounds in sorted(lowest.items(), key=lambda each: (each[0][0], each[1][0])):
        if information in once:
            again += errors_by_look((information,), bounds[:1])[0]
        else:
            once[information] = bounds
    upper, lower = zip(*once.values(), strict=True)
    return again + errors_by_look(tuple(once), upper, lower)[-1]
