"""A pause rule before any data."""

from collections.abc import Iterator, Sequence

from app.document.numbers import counted, listed
from app.language.problems import Problem
from app.language.reviews import Test
from app.rules.base.design import RuleDesign
from app.rules.base.labels import among_whom
from app.rules.base.outline import PlanOutline
from app.rules.pause.fields import PauseRule


def counted_apart(plan: PlanOutline, rule: PauseRule) -> list[tuple[str, ...]]:
    """List the sets of arms that are each held to the count. An empty one is everyone."""
    if not rule.in_any_arm:
        return [rule.arms]
    return [(arm,) for arm in rule.arms or [each.name for each in plan.arms]]


def limit_in_words(plan: PlanOutline, rule: PauseRule) -> str:
    kind = f" with one {rule.of_one.replace('_', ' ')}" if rule.of_one else ""
    where = among_whom(plan, rule.arms)
    if rule.in_any_arm and len(plan.arms) > 1:
        where = f" on any one of {listed(rule.arms)}" if rule.arms else " in any one arm"
    first = f" among the first {rule.among_first:,}" if rule.among_first else ""
    return f"{counted(rule.at_least, rule.count.removesuffix('s'))}{kind}{first}{where}"


class PauseDesign(RuleDesign[PauseRule]):
    def reference_problems(self) -> Iterator[Problem]:
        rule, events = self.rule, self.plan.adverse_events
        yield from self._unknown_events(rule.events, (*self.path, "events"))
        named = [arm for arms in counted_apart(self.plan, rule) for arm in arms]
        yield from self._unfit_arms("arms" if rule.arms else "in_any_arm", named)
        if rule.of_one == "organ_class" and events and events.organ_class is None:
            yield Problem((*self.path, "of_one"), "Name the column of the `organ_class` under `adverse_events`.")

    def tests_at(self, number: int) -> set[Test]:
        return {"safety"}

    def in_words(self, beside: Sequence[str]) -> Iterator[str]:
        limit = limit_in_words(self.plan, self.rule)
        yield (
            f"{self.rule.events.label}: the board is asked to consider a pause at {limit}. Each snapshot is held "
            "to this."
        )
