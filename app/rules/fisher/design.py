"""Planned safety tests before any data."""

from collections.abc import Iterator, Sequence

from app.language.problems import Problem, unknown
from app.language.reviews import Test
from app.rules.base.design import RuleDesign
from app.rules.fisher.fields import FisherRule


class FisherDesign(RuleDesign[FisherRule]):
    def reference_problems(self) -> Iterator[Problem]:
        binary = [name for name, endpoint in self.plan.endpoints.items() if endpoint.gives("shares")]
        for index, group in enumerate(self.rule.events):
            path = (*self.path, "events", index)
            yield from unknown((*path, "endpoint"), group.endpoint, binary, "binary endpoint")
            if group.endpoint is None and self.plan.adverse_events is None:
                yield Problem(path, "Name an `endpoint`, or add an `adverse_events` section.")

    def tests_at(self, number: int) -> set[Test]:
        return self._among(number, "safety")

    def in_words(self, beside: Sequence[str]) -> Iterator[str]:
        events = "; ".join(group.label for group in self.rule.events)
        yield f"Fisher's exact test, two-sided at {self.rule.alpha:g} with a Bonferroni division, compares: {events}."
