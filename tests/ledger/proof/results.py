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
