"""What has changed since the last review. Counts are pooled, so that a mask on either review holds."""

from collections.abc import Iterator

from app.analysis.boundaries import BoundariesResult
from app.analysis.results import LastReview, Results
from app.document.blocks import Verdict
from app.document.numbers import chance, counted, day, z_value
from app.plans.plan import Plan
from app.plans.rules import BayesianRule, BoundariesRule
from app.reports.sections.verdicts import subject_of


def changes(plan: Plan, results: Results) -> Iterator[Verdict]:
    if last := results.last_review:
        since = f"{last.name}, cut off on {day(last.cutoff)}" if last.cutoff else last.name
        sentences = [_counts(results, last), *_rules(plan, results, last), *_safety_tests(results, last)]
        yield Verdict(tone="plain", headline=f"New since the last review ({since})", sentences=[" ".join(sentences)])


def _counts(results: Results, last: LastReview) -> str:
    news, gained = results.welfare.news, results.open.enrolled - last.enrolled
    parts = [
        f"{counted(gained, 'subject')} enrolled" if gained >= 0 else f"{counted(-gained, 'subject')} fewer in the data"
    ]
    if news.events is not None:
        serious = "" if news.serious is None else f", {news.serious:,} of them serious"
        parts.append(counted(news.events, "adverse event") + serious)
    if news.deaths is not None:
        parts.append(counted(news.deaths, "death"))
    return f"{'; '.join(parts)}."


def _rules(plan: Plan, results: Results, last: LastReview) -> Iterator[str]:
    for name, result in results.closed.boundaries.items():
        # A rule's rows are all of one hypothesis, so no z is set beside that of another.
        rows = result.looks if isinstance(result, BoundariesResult) else []
        earlier = [row for row in rows if row.bounds.status == "past" and row.z is not None]
        if isinstance(result, BoundariesResult) and earlier:
            look, subject = earlier[-1], subject_of(plan, plan.rules_of(BoundariesRule)[name])
            assert look.z is not None
            when = "" if look.review == last.name else f" at “{look.review}”"
            before, now = z_value(look.z), z_value(result.z)
            yield f"{subject}: z " + (
                f"has gone from {before}{when} to {now}." if before != now else f"is still {now}."
            )
    for name, belief in results.closed.bayesian.items():
        if name in last.probabilities and not belief.unjudged:
            before, now = chance(last.probabilities[name], 2), chance(belief.posterior.probability_better, 2)
            subject = subject_of(plan, plan.rules_of(BayesianRule)[name])
            change = f"is still {now}" if before == now else f"has gone from {before} to {now}"
            yield f"{subject}: the probability of benefit {change}."


def _safety_tests(results: Results, last: LastReview) -> Iterator[str]:
    """Under a mask, the last review's flags would recall which arm did worse."""
    if results.mask in ("masked", "weak"):
        return
    tests = [test for rule in results.closed.safety_tests.values() for test in rule.tests]
    now = dict.fromkeys(test.label for test in tests if test.worse_in)
    before = dict.fromkeys(test.label for test in tests if test.label in last.significant)
    for what, these, those in (("Newly significant", now, before), ("No longer significant", before, now)):
        if labels := [label for label in these if label not in those]:
            yield f"{what}: {'; '.join(labels)}."
