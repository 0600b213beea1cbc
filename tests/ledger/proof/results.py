"""Finding a hypothesis's looks, its result and its promising zone in a review."""

from app.stats.estimable import NotEstimable


def looks_of(review, hypothesis, *, is_new=False):
    name = next((name for name, each in review.hypotheses.items() if each == hypothesis), None)
    return [] if name is None else review.new_looks(name) if is_new else review.account(name).looks


def result_of(review, name):
    result = review.results.closed.boundaries.get(name)
    return None if isinstance(result, NotEstimable) else result


def zone_of(review, name):
    zone = (result := result_of(review, name)) and result.promising_zone
    return None if isinstance(zone, NotEstimable) else zone


def review_with_a_zone(last):
    """Find the review at which a promising zone was applied, if there has been one."""
    for review in last.chain if last else ():
        accuracy = review.results.closed.diagnostic
        is_reestimated = any(
            not isinstance(each, NotEstimable) for each in review.results.closed.unblinded_reestimation.values()
        )
        if (
            is_reestimated
            or any(zone_of(review, name) for name in review.hypotheses)
            or (accuracy and accuracy.outcome == "increase")
        ):
            return review
    return None


def carries_harm_over(review, name):
    """Whether a rule that cannot test efficacy found harm at its last look, or in a trial that has since stopped."""
    found = [look for look in review.account(name).looks if look.outcome == "harm"]
    has_ended = any(look.is_last or review.request.is_stopped for look in found)
    return has_ended and review.results.closed.boundaries[name].untested is not None
