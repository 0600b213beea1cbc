"""Planned safety tests before any data."""

from collections.abc import Iterator, Sequence

from app.language.problems import Problem
from app.language.reviews import Test
from app.rules.base.design import RuleDesign
from app.rules.fisher.fields import FisherRule


class FisherDesign(RuleDesign[FisherRule]):
    def reference_problems(self) -> Iterator[Problem]:
        if not self.plan.treatments:
            yield Problem(
                self.path, "This compares arms with control. For one arm, use a `toxicity` or a `pause` rule."
            )
        for index, group in enumerate(self.rule.events):
            yield from self._unknown_events(group, (*self.path, "events", index))

    def tests_at(self, number: int) -> set[Test]:
        return self._among(number, "safety")

    def in_words(self, beside: Sequence[str]) -> Iterator[str]:
        events = "; ".join(group.label for group in self.rule.events)
        yield f"Fisher's exact test, two-sided at {self.rule.alpha:g} with a Bonferroni division, compares: {events}."
