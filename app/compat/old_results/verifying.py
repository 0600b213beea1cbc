"""Whether an imported history is true to the results from which it was read."""

from collections.abc import Iterator

from app.analysis.results import Results
from app.compat.old_results.fields import closed_part
from app.ledger.events import AnyEvent, PlanAdopted, ReviewReleased
from app.stats.sequential.monitoring import UsedLook


def has_the_bounds_of(results: Results, events: list[AnyEvent]) -> bool:
    """Say whether these events end with the review of these results, and hold all the bounds that it stored.

    Only the bounds are compared, since a later importer may derive the rest better. A copied rule has no looks.
    """
    reviews = [event for event in events if isinstance(event, ReviewReleased)]
    if not reviews or (reviews[-1].name, reviews[-1].cutoff) != (results.open.occasion.name, results.open.cutoff):
        return False
    memory, stored = closed_part(results).diagnostic_memory, dict[str, list[UsedLook]]()
    for name, trail in closed_part(results).trails.items():
        stored[name] = [look.used for look in trail.looks if look.source == "analysed"]
    for name, measures in memory.looks.items() if memory else ():
        stored[name] = [look.used for looks in measures.values() for look in looks if look.claim]
    imported = [look for review in reviews for look in review.looks]
    return all(
        any((look.test, look.used.bounds) == (name, used.bounds) for look in imported)
        for name in stored.keys() - set(_copied_rules(events))
        for used in stored[name]
    )


def _copied_rules(events: list[AnyEvent]) -> Iterator[str]:
    for terms in (event.terms for event in events if isinstance(event, PlanAdopted)):
        hypotheses = [test.hypothesis for test in terms.tests if not test.is_step]
        yield from (test.name for test in terms.tests if hypotheses.count(test.hypothesis) > 1)
